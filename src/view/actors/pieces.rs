//! The meshes of rubble: what a house or a fence falls apart into, and the stump of a felled tree. A
//! piece is a metre each way about its middle, and is stretched to its size.

use bevy::prelude::*;

use crate::frame::PieceKind;
use crate::render::MeshBuilder;
use crate::view::scene::{palette, shading};
use crate::world::ROOF_PITCH;

/// The colour of a fallen wall, which has been in the fire wherever it comes to lie.
const SCORCHED: palette::Rgb = [84, 72, 64];

pub fn stump(builder: &mut MeshBuilder) {
    builder.lathe(Vec3::ZERO, &[(0.2, -0.3), (0.16, 0.16), (0.0, 0.18)], 6, palette::PLANK);
}

pub fn piece(builder: &mut MeshBuilder, kind: PieceKind) {
    builder.shading = shading::BURNS;
    let posts = |builder: &mut MeshBuilder, thickness: f32, color| {
        for x in [-0.48, -0.16, 0.16, 0.48] {
            builder.cuboid(Vec3::X * x, vec3(0.035, 1.01, thickness), color);
        }
    };
    match kind {
        PieceKind::Wall => {
            builder.cuboid(Vec3::ZERO, vec3(0.98, 0.98, 0.6), SCORCHED);
            posts(builder, 1.0, palette::CHAR);
            for y in [-0.46, 0.46] {
                builder.cuboid(Vec3::Y * y, vec3(1.0, 0.07, 0.95), palette::CHAR);
            }
        }
        // This is only the triangle on top of the wall. It stands on its origin.
        PieceKind::Gable => {
            let side =
                |z: f32| [vec3(-0.48, 0.0, z), vec3(0.48, 0.0, z), vec3(0.0, ROOF_PITCH * 0.46, z)];
            builder.prism(&side(-0.3), &side(0.3), SCORCHED);
        }
        PieceKind::Thatch | PieceKind::Shingles => {
            let roof =
                if kind == PieceKind::Thatch { palette::THATCH } else { palette::SHINGLES[1] };
            for (z, shade) in [(-0.36, 0.3), (-0.1, 0.42), (0.16, 0.34), (0.42, 0.46)] {
                let color = palette::shade(roof, shade);
                builder.cuboid(vec3(z * 0.08, 0.2, z), vec3(0.96, 0.6, 0.235), color);
            }
            for x in [-0.42, -0.14, 0.14, 0.42] {
                builder.cuboid(vec3(x, -0.25, 0.0), vec3(0.05, 0.5, 1.04), palette::CHAR);
            }
        }
        PieceKind::Fence => {
            posts(builder, 1.3, palette::BEAM);
            for y in [-0.25, 0.05, 0.35] {
                builder.cuboid(Vec3::Y * y, vec3(1.0, 0.13, 1.0), palette::PLANK);
            }
        }
        PieceKind::Pine | PieceKind::Oak => {}
    }
}
