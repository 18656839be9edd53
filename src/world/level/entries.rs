//! The entries of a level file, as they are parsed and saved: kinds, placements, strokes and
//! village layouts. `docs/scenarios.md` describes each key.

use bevy::math::{DVec2, dvec2};
use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

use crate::files::toml_file::Within;
use crate::fire::MaterialId;
use crate::world::{Collider, Cover, ThingKind, WORLD_METRES};

/// An x or z coordinate.
pub type Metres = Within<{ -WORLD_METRES }, WORLD_METRES>;
pub type Degrees = Within<-360, 360>;
type Size = [Within<0, 200>; 3];

/// An error in a level that parsing does not find, such as a placement of an unknown kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LevelError {
    /// The keys and array indices that lead to the faulty value, from which its line is found.
    pub path: Vec<String>,
    pub cause: String,
}

impl LevelError {
    pub fn new(path: &[&str], cause: impl Into<String>) -> Self {
        Self { path: path.iter().map(|step| (*step).to_owned()).collect(), cause: cause.into() }
    }

    /// Puts the error inside an entry of a table or an array.
    pub fn within(mut self, list: &str, entry: impl ToString) -> Self {
        self.path.splice(..0, [list.to_owned(), entry.to_string()]);
        self
    }
}

/// What a thing is made of, as a level file names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MaterialName {
    Grass,
    Scrub,
    Forest,
    Thatch,
    Timber,
    Oil,
    /// Does not burn, so the thing stops a fire.
    Bare,
    /// The ground under the thing burns as if it were not there.
    None,
}

impl MaterialName {
    pub const BURNING: [Self; 6] =
        [Self::Grass, Self::Scrub, Self::Forest, Self::Thatch, Self::Timber, Self::Oil];

    pub fn id(self) -> Option<MaterialId> {
        match self {
            Self::Grass => Some(MaterialId::GRASS),
            Self::Scrub => Some(MaterialId::SCRUB),
            Self::Forest => Some(MaterialId::FOREST),
            Self::Thatch => Some(MaterialId::THATCH),
            Self::Timber => Some(MaterialId::TIMBER),
            Self::Oil => Some(MaterialId::OIL),
            Self::Bare => Some(MaterialId::BARE),
            Self::None => None,
        }
    }
}

/// A kind of thing. The keys that it leaves out are inherited from the kind that it is `like`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Kind {
    pub like: Option<String>,
    pub shape: Option<ThingKind>,
    pub model: Option<String>,
    pub size: Option<Size>,
    pub material: Option<MaterialName>,
    pub collider: Option<Collider>,
    pub group: Option<String>,
    pub occludes: Option<bool>,
    pub counts: Option<bool>,
    pub light: Option<bool>,
    pub water: Option<bool>,
    pub levels: Option<bool>,
}

impl Kind {
    /// Fills in the keys that this kind leaves out from `base`.
    pub(super) fn over(self, base: &Self) -> Self {
        Self {
            like: None,
            shape: self.shape.or(base.shape),
            // A model has a size of its own.
            size: self.size.or(base.size.filter(|_| self.model.is_none())),
            model: self.model.or_else(|| base.model.clone()),
            material: self.material.or(base.material),
            collider: self.collider.or(base.collider),
            group: self.group.or_else(|| base.group.clone()),
            occludes: self.occludes.or(base.occludes),
            counts: self.counts.or(base.counts),
            light: self.light.or(base.light),
            water: self.water.or(base.water),
            levels: self.levels.or(base.levels),
        }
    }
}

/// One thing of a kind. Its `model`, and its keys from `size` on, override the kind's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Placement {
    /// What it is called, such as a building's name or address.
    pub name: Option<String>,
    pub kind: Option<String>,
    pub model: Option<String>,
    pub x: Metres,
    pub z: Metres,
    pub facing: Option<Degrees>,
    pub scale: Option<Within<0, 10_000>>,
    pub lift: Option<Within<-200, 200>>,
    pub variant: Option<Within<0, 255>>,
    pub size: Option<Size>,
    pub material: Option<MaterialName>,
    pub collider: Option<Collider>,
    pub group: Option<String>,
    pub occludes: Option<bool>,
    pub counts: Option<bool>,
    pub light: Option<bool>,
    pub water: Option<bool>,
    pub levels: Option<bool>,
}

