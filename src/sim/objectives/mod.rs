//! Tracks a mission's objectives, and decides whether it is won or lost.
//!
//! A mission is a list of objectives, and each is a file here. It has its own table in the scenario's
//! `[goal]`, and a system that says in every tick how it stands. `goal.rs` lists them. `judging.rs` then
//! ends the mission: it is lost when any objective has failed, and won when all are met.

mod contain;
mod evacuate;
mod goal;
mod house_count;
mod judging;
mod keep_houses;
mod keep_road;
mod list;
mod planned_burn;
mod protect;
mod settings;
mod strip;
mod survive;

use bevy::prelude::*;

pub use self::contain::Contain;
pub use self::evacuate::Evacuate;
pub use self::goal::{Goal, Score};
pub use self::keep_road::KeepRoad;
pub use self::planned_burn::PlannedBurn;
pub use self::protect::Protect;
pub use self::settings::{Mission, ObjectiveSettings};
pub use self::strip::Strip;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((list::plugin, house_count::plugin, judging::plugin));
    if let Some(goal) = app.world().resource::<ObjectiveSettings>().goal.clone() {
        goal.add_objectives(app);
    }
}
