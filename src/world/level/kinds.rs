//! The kinds that a level may place, and the thing that a placement makes.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use bevy::math::{DVec2, Vec3};
use serde::Deserialize;

use super::entries::{Flaw, Kind, MaterialName, Placement};
use super::groups::{Filters, Group, Groups};
use crate::files::assets::AssetFolder;
use crate::files::text::{choose, quote, unknown};
use crate::files::{BadInput, toml_file};
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::world::models::Models;
use crate::world::thing::{FACING_STEPS, SIZE_STEPS_PER_METRE};
use crate::world::{ChunkKey, MAX_THING_METRES, PLACE_STEPS_PER_METRE, SCALE_STEPS, position_of};
use crate::world::{Thing, ThingKind, Traits};

const MAX_KINDS: usize = 256;
/// How many times one kind may be like another that is like another.
const MAX_LIKENESS: usize = 16;
/// A mesh is built with its longest side this long, and then scaled.
const MODEL_METRES: f32 = 8.0;
/// What stands in for a model that could not be read.
const MISSING_MODEL: Vec3 = Vec3::splat(2.0);
/// A model with room for this inside counts as a house, unless its kind says.
const DWELLING: Vec3 = Vec3::new(3.0, 2.0, 3.0);
/// The kind whose traits each of the generator's shapes has, from the first [`ThingKind`].
const GENERATED: [&str; 10] =
    ["pine", "oak", "bush", "boulder", "house", "timber-house", "well", "lamp", "crate", "barrel"];

/// A thing, and the chunk that holds its centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placed {
    pub key: ChunkKey,
    pub thing: Thing,
}

impl Placed {
    /// At height zero.
    pub fn position(&self) -> WorldPosition {
        position_of(self.key, &self.thing)
    }
}

/// Kinds and collision groups, with nothing left to inherit.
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

fn plain(name: &str) -> String {
    name.replace('_', "-")
}

impl Catalogue {
    pub const ASSET: &str = "levels/kinds.toml";

