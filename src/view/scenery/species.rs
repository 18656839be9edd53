//! The meshes of trees, bushes and boulders. Each species has one, a metre wide and high, which is
//! stretched to the size of each plant.

use bevy::prelude::*;
use strum::VariantArray;

use crate::render::{BuiltMesh, MeshBuilder};
use crate::view::scene::{palette, shading};
use crate::world::ThingKind;

/// Profiles for the lathe: radii and heights, in shares of a plant's size.
const PINE_TIERS: [[(f32, f32); 3]; 3] = [
    [(0.0, 0.22), (0.5, 0.18), (0.0, 0.62)],
    [(0.0, 0.46), (0.39, 0.42), (0.0, 0.82)],
    [(0.0, 0.68), (0.26, 0.65), (0.0, 1.0)],
];
const OAK: [(f32, f32); 5] = [(0.0, 0.28), (0.4, 0.38), (0.5, 0.62), (0.32, 0.9), (0.0, 1.0)];
const MOUND: [(f32, f32); 4] = [(0.42, -0.3), (0.5, 0.4), (0.3, 0.88), (0.0, 1.0)];
const TRUNK: [(f32, f32); 2] = [(0.06, -0.1), (0.0, 0.85)];
/// Coarser than this, a plant would be a sliver.
const MAX_ERROR: f32 = 0.35;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray)]
pub enum Species {
    Pine,
    Oak,
    Bush,
    Boulder,
}

impl Species {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.as_array().unwrap();

    pub fn of(kind: ThingKind) -> Option<Self> {
        match kind {
            ThingKind::Pine => Some(Self::Pine),
            ThingKind::Oak => Some(Self::Oak),
            ThingKind::Bush => Some(Self::Bush),
            ThingKind::Boulder => Some(Self::Boulder),
            _ => None,
        }
    }

    pub fn build(self) -> BuiltMesh {
        let mut builder = MeshBuilder::default();
        self.add_to(&mut builder);
        builder.finish(0.0..=MAX_ERROR).expect("every species has faces")
    }

    pub fn add_to(self, builder: &mut MeshBuilder) {
        builder.shading = if self == Self::Boulder { shading::INERT } else { shading::CANOPY };
        match self {
            Self::Pine => _ = PINE_TIERS.map(|t| builder.lathe(Vec3::ZERO, &t, 6, palette::PINE)),
            Self::Oak => builder.lathe(Vec3::ZERO, &OAK, 6, palette::OAK),
            Self::Bush => builder.lathe(Vec3::ZERO, &MOUND, 5, palette::BUSH),
            Self::Boulder => builder.lathe(Vec3::ZERO, &MOUND, 5, palette::STONE),
        }
        if matches!(self, Self::Pine | Self::Oak) {
            builder.shading = shading::BURNS;
            builder.lathe(Vec3::ZERO, &TRUNK, 4, palette::BEAM);
        }
    }
}
