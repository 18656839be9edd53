//! The model of each kind of prop.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::builder::MeshBuilder;
use crate::frame::{PropKind, WHEEL_METRES};
use crate::view::palette::{self, BEAM, IRON, OIL_RED, PLANK, STONE};

/// Centred on the prop's position.
pub(super) fn prop(builder: &mut MeshBuilder, kind: PropKind) {
    match kind {
        PropKind::Pallet => builder.cuboid(Vec3::ZERO, vec3(2.8, 1.2, 1.4), STONE),
        PropKind::Crate => wooden_crate(builder),
        PropKind::Barrel => cask(builder, OIL_RED),
    }
}

pub(super) fn stump(builder: &mut MeshBuilder) {
    builder.lathe(Vec3::ZERO, &[(0.2, -0.3), (0.16, 0.16), (0.0, 0.18)], 6, PLANK);
}

fn wooden_crate(builder: &mut MeshBuilder) {
    builder.cuboid(Vec3::ZERO, Vec3::splat(0.74), PLANK);
    for (axis, corner) in (0..3).flat_map(|axis| (0..4u8).map(move |corner| (axis, corner))) {
        let [y, z] = [corner % 2, corner / 2].map(|side| f32::from(side) * 0.7 - 0.35);
        let (mut centre, mut size) = ([0.0, y, z], [0.8, 0.1, 0.1]);
        centre.rotate_right(axis);
        size.rotate_right(axis);
        let size = Vec3::from(size) + axis as f32 * 0.002;
        builder.cuboid(centre.into(), size, palette::shade(PLANK, 0.7));
    }
}

/// About its axle, with its handles toward -z and no wheels.
pub(super) fn cart(builder: &mut MeshBuilder) {
    builder.cuboid(vec3(0.0, 0.1, 0.0), vec3(0.92, 0.08, 1.4), PLANK);
    builder.cuboid(Vec3::ZERO, vec3(1.2, 0.07, 0.07), IRON);
    for x in [-0.36, 0.36] {
        builder.cuboid(vec3(x, 0.06, -0.6), vec3(0.06, 0.07, 2.6), BEAM);
        builder.cuboid(vec3(x, -0.2, -0.9), vec3(0.05, 0.5, 0.05), BEAM);
    }
    builder.transform =
        Affine3A::from_rotation_translation(Quat::from_rotation_x(FRAC_PI_2), Vec3::Y * 0.52);
    cask(builder, [60, 120, 190]);
}

/// It turns about x.
pub(super) fn wheel(builder: &mut MeshBuilder) {
    builder.transform = Affine3A::from_rotation_z(FRAC_PI_2);
    let rim =
        [(0.37, -0.04), (WHEEL_METRES, -0.04), (WHEEL_METRES, 0.04), (0.37, 0.04), (0.37, -0.04)];
    builder.lathe(Vec3::ZERO, &rim, 12, BEAM);
    for spoke in [0.0, 1.0, 2.0] {
        builder.transform = Affine3A::from_rotation_x(spoke * PI / 3.0);
        builder.cuboid(Vec3::ZERO, vec3(0.04 + spoke * 0.002, 0.78, 0.05), PLANK);
    }
}

fn cask(builder: &mut MeshBuilder, color: palette::Rgb) {
    let staves = [(0.0, -0.5), (0.31, -0.5), (0.38, -0.17), (0.38, 0.17), (0.31, 0.5), (0.0, 0.5)];
    let hoop = [(0.36, -0.04), (0.385, -0.03), (0.385, 0.03), (0.36, 0.04)];
    builder.lathe(Vec3::ZERO, &staves, 9, color);
    builder.lathe(Vec3::Y * -0.25, &hoop, 9, IRON);
    builder.lathe(Vec3::Y * 0.25, &hoop, 9, IRON);
}
