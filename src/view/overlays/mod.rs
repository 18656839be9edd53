//! What is drawn over the world and is no part of it: the look of a rewind, and the debugging aids that the
//! panel can switch on.

mod debug;
mod rewind;

use bevy::prelude::*;

pub use self::debug::DebugView;
use super::scene::ViewSystems;

pub fn plugin(app: &mut App) {
    app.add_plugins(debug::plugin).add_systems(PostUpdate, rewind::draw.in_set(ViewSystems::Draws));
}
