//! Wind, dryness, rain and the hour.

use bevy::prelude::*;
use serde::Serialize;

use super::{
    Command, Haste, Level, Part, RollbackApp, Scenario, TICKS_PER_SECOND, Tick, TickInput,
};
use super::{HurriedStep, TickSystems, checksum, ticks};
use crate::fire::{FireField, FireSettings, Weather, Wind, fire_step_is_due};
use crate::rng::RngSeed;

/// The rain builds over this many ticks, and is full at the goal's time.
pub const RAIN_ONSET_TICKS: u64 = 8 * TICKS_PER_SECOND;
/// A minute of the day passes in this many ticks.
const TICKS_PER_MINUTE: u64 = 8 * TICKS_PER_SECOND;
/// With `reversible-rng` off, the gusts take a new course after this many steps of the fire.
const STEPS_PER_RESEED: u64 = 18;
/// On a landscape the mean wind is a forecast's, at 10 m. This share of it blows over short grass,
/// where it moves heat, flags and water.
pub const SURFACE_WIND_SHARE: f32 = 0.315;

/// What the fire's [`Weather`] is made from.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct WeatherState {
    /// Metres a second, and the degrees right of the world's -z that it blows toward, before gusts.
    pub mean_wind: (f32, f32),
    is_wind_set_by_hand: bool,
    gust_seed: u64,
    /// The time of day, in ticks since midnight.
    day_ticks: u64,
}

impl WeatherState {
    pub fn steady_wind(&self) -> Wind {
        self.share_of_wind(1.0)
    }

    fn share_of_wind(&self, share: f32) -> Wind {
        let (speed, toward) = (self.mean_wind.0 * share, self.mean_wind.1);
        let (sin, cos) = ops::sin_cos(toward.to_radians());
        Wind::new(speed * sin, -speed * cos)
    }

    pub fn minute_of_day(&self) -> u64 {
        self.day_ticks / TICKS_PER_MINUTE % (24 * 60)
    }
}

#[allow(clippy::field_reassign_with_default, reason = "other crates cannot build it in one go")]
pub(super) fn plugin(app: &mut App) {
    let Level { scenario, .. } = app.world().resource();
    let mut weather = Weather::default();
    weather.dryness_percent = scenario.dryness.0 as u8;
    let day_ticks = (scenario.hour.0 * 60.0).round() as u64 * TICKS_PER_MINUTE;
    let state = WeatherState { gust_seed: scenario.seed, day_ticks, ..default() };
    let update = (update_weather, reseed_gusts.run_if(fire_step_is_due)).chain();
    app.insert_resource(weather)
        .insert_resource(state)
        .rollback_resource::<Weather>(Part::Mission, checksum)
        .rollback_resource::<WeatherState>(Part::Mission, checksum)
        .add_systems(Startup, update_weather.in_set(TickSystems::Weather))
        .add_systems(HurriedStep, update_weather.in_set(TickSystems::Weather))
        .add_systems(FixedUpdate, apply_commands.in_set(TickSystems::Commands))
        .add_systems(FixedUpdate, update.in_set(TickSystems::Weather));
}

fn apply_commands(
    input: Res<TickInput>,
    level: Res<Level>,
    mut state: ResMut<WeatherState>,
    mut weather: ResMut<Weather>,
) {
    state.day_ticks += 1;
    for command in &input.commands {
        match *command {
            Command::Wind { centimetres_per_second: speed, toward_degrees } => {
                let toward = in_world(&level.scenario, toward_degrees.into());
                state.mean_wind = (f32::from(speed) / 100.0, toward);
                state.is_wind_set_by_hand = true;
            }
            Command::DrynessPercent(percent) => weather.dryness_percent = percent.min(100),
            Command::MinuteOfDay(minute) => state.day_ticks = u64::from(minute) * TICKS_PER_MINUTE,
            _ => {}
        }
    }
}

/// A bearing from true north, as one from the world's -z.
fn in_world(scenario: &Scenario, degrees: f64) -> f32 {
    (degrees + scenario.north_degrees()).rem_euclid(360.0) as f32
}

/// The scenario's wind, which moves evenly from each entry to the next by the shorter way round.
fn scheduled_wind(scenario: &Scenario, seconds: f64) -> (f32, f32) {
    let next = scenario.wind.partition_point(|wind| wind.at.0 <= seconds);
    let Some(from) = scenario.wind.get(next.saturating_sub(1)) else { return (0.0, 0.0) };
    let to = scenario.wind.get(next).unwrap_or(from);
    let share = ((seconds - from.at.0) / (to.at.0 - from.at.0).max(1e-9)).clamp(0.0, 1.0);
    let veer = from.veer_to(to);
    (from.speed.0.lerp(to.speed.0, share) as f32, in_world(scenario, from.toward.0 + veer * share))
}

fn update_weather(
    (level, tick, haste, field): (Res<Level>, Res<Tick>, Res<Haste>, Res<FireField>),
    (mut state, mut weather): (ResMut<WeatherState>, ResMut<Weather>),
) {
    let scenario = &level.scenario;
    if !state.is_wind_set_by_hand {
        state.mean_wind =
            scheduled_wind(scenario, haste.scenario_tick as f64 / TICKS_PER_SECOND as f64);
    }
    let share = if scenario.landscape.is_some() { SURFACE_WIND_SHARE } else { 1.0 };
    weather.wind =
        state.share_of_wind(share).gusting(scenario.gusts.0 as u8, state.gust_seed, field.steps());
    let rain_tick = scenario.goal.map_or(u64::MAX, |goal| ticks(goal.rain_at.0));
    let raining = (tick.0 + RAIN_ONSET_TICKS).saturating_sub(rain_tick);
    weather.rain_percent = (raining * 100 / RAIN_ONSET_TICKS).min(100) as u8;
}

fn reseed_gusts(
    (field, fire, seed): (Res<FireField>, Res<FireSettings>, Res<RngSeed>),
    mut state: ResMut<WeatherState>,
) {
    if field.steps().is_multiple_of(STEPS_PER_RESEED) {
        state.gust_seed = fire.seed.unwrap_or(seed.0);
    }
}
