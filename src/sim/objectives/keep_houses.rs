//! The objective of keeping enough houses standing. Its key is `houses_percent`.

use bevy::prelude::*;

use super::house_count::Houses;
use super::list::ObjectiveApp;
use super::settings::{Goal, ObjectiveSettings};
use crate::frame::{Objective, ObjectiveKind, ObjectiveState};

impl Goal {
    pub fn houses_needed(&self, houses: usize) -> u32 {
        (houses as f64 * self.houses_percent.0 / 100.0).ceil() as u32
    }
}

pub(super) fn plugin(app: &mut App) {
    let Some(goal) = app.world().resource::<ObjectiveSettings>().goal else { return };
    app.add_objective(move |houses: Res<Houses>| {
        let needed = goal.houses_needed(houses.count.at_start as usize);
        let is_kept = houses.count.standing >= needed;
        let state = if is_kept { ObjectiveState::Met } else { ObjectiveState::Failed };
        Objective { kind: ObjectiveKind::KeepHouses { needed }, state }
    });
}
