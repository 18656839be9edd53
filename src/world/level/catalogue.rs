//! The catalogue of the kinds that a level may place, and the making of a thing from a placement.
//!
//! The game's own kinds are in `assets/levels/kinds.toml`, and a level may add to them or change
//! them. A kind may be `like` another, and then inherits the keys that it leaves out. Inheritance
//! is resolved once, when the catalogue is built. A placement may override its kind's keys in turn.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use bevy::math::{DVec2, Vec3, Vec3Swizzles, vec2};
use serde::Deserialize;

use super::collision_groups::{Filters, Group, Groups};
use super::entries::{Kind, LevelError, MaterialName, Placement};
use crate::files::assets::AssetFolder;
use crate::files::text::{choose, quote, unknown};
use crate::files::{BadInput, toml_file};
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::world::map::place_of;
use crate::world::models::Models;
use crate::world::thing::{FACING_STEPS, SIZE_STEPS_PER_METRE};
use crate::world::{ChunkKey, MAX_THING_METRES, PLACE_STEPS_PER_METRE, SCALE_STEPS, position_of};
use crate::world::{Thing, ThingKind, Traits};

const MAX_KINDS: usize = 256;
/// The longest chain of `like`. A longer one is taken to be a circle.
const MAX_INHERITANCE_DEPTH: usize = 16;
/// A model's mesh is built with its longest side this long, and is then scaled.
const MODEL_METRES: f32 = 8.0;
/// The size of the placeholder for a model that could not be read.
const MISSING_MODEL_METRES: Vec3 = Vec3::splat(2.0);
/// A model that is at least this large counts as a house, unless its kind says otherwise.
const MIN_HOUSE_METRES: Vec3 = Vec3::new(3.0, 2.0, 3.0);
/// The kinds that give the generator's things their traits, in the order of [`ThingKind`].
const GENERATED_KINDS: [&str; 10] =
    ["pine", "oak", "bush", "boulder", "house", "timber-house", "well", "lamp", "crate", "barrel"];

/// A thing, and the chunk that owns it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placed {
    pub key: ChunkKey,
    pub thing: Thing,
}

impl Placed {
    /// The thing's centre, at height zero.
    pub fn position(&self) -> WorldPosition {
        position_of(self.key, &self.thing)
    }

    /// The same, in metres east and south.
    pub fn centre(&self) -> DVec2 {
        place_of(self.key.cell(0)) + self.thing.centre().as_dvec2()
    }

    /// The corners of its footprint, anticlockwise as a map shows them.
    pub fn corners(&self) -> [DVec2; 4] {
        let (half, axis) = (self.thing.metres().xz() / 2.0, self.thing.axis());
        let signs = [vec2(-1.0, -1.0), vec2(-1.0, 1.0), vec2(1.0, 1.0), vec2(1.0, -1.0)];
        signs.map(|signs| self.centre() + axis.rotate(half * signs).as_dvec2())
    }

    /// The distance from its footprint to a point.
    pub fn metres_to(&self, at: DVec2) -> f64 {
        self.thing.metres_to((at - place_of(self.key.cell(0))).as_vec2()).into()
    }
}

/// All the kinds and collision groups of a level, with inheritance resolved.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Catalogue {
    kinds: BTreeMap<String, Kind>,
    pub(super) groups: Groups,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct CatalogueFile {
    groups: Vec<String>,
    filters: Vec<String>,
    kinds: BTreeMap<String, Kind>,
}

/// Names may be written with `_` or `-`.
fn canonical(name: &str) -> String {
    name.replace('_', "-")
}

impl Catalogue {
    pub const ASSET: &str = "levels/kinds.toml";

