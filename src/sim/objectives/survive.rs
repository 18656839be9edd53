//! The objective of living until the rain, with every villager. Its key is `rain_at`.
//!
//! It is this objective that brings the rain, and without it the player cannot die.

use bevy::prelude::*;

use super::list::ObjectiveApp;
use super::settings::ObjectiveSettings;
use crate::frame::{Casualty, Mood, Objective, ObjectiveKind, ObjectiveState, ticks};
use crate::sim::weather::Rain;
use crate::sim::{Health, HeatTolerance, Live, Tick, TickSystems};

pub(super) fn plugin(app: &mut App) {
    let Some(goal) = app.world().resource::<ObjectiveSettings>().goal else { return };
    app.insert_resource(Rain { full_at_tick: ticks(goal.rain_at.0) })
        .add_systems(Startup, make_mortal.in_set(TickSystems::Harm))
        .add_objective(check);
}

fn make_mortal(mut tolerance: Single<&mut HeatTolerance, With<Live>>) {
    tolerance.least_health = 0;
}

fn check(
    tick: Res<Tick>,
    rain: Res<Rain>,
    player: Query<&Health, With<Live>>,
    villagers: Query<&Mood>,
) -> Objective {
    let casualty = if player.iter().any(|health| health.0 == 0) {
        Some(Casualty::Player)
    } else {
        villagers.iter().any(|mood| *mood == Mood::Dead).then_some(Casualty::Villager)
    };
    let state = match casualty {
        Some(_) => ObjectiveState::Failed,
        None if tick.0 >= rain.full_at_tick => ObjectiveState::Met,
        None => ObjectiveState::Pending,
    };
    Objective { kind: ObjectiveKind::Survive { until_tick: rain.full_at_tick, casualty }, state }
}
