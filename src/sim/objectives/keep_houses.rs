//! The objective of keeping enough houses standing. Its key is `houses_percent`.

use bevy::prelude::*;

use super::house_count::Houses;
use super::list::ObjectiveApp;
use super::settings::ObjectiveSettings;
use crate::frame::{Objective, ObjectiveKind, ObjectiveState};

pub(super) fn plugin(app: &mut App) {
    let Some(goal) = app.world().resource::<ObjectiveSettings>().goal else { return };
    app.add_objective(move |houses: Res<Houses>| {
        let needed =
            (f64::from(houses.count.at_start) * goal.houses_percent.0 / 100.0).ceil() as u32;
        let is_kept = houses.count.standing >= needed;
        let state = if is_kept { ObjectiveState::Met } else { ObjectiveState::Failed };
        Objective { kind: ObjectiveKind::KeepHouses { needed }, state }
    });
}