    /// The catalogue that is built into the game.
    pub fn bundled() -> &'static Arc<Self> {
        static BUNDLED: LazyLock<Arc<Catalogue>> = LazyLock::new(|| {
            Catalogue::load(&AssetFolder::default()).expect("the tests read this file")
        });
        &BUNDLED
    }

    pub fn load(assets: &AssetFolder) -> Result<Arc<Self>, BadInput> {
        Self::parse(&assets.text(&Self::ASSET.into())?).map(Arc::new)
    }

    pub fn parse(text: &str) -> Result<Self, BadInput> {
        let file: CatalogueFile = toml_file::parse(Self::ASSET, text)?;
        let locate =
            |error: LevelError| toml_file::error_at(Self::ASSET, text, &error.path, error.cause);
        let all = Self::default().with(&file.groups, &file.filters, &file.kinds).map_err(locate)?;
        match GENERATED_KINDS.iter().chain(&["model"]).find(|name| all.find(name).is_err()) {
            Some(name) => {
                Err(locate(LevelError::new(&[], format!("the kind `{name}` is missing"))))
            }
            None => Ok(all),
        }
    }

    /// Returns this catalogue with a level's own groups, rules and kinds added. A kind that has the
    /// name of an existing one changes that one.
    pub fn with(
        &self,
        groups: &[String],
        filters: &[String],
        own: &BTreeMap<String, Kind>,
    ) -> Result<Self, LevelError> {
        let unchanged = self.kinds.keys().filter(|name| !own.contains_key(*name)).count();
        if own.len() + unchanged > MAX_KINDS {
            let cause = format!("the limit is {MAX_KINDS} kinds, with the game's own");
            return Err(LevelError::new(&["kinds"], cause));
        }
        let mut all =
            Self { kinds: self.kinds.clone(), groups: self.groups.clone().with(groups, filters)? };
        for name in own.keys() {
            let kind = self.resolve(name, own, 0).and_then(|kind| all.traits(&kind).map(|_| kind));
            all.kinds.insert(canonical(name), kind.map_err(|error| error.within("kinds", name))?);
        }
        Ok(all)
    }

    /// The kind called `name`, with all that it inherits filled in. `own` is the level's kinds.
    fn resolve(
        &self,
        name: &str,
        own: &BTreeMap<String, Kind>,
        depth: usize,
    ) -> Result<Kind, LevelError> {
        let error = |cause: String| LevelError::new(&["like"], cause);
        let Some((_, kind)) = own.iter().find(|(other, _)| canonical(other) == canonical(name))
        else {
            let names: Vec<&str> =
                self.kinds.keys().chain(own.keys()).map(String::as_str).collect();
            let existing = self.kinds.get(&canonical(name)).cloned();
            return existing.ok_or_else(|| error(unknown("kind", name, &names)));
        };
        let base = match kind.like.as_ref().filter(|like| canonical(like) != canonical(name)) {
            Some(_) if depth == MAX_INHERITANCE_DEPTH => {
                return Err(error("these kinds are like each other in a circle".into()));
            }
            Some(like) => self.resolve(like, own, depth + 1)?,
            None => {
                let model = self.kinds.get("model").filter(|_| kind.model.is_some());
                self.kinds.get(&canonical(name)).or(model).cloned().unwrap_or_default()
            }
        };
        let kind = kind.clone().over(&base);
        let has_shape =
            kind.shape.is_some_and(|shape| shape == ThingKind::Model || kind.size.is_some());
        match has_shape || kind.model.is_some() {
            true => Ok(kind),
            false => {
                Err(LevelError::new(&[], "a kind needs `like`, `model`, or `shape` and `size`"))
            }
        }
    }

    pub fn kinds(&self) -> &BTreeMap<String, Kind> {
        &self.kinds
    }

    pub fn group_names(&self) -> &[String] {
        &self.groups.names
    }

    pub fn rules(&self) -> Vec<String> {
        self.groups.rules()
    }

    pub fn filters(&self) -> Filters {
        self.groups.filters
    }

    fn find(&self, name: &str) -> Result<&Kind, String> {
        if let Some(kind) = self.kinds.get(name) {
            return Ok(kind);
        }
        let names: Vec<&str> = self.kinds.keys().map(String::as_str).collect();
        Ok(&self.kinds[names[choose("kind", name, &names)?]])
    }

    fn traits(&self, kind: &Kind) -> Result<Traits, LevelError> {
        let group = kind.group.as_ref().map(|name| self.groups.find(name)).transpose();
        let group = group.map_err(|cause| LevelError::new(&["group"], cause))?;
        Ok(Traits {
            material: kind.material.and_then(MaterialName::id),
            collider: kind.collider.unwrap_or_default(),
            group: group.unwrap_or(self.groups.filters.bit(Group::Building)),
            occludes: kind.occludes.unwrap_or_default(),
            counts: kind.counts.unwrap_or_default(),
            gives_light: kind.light.unwrap_or_default(),
            gives_water: kind.water.unwrap_or_default(),
            levels_ground: kind.levels.unwrap_or_default(),
        })
    }

    /// Gives one of the generator's things the traits of its kind. Such a thing never counts toward
    /// the goal, and never flattens the ground.
    pub fn with_generated_traits(&self, thing: Thing) -> Thing {
        let kind = GENERATED_KINDS.get(thing.kind as usize).and_then(|name| self.kinds.get(*name));
        let traits = kind.and_then(|kind| self.traits(kind).ok()).unwrap_or_default();
        Thing { traits: Traits { counts: false, levels_ground: false, ..traits }, ..thing }
    }

    /// A placement's kind, with the placement's own keys overriding it.
    pub fn kind_of(&self, placement: &Placement) -> Result<Kind, LevelError> {
        let name = placement.kind.as_deref().or(placement.model.as_ref().map(|_| "model"));
        let name =
            name.ok_or_else(|| LevelError::new(&[], "a placement needs `kind` or `model`"))?;
        let kind = self.find(name).map_err(|cause| LevelError::new(&["kind"], cause))?;
        Ok(placement.overrides().over(kind))
    }

    /// Makes the thing that a placement describes.
    pub fn place(&self, placement: &Placement, models: &Models) -> Result<Placed, LevelError> {
        let kind = self.kind_of(placement)?;
        let shape = kind.shape.filter(|_| kind.model.is_none()).unwrap_or(ThingKind::Model);
        if shape == ThingKind::Model && kind.model.is_none() {
            return Err(LevelError::new(&["kind"], "this kind needs a `model`"));
        }
        let model = kind.model.as_ref().and_then(|name| models.find(name));
        let given = kind.size.map(|size| Vec3::from(size.map(|side| side.0 as f32)));
        let factor = placement.factor() as f32;
        let own = given.or(model.map(|(_, model)| model.metres));
        let own = own.unwrap_or(MISSING_MODEL_METRES / factor.max(1e-6));
        let longest = own.max_element() * factor;
        if !(0.05..=MAX_THING_METRES).contains(&longest) {
            let name = kind.model.as_ref().or(placement.kind.as_ref()).map(|name| quote(name));
            let cause = format!("{} would be {longest} m long", name.unwrap_or_default());
            let advice = format!("give it a `scale` that makes it 0.05 to {MAX_THING_METRES} m");
            return Err(LevelError::new(&["scale"], format!("{cause}; {advice}")));
        }
        let shrink = if shape == ThingKind::Model { MODEL_METRES / own.max_element() } else { 1.0 };
        let mut traits = if shape.is_actor() { Traits::default() } else { self.traits(&kind)? };
        traits.counts |= kind.counts.is_none()
            && shape == ThingKind::Model
            && (own * factor).cmpge(MIN_HOUSE_METRES).all();

        let steps = (placement.at() * f64::from(PLACE_STEPS_PER_METRE)).round().as_i64vec2();
        let side = i64::from(Thing::CHUNK_STEPS);
        let variant =
            placement.variant.map_or_else(|| default_variant(shape, placement.at()), |n| n.0 as u8);
        let size_steps = |metres: f32| (metres * SIZE_STEPS_PER_METRE).round();
        let missing_model = if shape == ThingKind::Model { u8::MAX } else { 0 };
        let thing = Thing {
            kind: shape,
            place: steps.to_array().map(|n| n.rem_euclid(side) as i32),
            size: (own * shrink).to_array().map(|side| (size_steps(side) as u16).max(1)),
            scale: ((factor / shrink * SCALE_STEPS).round() as u32).max(1),
            facing: (placement.degrees() / 360.0 * f64::from(FACING_STEPS)).round() as i32 as u16,
            lift: placement.lift.map_or(0, |lift| size_steps(lift.0 as f32) as i16),
            variant,
            model: model.map_or(missing_model, |(index, _)| index),
            traits,
        };
        let key = ChunkKey { x: steps.x.div_euclid(side), z: steps.y.div_euclid(side) };
        Ok(Placed { key, thing })
    }
}

/// Picks one of a few looks by position, so that neighbours differ and a town still shares meshes.
fn default_variant(shape: ThingKind, at: DVec2) -> u8 {
    const LOOKS: u64 = 12;
    let look = Stream::named("looks").at(at.x as i64, at.y as i64).to_bits() % LOOKS;
    let has_looks = shape.is_house() || shape.is_tree() || shape == ThingKind::Bush;
    // The factor spreads the looks over the range of a byte.
    look as u8 * 22 * u8::from(has_looks)
}
