//! The meshes of the water cart: its body with a cask on it, and a wheel.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::props::cask;
use crate::frame::WHEEL_METRES;
use crate::render::MeshBuilder;
use crate::view::scene::palette;

/// Its origin is the middle of the axle, and its handles point toward -z.
pub fn body(builder: &mut MeshBuilder) {
    builder.cuboid(vec3(0.0, 0.1, 0.0), vec3(0.92, 0.08, 1.4), palette::PLANK);
    builder.cuboid(Vec3::ZERO, vec3(1.2, 0.07, 0.07), palette::IRON);
    for x in [-0.36, 0.36] {
        builder.cuboid(vec3(x, 0.06, -0.6), vec3(0.06, 0.07, 2.6), palette::BEAM);
        builder.cuboid(vec3(x, -0.2, -0.9), vec3(0.05, 0.5, 0.05), palette::BEAM);
    }
    builder.transform =
        Affine3A::from_rotation_translation(Quat::from_rotation_x(FRAC_PI_2), Vec3::Y * 0.52);
    cask(builder, [60, 120, 190]);
}

/// It turns about x.
pub fn wheel(builder: &mut MeshBuilder) {
    builder.transform = Affine3A::from_rotation_z(FRAC_PI_2);
    let rim =
        [(0.37, -0.04), (WHEEL_METRES, -0.04), (WHEEL_METRES, 0.04), (0.37, 0.04), (0.37, -0.04)];
    builder.lathe(Vec3::ZERO, &rim, 12, palette::BEAM);
    for spoke in [0.0, 1.0, 2.0] {
        builder.transform = Affine3A::from_rotation_x(spoke * PI / 3.0);
        builder.cuboid(Vec3::ZERO, vec3(0.04 + spoke * 0.002, 0.78, 0.05), palette::PLANK);
    }
}
