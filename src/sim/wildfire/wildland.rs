//! What a landscape's fire is told: its weather, its speed, and where people are.

use std::time::Duration;

use bevy::prelude::*;

use crate::fire::{Conditions, FireField, FireSettings, Weather};
use crate::position::WorldPosition;
use crate::sim::weather::WeatherState;
use crate::sim::{Haste, Level, Mood, PhysicsFocus, TICKS_PER_SECOND, Tick};
use crate::world::{SIGHT_CHUNKS, chunk_at};

/// Of any fire, on a landscape or not.
pub const TICKS_PER_STEP: u32 = 10;
/// A change of weather times the whole front again, so it is taken up only this often, and between steps.
const TICKS_PER_WEATHER: u64 = 3 * TICKS_PER_STEP as u64;
/// Cells are fine within this many chunks of a villager, and of a player who is watching from the air.
const NEAR_CHUNKS: u8 = 1;
/// Dead fuel holds this much water at a dryness of 0, and a thousandth less for each percent.
const DAMP_PERMILLE: u16 = 130;
/// Full rain brings it past what any fuel burns at.
const PERMILLE_PER_RAIN_PERCENT: u16 = 4;

pub(super) fn prepare_step(
    (level, haste, mut field): (Res<Level>, Res<Haste>, ResMut<FireField>),
    players: Query<&WorldPosition, With<PhysicsFocus>>,
    villagers: Query<&WorldPosition, With<Mood>>,
) {
    let speed = level.scenario.fire_speed.0.max(haste.speed.into());
    let seconds = f64::from(TICKS_PER_STEP) / TICKS_PER_SECOND as f64;
    field.set_step_duration(Duration::from_nanos((seconds * speed * 1e9).ceil() as u64));

    let sight = if haste.speed == 0 { SIGHT_CHUNKS as u8 } else { NEAR_CHUNKS };
    let others = villagers.iter().map(|feet| (chunk_at(*feet), NEAR_CHUNKS));
    field.keep_fine_near(others.chain(players.iter().map(|feet| (chunk_at(*feet), sight))));
}

pub(super) fn work_between_steps(
    (tick, settings, mut field): (Res<Tick>, Res<FireSettings>, ResMut<FireField>),
    (weather, state): (Res<Weather>, Res<WeatherState>),
) {
    if tick.0 % TICKS_PER_WEATHER == 5 || tick.0 == 0 {
        let mut conditions = Conditions::from(state.steady_wind());
        conditions.dead_moisture_permille = DAMP_PERMILLE - u16::from(weather.dryness_percent)
            + u16::from(weather.rain_percent) * PERMILLE_PER_RAIN_PERCENT;
        field.set_conditions(conditions);
    } else if settings.enabled && !tick.0.is_multiple_of(TICKS_PER_STEP.into()) {
        field.catch_up();
    }
}