impl Placement {
    pub fn new(kind: &str, at: DVec2) -> Self {
        Self { kind: Some(kind.to_owned()), x: Within(at.x), z: Within(at.y), ..Self::default() }
    }

    pub fn at(&self) -> DVec2 {
        dvec2(self.x.0, self.z.0)
    }

    pub fn degrees(&self) -> f64 {
        self.facing.map_or(0.0, |facing| facing.0)
    }

    pub fn factor(&self) -> f64 {
        self.scale.map_or(1.0, |scale| scale.0)
    }

    /// Turns its front toward `direction`, to the nearest degree.
    pub fn toward(self, direction: DVec2) -> Self {
        let radians = bevy::math::ops::atan2(direction.x as f32, -direction.y as f32);
        let degrees = f64::from(radians.to_degrees().round()).rem_euclid(360.0);
        Self { facing: (degrees != 0.0).then_some(Within(degrees)), ..self }
    }

    /// The keys that override those of its kind.
    pub(super) fn overrides(&self) -> Kind {
        let Self { size, material, collider, occludes, counts, light, water, levels, .. } = *self;
        let names =
            Kind { model: self.model.clone(), group: self.group.clone(), ..Kind::default() };
        Kind { size, material, collider, occludes, counts, light, water, levels, ..names }
    }
}

/// The four lists of strokes in a level, in the order in which they are applied to the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum StrokeKind {
    Sculpt,
    Paint,
    Water,
    Road,
}

impl StrokeKind {
    /// The name of the list in a level file.
    pub fn key(self) -> &'static str {
        self.into()
    }
}

/// A stroke of a brush: a band along a line of points, or a disc round a single point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stroke {
    pub cover: Option<Cover>,
    pub raise: Option<Within<-200, 200>>,
    pub level: Option<Within<-500, 9000>>,
    #[serde(default = "Stroke::default_width")]
    pub width: Within<1, 400>,
    pub points: Vec<[Metres; 2]>,
}

impl Stroke {
    fn default_width() -> Within<1, 400> {
        Within(4.0)
    }

    pub fn new(points: impl IntoIterator<Item = DVec2>, width: f64) -> Self {
        let points = points.into_iter().map(|point| point.to_array().map(Within)).collect();
        Self { cover: None, raise: None, level: None, width: Within(width), points }
    }

    /// Whether, as paint, it is bare earth: a fuel break.
    pub fn is_bare_earth(&self) -> bool {
        self.cover == Some(Cover::Road)
    }

    pub fn line(&self) -> impl Iterator<Item = DVec2> + Clone {
        self.points.iter().map(|[x, z]| dvec2(x.0, z.0))
    }

    /// The ends of each straight segment. A single point is one segment of no length.
    pub fn segments(&self) -> impl Iterator<Item = [DVec2; 2]> {
        self.line().zip(self.line().skip(usize::from(self.points.len() > 1))).map(Into::into)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LayoutName {
    /// Along the floor of a valley.
    Street,
    /// Round the top of a hill.
    Hamlet,
    /// On the flattest ground.
    Farms,
    /// Blocks round a square, as the generator's villages are.
    Square,
}

/// A village that is laid out to suit the land near a place.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Layout {
    pub layout: LayoutName,
    pub x: Metres,
    pub z: Metres,
}

/// The `[spread]` table: what a landscape's fire does besides burning at the surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SpreadModels {
    pub crown_fire: bool,
    pub spotting: bool,
    pub terrain_wind: bool,
}

impl Default for SpreadModels {
    fn default() -> Self {
        Self { crown_fire: true, spotting: true, terrain_wind: true }
    }
}

impl SpreadModels {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }
}
