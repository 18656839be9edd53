//! Hurrying a landscape's fire on.
//!
//! A hurried fire must be the very fire that there would have been anyway. So its steps are no
//! longer than usual, and there are more of them: after the tick's own, [`HurriedStep`] runs as
//! often as is owed. Each run moves the scenario's clock on by a step, with the winds and outbreaks
//! that are timed for it. People, the hour and the rain keep to the ticks.

use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;
use serde::Serialize;

use super::wildfire::TICKS_PER_STEP;
use super::{Command, Level, MAX_FIRE_SPEED, Part, RollbackApp, Tick, TickInput, TickSystems};
use crate::fire::FireSettings;

/// One more step of the fire, and of all that goes by its time. It has the sets of a tick.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct HurriedStep;

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Haste {
    /// As a multiple of life. It is zero while the fire runs at the scenario's own speed.
    pub speed: u16,
    /// The part of a step that is owed, but too small to take yet.
    owed_steps: f64,
    /// How far the scenario's clock is ahead of the ticks.
    gained_ticks: u64,
    /// The time on that clock. In a hurried step it is the time at which that step was due.
    pub scenario_tick: u64,
}

pub(super) fn plugin(app: &mut App) {
    app.init_rollback_resource::<Haste>(Part::Fire)
        // Running a schedule counts as a change to these.
        .init_derived_resource::<Schedules>()
        .add_systems(FixedUpdate, set_speed.in_set(TickSystems::Commands))
        .add_systems(FixedUpdate, take_owed_steps.in_set(TickSystems::Hurry));
}

fn set_speed(input: Res<TickInput>, level: Res<Level>, tick: Res<Tick>, mut haste: ResMut<Haste>) {
    let usual = level.scenario.fire_speed.0;
    for command in input.commands.iter().filter(|_| level.scenario.landscape.is_some()) {
        if let Command::FireSpeed(speed) = *command {
            haste.speed = if f64::from(speed) > usual { speed.min(MAX_FIRE_SPEED) } else { 0 };
        }
    }
    let gain = (f64::from(haste.speed) / usual - 1.0).max(0.0);
    haste.owed_steps += gain / f64::from(TICKS_PER_STEP);
    haste.scenario_tick = tick.0 + haste.gained_ticks;
}

fn take_owed_steps(world: &mut World) {
    let ticks_per_step = u64::from(TICKS_PER_STEP);
    let last_step = world.resource::<Tick>().0 / ticks_per_step * ticks_per_step;
    let is_fire_on = world.resource::<FireSettings>().enabled;
    let mut haste = world.resource_mut::<Haste>();
    let steps = haste.owed_steps.floor();
    haste.owed_steps -= steps;
    for _ in 0..if is_fire_on { steps as u32 } else { 0 } {
        let mut haste = world.resource_mut::<Haste>();
        haste.gained_ticks += ticks_per_step;
        haste.scenario_tick = last_step + haste.gained_ticks;
        world.run_schedule(HurriedStep);
    }
}
