//! The meshes of the bulldozer and the aircraft. Each faces -z.

use std::f32::consts::FRAC_PI_2;

use bevy::math::Affine3A;
use bevy::prelude::*;

use crate::render::{MeshBuilder, Rgb};
use crate::view::scene::palette::{CHAR, IRON, LAMPLIGHT, OIL_RED};

const YELLOW: Rgb = [226, 170, 44];
const WHITE: Rgb = [232, 228, 218];
const GLASS: Rgb = [52, 84, 104];
/// A helicopter's bucket hangs this far under it.
pub(super) const BUCKET_METRES: f32 = 9.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Machine {
    Dozer,
    Helicopter,
    Rotor,
    Tanker,
}

impl Machine {
    pub fn add_to(self, builder: &mut MeshBuilder) {
        match self {
            Self::Dozer => dozer(builder),
            Self::Helicopter => helicopter(builder),
            Self::Rotor => {
                builder.cuboid(Vec3::Y * 2.0, vec3(15.0, 0.08, 0.5), CHAR);
                builder.cuboid(Vec3::Y * 2.1, vec3(0.5, 0.08, 15.0), CHAR);
            }
            Self::Tanker => tanker(builder),
        }
    }
}

/// A round body along z. Each pair is a radius, and how far that is toward the tail.
fn hull(builder: &mut MeshBuilder, at: Vec3, profile: &[(f32, f32)], color: Rgb) {
    builder.transform = Affine3A::from_rotation_translation(Quat::from_rotation_x(FRAC_PI_2), at);
    builder.lathe(Vec3::ZERO, profile, 8, color);
    builder.transform = Affine3A::IDENTITY;
}

fn dozer(builder: &mut MeshBuilder) {
    for x in [-1.15, 1.15] {
        builder.cuboid(vec3(x, 0.45, 0.0), vec3(0.65, 0.9, 4.0), CHAR);
        builder.cuboid(vec3(x * 1.35, 0.6, -1.5), vec3(0.14, 0.22, 2.6), YELLOW);
    }
    builder.cuboid(vec3(0.0, 1.25, -0.1), vec3(1.7, 1.2, 3.8), YELLOW);
    builder.cuboid(vec3(0.0, 2.35, 0.9), vec3(1.55, 1.0, 1.5), GLASS);
    builder.cuboid(vec3(0.0, 2.92, 0.9), vec3(1.85, 0.14, 1.8), YELLOW);
    builder.cuboid(vec3(0.45, 2.4, -1.0), vec3(0.14, 1.1, 0.14), IRON);
    builder.cuboid(vec3(0.0, 0.72, -2.85), vec3(4.2, 1.4, 0.22), IRON);
    builder.is_emissive = true;
    for x in [-0.6, 0.6] {
        builder.cuboid(vec3(x, 2.78, 0.08), vec3(0.24, 0.16, 0.1), LAMPLIGHT);
    }
}

fn helicopter(builder: &mut MeshBuilder) {
    hull(builder, Vec3::ZERO, &[(0.0, -4.0), (0.95, -3.2), (1.3, -2.0)], GLASS);
    hull(builder, Vec3::ZERO, &[(1.3, -2.0), (1.3, 1.6), (0.45, 3.2)], OIL_RED);
    hull(builder, Vec3::ZERO, &[(0.45, 3.2), (0.2, 9.0), (0.0, 9.2)], WHITE);
    builder.cuboid(vec3(0.0, 0.9, 8.7), vec3(0.14, 2.2, 0.9), OIL_RED);
    builder.cuboid(vec3(0.0, 1.5, 0.0), vec3(0.9, 1.0, 2.0), WHITE);
    for x in [-1.1, 1.1] {
        builder.cuboid(vec3(x, -1.45, -0.4), vec3(0.14, 0.14, 4.4), IRON);
    }
    builder.cuboid(Vec3::NEG_Y * BUCKET_METRES / 2.0, vec3(0.07, BUCKET_METRES, 0.07), CHAR);
    builder.lathe(
        Vec3::NEG_Y * BUCKET_METRES,
        &[(0.0, 0.0), (0.6, 0.0), (0.9, 1.5), (0.0, 1.5)],
        8,
        [236, 110, 40],
    );
}

fn tanker(builder: &mut MeshBuilder) {
    hull(builder, Vec3::ZERO, &[(0.0, -14.0), (1.1, -12.8), (1.8, -10.5), (1.8, 5.0)], WHITE);
    hull(builder, Vec3::ZERO, &[(1.8, 5.0), (0.5, 14.0), (0.0, 14.5)], OIL_RED);
    builder.cuboid(vec3(0.0, 0.85, -11.8), vec3(1.8, 0.7, 1.3), GLASS);
    builder.cuboid(vec3(0.0, 1.5, -1.5), vec3(24.0, 0.4, 3.8), WHITE);
    builder.cuboid(vec3(0.0, 3.0, 12.2), vec3(0.3, 5.4, 3.0), OIL_RED);
    builder.cuboid(vec3(0.0, 5.7, 12.6), vec3(10.0, 0.25, 2.2), WHITE);
    for side in [-1.0, 1.0] {
        builder.cuboid(vec3(13.5 * side, 1.5, -1.1), vec3(3.0, 0.35, 2.8), OIL_RED);
        for x in [4.2, 8.0] {
            hull(
                builder,
                vec3(x * side, 0.6, -2.5),
                &[(0.0, -2.0), (0.7, -1.9), (0.6, 1.4), (0.0, 1.9)],
                IRON,
            );
        }
    }
}
