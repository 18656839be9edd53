//! The objective of keeping the player and every villager alive. Its key is `rain_at`.
//!
//! It is this objective that brings the rain, and without it the player cannot die. In a mission
//! with no task to finish, it is not met until the rain has come.

use bevy::prelude::*;

use super::list::ObjectiveApp;
use crate::frame::{Casualty, Mood, Objective, ObjectiveKind, ObjectiveState};
use crate::rewind::{RewindApp, checksum};
use crate::sim::weather::Rain;
use crate::sim::{Health, HeatTolerance, Live, StatePart, Tick, TickSystems};

pub(super) fn add(app: &mut App, until_tick: u64, waits_for_rain: bool) {
    let check =
        move |tick: Res<Tick>, player: Query<&Health, With<Live>>, villagers: Query<&Mood>| {
            let casualty = if player.iter().any(|health| health.0 == 0) {
                Some(Casualty::Player)
            } else {
                villagers.iter().any(|mood| *mood == Mood::Dead).then_some(Casualty::Villager)
            };
            let state = match casualty {
                None if waits_for_rain && tick.0 < until_tick => ObjectiveState::Pending,
                _ => ObjectiveState::of_condition(casualty.is_none()),
            };
            Objective { kind: ObjectiveKind::Survive { until_tick, casualty }, state }
        };
    app.insert_resource(Rain { full_at_tick: until_tick })
        .rewind_resource_with::<Rain>(StatePart::Mission.name(), checksum)
        .add_systems(Startup, make_mortal.in_set(TickSystems::Harm))
        .add_objective(check);
}

fn make_mortal(mut tolerance: Single<&mut HeatTolerance, With<Live>>) {
    tolerance.least_health = 0;
}
