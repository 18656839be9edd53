//! Passes the weather and people's positions to the fire on a landscape.

use std::time::Duration;

use bevy::prelude::*;

use crate::fire::{Conditions, FireField, FireSettings, Weather};
use crate::frame::{Mood, TICKS_PER_SECOND};
use crate::position::WorldPosition;
use crate::sim::weather::{WeatherSettings, WeatherState};
use crate::sim::{Hurry, Level, PhysicsFocus, TICKS_PER_STEP};
use crate::world::{SIGHT_CHUNKS, chunk_at};

/// Flames are shown within this many chunks of a villager, and of a player who is watching from the air.
const NEAR_CHUNKS: u8 = 1;
/// A change of wind times the whole front again. So it is taken up when it is this share of the
/// wind, and a smaller one only after this many steps.
const NOTABLE_CHANGE: f32 = 0.03;
const STEPS_PER_SMALL_CHANGE: u64 = 60;

/// The real fire's time that passes in a step.
pub(super) fn step_duration(fire_speed: f64) -> Duration {
    let seconds = f64::from(TICKS_PER_STEP) / TICKS_PER_SECOND as f64;
    Duration::from_nanos((seconds * fire_speed * 1e9).ceil() as u64)
}

pub(super) fn show_fire_to_people(
    hurry: Res<Hurry>,
    mut field: ResMut<FireField>,
    players: Query<&WorldPosition, With<PhysicsFocus>>,
    villagers: Query<&WorldPosition, With<Mood>>,
) {
    let sight = if hurry.speed == 0 { SIGHT_CHUNKS as u8 } else { NEAR_CHUNKS };
    let others = villagers.iter().map(|feet| (chunk_at(*feet), NEAR_CHUNKS));
    field.keep_fine_near(others.chain(players.iter().map(|feet| (chunk_at(*feet), sight))));
}

/// Whether two conditions differ only in their wind, and by too little to be worth timing the front again.
pub fn is_small_change(now: Conditions, wanted: Conditions) -> bool {
    let change = wanted.wind.velocity().distance(now.wind.velocity());
    let mut same_wind = now;
    same_wind.wind = wanted.wind;
    same_wind == wanted && change < NOTABLE_CHANGE * now.wind.velocity().length()
}

/// Before each step.
pub(super) fn update_conditions(
    level: Res<Level>,
    settings: Res<WeatherSettings>,
    weather: Res<Weather>,
    state: Res<WeatherState>,
    mut field: ResMut<FireField>,
) {
    field.catch_up_fully();
    let wanted =
        settings.conditions(level.store.blueprint(), weather.dryness_percent, state.steady_wind());
    if field.steps().is_multiple_of(STEPS_PER_SMALL_CHANGE)
        || !field.conditions().is_some_and(|now| is_small_change(now, wanted))
    {
        field.set_conditions(wanted);
    }
}

/// Shares the work of a large fire among the ticks between its steps.
pub(super) fn catch_up(settings: Res<FireSettings>, mut field: ResMut<FireField>) {
    if settings.enabled {
        field.catch_up();
    }
}
