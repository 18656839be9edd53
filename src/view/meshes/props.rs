//! The model of each kind of prop.

use bevy::prelude::*;

use super::builder::MeshBuilder;
use crate::sim::ActorKind;
use crate::view::palette::{self, IRON, OIL_RED, PLANK, STONE};

/// Centred on the prop's position.
pub(super) fn prop(builder: &mut MeshBuilder, kind: ActorKind) {
    match kind {
        ActorKind::Crate => wooden_crate(builder),
        ActorKind::Barrel => barrel(builder),
        ActorKind::Pallet => builder.cuboid(Vec3::ZERO, vec3(2.8, 1.2, 1.4), STONE),
        ActorKind::Villager | ActorKind::Ember | ActorKind::Burst => {}
    }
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

fn barrel(builder: &mut MeshBuilder) {
    let staves = [(0.0, -0.5), (0.31, -0.5), (0.38, -0.17), (0.38, 0.17), (0.31, 0.5), (0.0, 0.5)];
    let hoop = [(0.36, -0.04), (0.385, -0.03), (0.385, 0.03), (0.36, 0.04)];
    builder.lathe(Vec3::ZERO, &staves, 9, OIL_RED);
    builder.lathe(Vec3::Y * -0.25, &hoop, 9, IRON);
    builder.lathe(Vec3::Y * 0.25, &hoop, 9, IRON);
}
