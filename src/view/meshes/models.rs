//! The meshes that entities share.

use bevy::prelude::*;

use super::builder::{BuiltMesh, MeshBuilder};
use super::{houses, props, tools};
use crate::occlusion::OccluderMesh;
use crate::sim::{ActorKind, Tool};
use crate::view::palette;
use crate::world::Thing;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    House(Thing),
    /// The detail on one of its four walls.
    Trim(Thing, u8),
    Ruin(Thing),
    Well,
    Prop(ActorKind),
    /// In one of the tunics.
    Villager(u8),
    Firefighter,
    Tool(Tool),
}

impl Model {
    /// The most bytes that each level takes, with those below it.
    pub(in crate::view) fn level_bytes(self) -> Vec<u64> {
        match self {
            Self::House(_) => vec![10 << 10, 26 << 10],
            _ => vec![28 << 10],
        }
    }

    pub(in crate::view) fn occluder(self) -> Option<OccluderMesh> {
        if let Self::House(house) = self { houses::occluder(&house) } else { None }
    }

    pub(in crate::view) fn build(self, level: u8) -> Option<BuiltMesh> {
        let mut builder = MeshBuilder::default();
        match self {
            Self::House(house) => houses::house(&mut builder, &house, level > 0),
            Self::Trim(house, quarter) => houses::trim(&mut builder, &house, quarter),
            Self::Ruin(house) => houses::ruin(&mut builder, &house),
            Self::Well => well(&mut builder),
            Self::Prop(kind) => props::prop(&mut builder, kind),
            Self::Villager(tunic) => {
                person(&mut builder, palette::TUNICS[usize::from(tunic) % 4], palette::THATCH)
            }
            Self::Firefighter => person(&mut builder, [232, 176, 40], palette::OIL_RED),
            Self::Tool(held) => tools::held_tool(&mut builder, held),
        }
        builder.finish()
    }
}

fn well(builder: &mut MeshBuilder) {
    let wall = [(1.1, -0.2), (1.1, 0.95), (0.85, 0.95), (0.85, 0.7)];
    builder.lathe(Vec3::ZERO, &wall, 8, palette::STONE);
    builder.lathe(Vec3::ZERO, &[(0.85, 0.75), (0.0, 0.75)], 8, [60, 130, 210]);
    builder.lathe(Vec3::ZERO, &[(0.0, 2.45), (1.6, 2.4), (0.0, 3.3)], 4, palette::SHUTTERS[3]);
    for x in [-0.95, 0.95] {
        builder.cuboid(vec3(x, 1.7, 0.0), vec3(0.14, 1.6, 0.14), palette::BEAM);
    }
    builder.cuboid(vec3(0.0, 1.9, 0.0), vec3(1.9, 0.1, 0.1), palette::BEAM);
    let bucket = [(0.0, 0.0), (0.14, 0.0), (0.18, 0.32), (0.0, 0.3)];
    builder.lathe(Vec3::Y * 1.45, &bucket, 6, palette::PLANK);
}

/// Faces -z, and carries a lantern so that it can be found in the dusk.
fn person(builder: &mut MeshBuilder, tunic: palette::Rgb, hat: palette::Rgb) {
    let trunk = [(0.0, 0.55), (0.3, 0.55), (0.2, 1.0), (0.25, 1.33), (0.0, 1.45)];
    builder.lathe(Vec3::ZERO, &trunk, 6, tunic);
    builder.lathe(Vec3::ZERO, &[(0.0, 1.38), (0.13, 1.47), (0.14, 1.66)], 6, palette::SKIN);
    builder.lathe(Vec3::ZERO, &[(0.0, 1.65), (0.3, 1.63), (0.13, 1.7), (0.0, 1.84)], 6, hat);
    for side in [-1.0, 1.0] {
        builder.cuboid(vec3(side * 0.11, 0.3, 0.0), vec3(0.14, 0.6, 0.16), palette::BEAM);
        builder.cuboid(vec3(side * 0.3, 1.05, 0.0), vec3(0.1, 0.55, 0.12), tunic);
    }
    builder.shines = true;
    builder.cuboid(vec3(0.32, 0.68, -0.06), vec3(0.12, 0.17, 0.12), palette::LAMPLIGHT);
}
