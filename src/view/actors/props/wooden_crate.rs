//! The mesh of a wooden crate: a box with a darker batten along each edge.

use bevy::prelude::*;

use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub fn build(builder: &mut MeshBuilder) {
    builder.cuboid(Vec3::ZERO, Vec3::splat(0.74), palette::PLANK);
    for (axis, corner) in (0..3).flat_map(|axis| (0..4u8).map(move |corner| (axis, corner))) {
        let [y, z] = [corner % 2, corner / 2].map(|side| f32::from(side) * 0.7 - 0.35);
        let (mut centre, mut size) = ([0.0, y, z], [0.8, 0.1, 0.1]);
        centre.rotate_right(axis);
        size.rotate_right(axis);
        // Battens that meet differ a little in size, or their faces would flicker through each other.
        let size = Vec3::from(size) + axis as f32 * 0.002;
        builder.cuboid(centre.into(), size, palette::shade(palette::PLANK, 0.7));
    }
}
