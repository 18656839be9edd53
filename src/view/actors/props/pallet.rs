//! The mesh of the stone base under the stack of crates.

use bevy::prelude::*;

use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub fn build(builder: &mut MeshBuilder) {
    builder.cuboid(Vec3::ZERO, vec3(2.8, 1.2, 1.4), palette::STONE);
}
