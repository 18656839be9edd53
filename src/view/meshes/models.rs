//! The meshes that entities share.

use std::f32::consts::FRAC_PI_2;

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::builder::{Builder, Built};
use super::houses;
use crate::occlusion::OccluderMesh;
use crate::sim::Tool;
use crate::view::palette;
use crate::world::Thing;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    House(Thing),
    /// The detail on one of its four walls.
    Trim(Thing, u8),
    Ruin(Thing),
    Well,
    Crate,
    Barrel,
    Pallet,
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

    pub(in crate::view) fn build(self, level: u8) -> Option<Built> {
        let mut builder = Builder::default();
        match self {
            Self::House(house) => houses::house(&mut builder, &house, level > 0),
            Self::Trim(house, quarter) => houses::trim(&mut builder, &house, quarter),
            Self::Ruin(house) => houses::ruin(&mut builder, &house),
            Self::Well => well(&mut builder),
            Self::Crate => {
                builder.cuboid(Vec3::ZERO, Vec3::splat(0.74), palette::PLANK);
                for (axis, corner) in
                    (0..3).flat_map(|axis| (0..4u8).map(move |corner| (axis, corner)))
                {
                    let (mut centre, mut size) = (
                        [
                            0.0,
                            f32::from(corner % 2) * 0.7 - 0.35,
                            f32::from(corner / 2) * 0.7 - 0.35,
                        ],
                        [0.8, 0.1, 0.1],
                    );
                    centre.rotate_right(axis);
                    size.rotate_right(axis);
                    builder.cuboid(
                        centre.into(),
                        Vec3::from(size) + axis as f32 * 0.002,
                        palette::shade(palette::PLANK, 0.7),
                    );
                }
            }
            Self::Barrel => {
                let staves = [
                    (0.0, -0.5),
                    (0.31, -0.5),
                    (0.38, -0.17),
                    (0.38, 0.17),
                    (0.31, 0.5),
                    (0.0, 0.5),
                ];
                builder.lathe(Vec3::ZERO, &staves, 9, palette::OIL_RED);
                for y in [-0.25, 0.25] {
                    builder.lathe(
                        Vec3::Y * y,
                        &[(0.36, -0.04), (0.385, -0.03), (0.385, 0.03), (0.36, 0.04)],
                        9,
                        palette::IRON,
                    );
                }
            }
            Self::Pallet => builder.cuboid(Vec3::ZERO, vec3(2.8, 1.2, 1.4), palette::STONE),
            Self::Villager(tunic) => {
                person(&mut builder, palette::TUNICS[usize::from(tunic) % 4], palette::THATCH)
            }
            Self::Firefighter => person(&mut builder, [232, 176, 40], palette::OIL_RED),
            Self::Tool(held) => tool(&mut builder, held),
        }
        builder.finish()
    }
}

fn well(builder: &mut Builder) {
    builder.lathe(
        Vec3::ZERO,
        &[(1.1, -0.2), (1.1, 0.95), (0.85, 0.95), (0.85, 0.7)],
        8,
        palette::STONE,
    );
    builder.lathe(Vec3::ZERO, &[(0.85, 0.75), (0.0, 0.75)], 8, [60, 130, 210]);
    builder.lathe(Vec3::ZERO, &[(0.0, 2.45), (1.6, 2.4), (0.0, 3.3)], 4, palette::SHUTTERS[3]);
    for x in [-0.95, 0.95] {
        builder.cuboid(vec3(x, 1.7, 0.0), vec3(0.14, 1.6, 0.14), palette::BEAM);
    }
    builder.cuboid(vec3(0.0, 1.9, 0.0), vec3(1.9, 0.1, 0.1), palette::BEAM);
    builder.lathe(
        Vec3::Y * 1.45,
        &[(0.0, 0.0), (0.14, 0.0), (0.18, 0.32), (0.0, 0.3)],
        6,
        palette::PLANK,
    );
}

/// Faces -z, and carries a lantern so that it can be found in the dusk.
fn person(builder: &mut Builder, tunic: palette::Rgb, hat: palette::Rgb) {
    builder.lathe(
        Vec3::ZERO,
        &[(0.0, 0.55), (0.3, 0.55), (0.2, 1.0), (0.25, 1.33), (0.0, 1.45)],
        6,
        tunic,
    );
    builder.lathe(Vec3::ZERO, &[(0.0, 1.38), (0.13, 1.47), (0.14, 1.66)], 6, palette::SKIN);
    builder.lathe(Vec3::ZERO, &[(0.0, 1.65), (0.3, 1.63), (0.13, 1.7), (0.0, 1.84)], 6, hat);
    for side in [-1.0, 1.0] {
        builder.cuboid(vec3(side * 0.11, 0.3, 0.0), vec3(0.14, 0.6, 0.16), palette::BEAM);
        builder.cuboid(vec3(side * 0.3, 1.05, 0.0), vec3(0.1, 0.55, 0.12), tunic);
    }
    builder.shines = true;
    builder.cuboid(vec3(0.32, 0.68, -0.06), vec3(0.12, 0.17, 0.12), palette::LAMPLIGHT);
}

/// Full size, with the hand at the origin and the working end toward -z.
fn tool(builder: &mut Builder, tool: Tool) {
    builder.cuboid(
        vec3(0.0, -0.02, 0.0),
        vec3(0.09, 0.1, 0.12),
        palette::shade(palette::PLANK, 0.8),
    );
    builder.cuboid(vec3(0.01, -0.04, 0.26), vec3(0.11, 0.11, 0.4), [206, 150, 40]);
    if tool == Tool::Torch {
        builder.lathe(
            vec3(0.0, -0.1, -0.14),
            &[(0.0, 0.0), (0.075, 0.0), (0.075, 0.17), (0.0, 0.21)],
            8,
            palette::OIL_RED,
        );
    }
    builder.transform = Affine3A::from_rotation_x(-FRAC_PI_2);
    match tool {
        Tool::Water => builder.lathe(
            Vec3::ZERO,
            &[(0.035, 0.0), (0.035, 0.2), (0.05, 0.2), (0.05, 0.25), (0.018, 0.46), (0.03, 0.5)],
            8,
            palette::BRASS,
        ),
        Tool::Shovel => {
            builder.lathe(Vec3::ZERO, &[(0.02, -0.2), (0.02, 0.62)], 6, palette::PLANK);
            let blade = |z: f32| {
                [(-0.11, 0.6), (0.11, 0.6), (0.11, 0.82), (0.0, 0.94), (-0.11, 0.82)]
                    .map(|(x, y)| vec3(x, y, z + y * 0.25 - 0.15))
            };
            builder.prism(&blade(-0.008), &blade(0.008), palette::STONE);
        }
        Tool::Torch => builder.lathe(
            Vec3::Z * 0.06,
            &[(0.012, 0.15), (0.012, 0.5), (0.028, 0.52), (0.0, 0.58)],
            6,
            palette::BRASS,
        ),
        Tool::Hand => (0..4u8).for_each(|n| {
            builder.cuboid(
                vec3(f32::from(n) * 0.023 - 0.035, 0.1, 0.01),
                vec3(0.019, 0.1, 0.025),
                palette::PLANK,
            )
        }),
    }
}
