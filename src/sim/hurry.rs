//! Fast-forwards the fire on a landscape, by running extra fire steps in each tick.
//!
//! A hurried fire must be the very fire that there would have been anyway. So its steps are no
//! longer than usual, and there are more of them: after the tick's own, [`HurriedStep`] runs as
//! often as is owed. Each run moves the scenario's clock on by a step, with the winds and outbreaks
//! that are timed for it. People, the hour and the rain keep to the ticks.

use bevy::prelude::*;
use serde::Serialize;

use super::{Command, HurriedStep, InitState, StatePart, Tick, TickInput, TickSystems};
use crate::fire::FireSettings;

/// The fire takes a step once in this many ticks, on a landscape or not.
pub const TICKS_PER_STEP: u32 = 10;
/// As a multiple of life.
pub const MAX_FIRE_SPEED: u16 = 1000;

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Hurry {
    /// The scenario's own, as a multiple of life. Only a landscape has one, and can be hurried.
    pub usual_speed: Option<f64>,
    /// It is zero while the fire runs at the scenario's own speed.
    pub speed: u16,
    /// The part of a step that is owed, but too small to take yet.
    owed_steps: f64,
    /// How far the scenario's clock is ahead of the ticks.
    gained_ticks: u64,
    /// The time on that clock. In a hurried step it is the time at which that step was due.
    pub scenario_tick: u64,
}

pub(super) fn plugin(app: &mut App) {
    app.init_rewound_resource::<Hurry>(StatePart::Fire)
        // Running a schedule counts as a change to these.
        .init_derived_resource::<Schedules>()
        .add_systems(FixedUpdate, set_speed.in_set(TickSystems::Commands))
        .add_systems(FixedUpdate, take_owed_steps.in_set(TickSystems::Hurry));
}

fn set_speed(input: Res<TickInput>, tick: Res<Tick>, mut hurry: ResMut<Hurry>) {
    let (can_hurry, usual) = (hurry.usual_speed.is_some(), hurry.usual_speed.unwrap_or(1.0));
    for command in input.commands.iter().filter(|_| can_hurry) {
        if let Command::FireSpeed(speed) = *command {
            hurry.speed = if f64::from(speed) > usual { speed.min(MAX_FIRE_SPEED) } else { 0 };
        }
    }
    let gain = (f64::from(hurry.speed) / usual - 1.0).max(0.0);
    hurry.owed_steps += gain / f64::from(TICKS_PER_STEP);
    hurry.scenario_tick = tick.0 + hurry.gained_ticks;
}

fn take_owed_steps(world: &mut World) {
    let ticks_per_step = u64::from(TICKS_PER_STEP);
    let last_step = world.resource::<Tick>().0 / ticks_per_step * ticks_per_step;
    let is_fire_on = world.resource::<FireSettings>().enabled;
    let mut hurry = world.resource_mut::<Hurry>();
    // Tenths add up to a hair under a whole step.
    let steps = (hurry.owed_steps + 1e-9).floor();
    hurry.owed_steps -= steps;
    for _ in 0..if is_fire_on { steps as u32 } else { 0 } {
        let mut hurry = world.resource_mut::<Hurry>();
        hurry.gained_ticks += ticks_per_step;
        hurry.scenario_tick = last_step + hurry.gained_ticks;
        world.run_schedule(HurriedStep);
    }
}
