//! The mesh of a barrel of oil: a red cask with two iron hoops.

use bevy::prelude::*;

use crate::render::{MeshBuilder, Rgb};
use crate::view::scene::palette;

pub fn build(builder: &mut MeshBuilder) {
    cask(builder, palette::OIL_RED);
}

/// The cart carries one too.
pub fn cask(builder: &mut MeshBuilder, color: Rgb) {
    let staves = [(0.0, -0.5), (0.31, -0.5), (0.38, -0.17), (0.38, 0.17), (0.31, 0.5), (0.0, 0.5)];
    let hoop = [(0.36, -0.04), (0.385, -0.03), (0.385, 0.03), (0.36, 0.04)];
    builder.lathe(Vec3::ZERO, &staves, 9, color);
    builder.lathe(Vec3::Y * -0.25, &hoop, 9, palette::IRON);
    builder.lathe(Vec3::Y * 0.25, &hoop, 9, palette::IRON);
}
