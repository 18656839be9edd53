//! The objective of keeping enough houses standing. Its key is `houses_percent`.

use bevy::prelude::*;

use super::house_count::Houses;
use super::list::ObjectiveApp;
use crate::frame::{Objective, ObjectiveKind, ObjectiveState};
use crate::sim::level::Percent;

pub(super) fn needed(houses: u32, percent: Percent) -> u32 {
    (f64::from(houses) * percent.0 / 100.0).ceil() as u32
}

pub(super) fn add(app: &mut App, percent: Percent) {
    app.add_objective(move |houses: Res<Houses>| {
        let needed = needed(houses.count.at_start, percent);
        let state = ObjectiveState::of_condition(houses.count.standing >= needed);
        Objective { kind: ObjectiveKind::KeepHouses { needed }, state }
    });
}
