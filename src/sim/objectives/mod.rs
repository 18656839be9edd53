//! Tracks a mission's objectives, and decides whether it is won or lost.
//!
//! A mission is a list of objectives, and each is a file here. It reads its own keys of the scenario's
//! `[goal]`, and has a system that says in every tick how it stands. `judging.rs` then ends the mission:
//! it is lost when any objective has failed, and won when all are met.

mod house_count;
mod judging;
mod keep_houses;
mod list;
mod settings;
mod survive;

use bevy::prelude::*;

pub use self::judging::POINTS_PER_HOUSE;
pub use self::settings::{Goal, Mission, ObjectiveSettings};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((list::plugin, house_count::plugin, judging::plugin));
    // If several fail in one tick, the debrief names the first.
    app.add_plugins((survive::plugin, keep_houses::plugin));
}
