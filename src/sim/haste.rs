//! Hurrying a landscape's fire on, with the winds and outbreaks that the scenario has timed for it.

use std::ops::Range;

use bevy::prelude::*;
use serde::Serialize;

use super::{Command, Level, MAX_FIRE_SPEED, Part, RollbackApp, Tick, TickInput, TickSystems};

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Haste {
    /// As a multiple of life. It is zero while the fire runs at the scenario's own speed.
    pub speed: u16,
    /// The ticks of the scenario that have been gained, before this tick and after it.
    gained: (f64, f64),
}

impl Haste {
    /// The scenario's ticks that pass in this one.
    pub fn ticks(&self, tick: &Tick) -> Range<u64> {
        tick.0 + self.gained.0 as u64..tick.0 + 1 + self.gained.1 as u64
    }
}

pub(super) fn plugin(app: &mut App) {
    app.init_rollback_resource::<Haste>(Part::Fire)
        .add_systems(FixedUpdate, hurry.in_set(TickSystems::Commands));
}

fn hurry(input: Res<TickInput>, level: Res<Level>, mut haste: ResMut<Haste>) {
    let usual = level.scenario.fire_speed.0;
    for command in input.commands.iter().filter(|_| level.scenario.landscape.is_some()) {
        if let Command::FireSpeed(speed) = *command {
            haste.speed = if f64::from(speed) > usual { speed.min(MAX_FIRE_SPEED) } else { 0 };
        }
    }
    let gain = (f64::from(haste.speed) / usual - 1.0).max(0.0);
    haste.gained = (haste.gained.1, haste.gained.1 + gain);
}
