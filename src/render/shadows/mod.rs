//! The sun's shadows, from maps that hold an object's number and a coarse depth in each texel.
//!
//! `shadows.wgsl` says how they are read.

mod casters;
mod far;
mod fitting;
mod near;

use bevy::prelude::*;

use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, (far::draw, near::draw).in_set(ViewSystems::Draws));
}
