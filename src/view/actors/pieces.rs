//! What a house or a fence falls apart into. Each is a metre each way about its middle, and is stretched to its size.

use bevy::prelude::*;

use super::builder::{BurnEffect, MeshBuilder};
use crate::frame::PieceKind;
use crate::view::palette::{self, BEAM, CHAR, PLANK};
use crate::world::ROOF_PITCH;

/// A wall has been in the fire, wherever it comes to lie.
const SCORCHED: palette::Rgb = [84, 72, 64];

pub(super) fn piece(builder: &mut MeshBuilder, kind: PieceKind) {
    builder.role = BurnEffect::Burns;
    let posts = |builder: &mut MeshBuilder, thickness: f32, color| {
        for x in [-0.48, -0.16, 0.16, 0.48] {
            builder.cuboid(Vec3::X * x, vec3(0.035, 1.01, thickness), color);
        }
    };
    match kind {
        PieceKind::Wall => {
            builder.cuboid(Vec3::ZERO, vec3(0.98, 0.98, 0.6), SCORCHED);
            posts(builder, 1.0, CHAR);
            [-0.46, 0.46]
                .into_iter()
                .for_each(|y| builder.cuboid(Vec3::Y * y, vec3(1.0, 0.07, 0.95), CHAR));
        }
        // Only the point of it, which stands on its origin.
        PieceKind::Gable => {
            let side =
                |z: f32| [vec3(-0.48, 0.0, z), vec3(0.48, 0.0, z), vec3(0.0, ROOF_PITCH * 0.46, z)];
            builder.prism(&side(-0.3), &side(0.3), SCORCHED);
        }
        PieceKind::Thatch | PieceKind::Shingles => {
            let roof =
                if kind == PieceKind::Thatch { palette::THATCH } else { palette::SHINGLES[1] };
            for (z, shade) in [(-0.36, 0.3), (-0.1, 0.42), (0.16, 0.34), (0.42, 0.46)] {
                builder.cuboid(
                    vec3(z * 0.08, 0.2, z),
                    vec3(0.96, 0.6, 0.235),
                    palette::shade(roof, shade),
                );
            }
            for x in [-0.42, -0.14, 0.14, 0.42] {
                builder.cuboid(vec3(x, -0.25, 0.0), vec3(0.05, 0.5, 1.04), CHAR);
            }
        }
        PieceKind::Fence => {
            posts(builder, 1.3, BEAM);
            [-0.25, 0.05, 0.35]
                .into_iter()
                .for_each(|y| builder.cuboid(Vec3::Y * y, vec3(1.0, 0.13, 1.0), PLANK));
        }
        PieceKind::Pine | PieceKind::Oak => {}
    }
}