    /// The one that is built into the game.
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
        let all = Self::default().with(&file.groups, &file.filters, &file.kinds).and_then(|all| {
            let missing = GENERATED.iter().chain(&["model"]).find(|name| all.find(name).is_err());
            missing.map_or(Ok(all), |name| {
                Err(Flaw::new(&[], format!("the kind `{name}` is missing")))
            })
        });
        all.map_err(|flaw| toml_file::error_at(Self::ASSET, text, &flaw.path, flaw.cause))
    }

    /// With a level's own added. A kind of the same name as one here changes that one.
    pub fn with(
        &self,
        groups: &[String],
        filters: &[String],
        own: &BTreeMap<String, Kind>,
    ) -> Result<Self, Flaw> {
        if own.len() + self.kinds.keys().filter(|name| !own.contains_key(*name)).count() > MAX_KINDS
        {
            return Err(Flaw::new(
                &["kinds"],
                format!("the limit is {MAX_KINDS} kinds, with the game's own"),
            ));
        }
        let mut all =
            Self { kinds: self.kinds.clone(), groups: self.groups.clone().with(groups, filters)? };
        for name in own.keys() {
            let kind = self.flatten(name, own, 0).and_then(|kind| all.traits(&kind).map(|_| kind));
            all.kinds.insert(plain(name), kind.map_err(|flaw| flaw.within("kinds", name))?);
        }
        Ok(all)
    }

    fn flatten(
        &self,
        name: &str,
        own: &BTreeMap<String, Kind>,
        depth: usize,
    ) -> Result<Kind, Flaw> {
        let flaw = |cause: String| Flaw::new(&["like"], cause);
        let Some((_, kind)) = own.iter().find(|(other, _)| plain(other) == plain(name)) else {
            let names: Vec<&str> =
                self.kinds.keys().chain(own.keys()).map(String::as_str).collect();
            return self
                .kinds
                .get(&plain(name))
                .cloned()
                .ok_or_else(|| flaw(unknown("kind", name, &names)));
        };
        let base = match kind.like.as_ref().filter(|like| plain(like) != plain(name)) {
            Some(_) if depth == MAX_LIKENESS => {
                return Err(flaw("these kinds are like each other in a circle".into()));
            }
            Some(like) => self.flatten(like, own, depth + 1)?,
            None => {
                let model = self.kinds.get("model").filter(|_| kind.model.is_some());
                self.kinds.get(&plain(name)).or(model).cloned().unwrap_or_default()
            }
        };
        let kind = kind.clone().over(&base);
        let has_shape =
            kind.shape.is_some_and(|shape| shape == ThingKind::Model || kind.size.is_some());
        match has_shape || kind.model.is_some() {
            true => Ok(kind),
            false => Err(Flaw::new(&[], "a kind needs `like`, `model`, or `shape` and `size`")),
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

    fn traits(&self, kind: &Kind) -> Result<Traits, Flaw> {
        let group = kind.group.as_ref().map(|name| self.groups.find(name)).transpose();
        let group = group.map_err(|cause| Flaw::new(&["group"], cause))?;
        let [occludes, counts, gives_light, gives_water, levels_ground] =
            [kind.occludes, kind.counts, kind.light, kind.water, kind.levels]
                .map(|is| is == Some(true));
        Ok(Traits {
            material: kind.material.and_then(MaterialName::id),
            collider: kind.collider.unwrap_or_default(),
            group: group.unwrap_or(self.groups.filters.bit(Group::Building)),
            occludes,
            counts,
            gives_light,
            gives_water,
            levels_ground,
        })
    }

    /// A thing of the generator's own, with the traits of its kind. None counts toward a goal.
    pub fn endow(&self, thing: Thing) -> Thing {
        let kind = GENERATED.get(thing.kind as usize).and_then(|name| self.kinds.get(*name));
        let traits = kind.and_then(|kind| self.traits(kind).ok()).unwrap_or_default();
        Thing { traits: Traits { counts: false, levels_ground: false, ..traits }, ..thing }
    }

    /// A placement's kind, with the placement's own keys laid over it.
    pub fn kind_of(&self, placement: &Placement) -> Result<Kind, Flaw> {
        let name = placement.kind.as_deref().or(placement.model.as_ref().map(|_| "model"));
        let name = name.ok_or_else(|| Flaw::new(&[], "a placement needs `kind` or `model`"))?;
        Ok(placement
            .overrides()
            .over(self.find(name).map_err(|cause| Flaw::new(&["kind"], cause))?))
    }

    pub fn place(&self, placement: &Placement, models: &Models) -> Result<Placed, Flaw> {
        let kind = self.kind_of(placement)?;
        let shape = kind.shape.filter(|_| kind.model.is_none()).unwrap_or(ThingKind::Model);
        if shape == ThingKind::Model && kind.model.is_none() {
            return Err(Flaw::new(&["kind"], "this kind needs a `model`"));
        }
        let model = kind.model.as_ref().and_then(|name| models.find(name));
        let given = kind.size.map(|size| Vec3::from(size.map(|side| side.0 as f32)));
        let factor = placement.factor() as f32;
        let own = given.or(model.map(|(_, model)| model.metres));
        let own = own.unwrap_or(MISSING_MODEL / factor.max(1e-6));
        let longest = own.max_element() * factor;
        if !(0.05..=MAX_THING_METRES).contains(&longest) {
            let name = kind.model.as_ref().or(placement.kind.as_ref()).map(|name| quote(name));
            let cause = format!("{} would be {longest} m long", name.unwrap_or_default());
            let advice = format!("give it a `scale` that makes it 0.05 to {MAX_THING_METRES} m");
            return Err(Flaw::new(&["scale"], format!("{cause}; {advice}")));
        }
        let shrink = if shape == ThingKind::Model { MODEL_METRES / own.max_element() } else { 1.0 };
        let mut traits = if shape.is_actor() { Traits::default() } else { self.traits(&kind)? };
        traits.counts |= kind.counts.is_none()
            && shape == ThingKind::Model
            && (own * factor).cmpge(DWELLING).all();

        let steps = (placement.at() * f64::from(PLACE_STEPS_PER_METRE)).round().as_i64vec2();
        let side = i64::from(Thing::CHUNK_STEPS);
        let variant =
            placement.variant.map_or_else(|| usual_variant(shape, placement.at()), |n| n.0 as u8);
        let thing = Thing {
            kind: shape,
            place: steps.to_array().map(|n| n.rem_euclid(side) as i32),
            size: (own * shrink)
                .to_array()
                .map(|side| ((side * SIZE_STEPS_PER_METRE).round() as u16).max(1)),
            scale: ((factor / shrink * SCALE_STEPS).round() as u32).max(1),
            facing: (placement.degrees() / 360.0 * f64::from(FACING_STEPS)).round() as i32 as u16,
            lift: placement
                .lift
                .map_or(0, |lift| (lift.0 as f32 * SIZE_STEPS_PER_METRE).round() as i16),
            variant,
            model: model
                .map_or(u8::MAX * u8::from(shape == ThingKind::Model), |(number, _)| number),
            traits,
        };
        Ok(Placed {
            key: ChunkKey { x: steps.x.div_euclid(side), z: steps.y.div_euclid(side) },
            thing,
        })
    }
}

/// One of a few looks, so that neighbours differ and a town still shares its meshes.
fn usual_variant(shape: ThingKind, at: DVec2) -> u8 {
    const LOOKS: u64 = 12;
    let dice = Stream::named("looks").at(at.x as i64, at.y as i64).to_bits() % LOOKS;
    let has_looks = shape.is_house() || shape.is_tree() || shape == ThingKind::Bush;
    dice as u8 * 22 * u8::from(has_looks)
}
