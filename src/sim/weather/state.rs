//! Working out the weather of each tick from the scenario's settings and the panel's commands.

use bevy::prelude::*;
use serde::Serialize;

use super::settings::{WeatherSettings, wind_toward};
use crate::fire::{FireField, FireSettings, Weather, Wind, fire_step_is_due};
use crate::frame::{RAIN_ONSET_TICKS, SURFACE_WIND_SHARE, TICKS_PER_SECOND, WeatherStatus};
use crate::rewind::{RewindApp, checksum};
use crate::rng::RngSeed;
use crate::sim::{
    Command, HurriedStep, Hurry, Level, NextFrame, PublishApp, StatePart, Tick, TickInput,
    TickSystems,
};

/// A minute of the day passes in this many ticks.
const TICKS_PER_MINUTE: u64 = 8 * TICKS_PER_SECOND;
/// With `reversible-rng` off, the gusts take a new course after this many steps of the fire.
const STEPS_PER_RESEED: u64 = 18;

/// Insert it to have rain come.
#[derive(Resource, Clone, Serialize)]
pub struct Rain {
    pub full_at_tick: u64,
}

/// What the fire's [`Weather`] is made from.
#[derive(Resource, Clone, Default, Serialize)]
pub struct WeatherState {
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
        wind_toward(self.mean_wind.0 * share, self.mean_wind.1)
    }
}

#[allow(clippy::field_reassign_with_default, reason = "other crates cannot build it in one go")]
pub fn plugin(app: &mut App) {
    let (settings, seed) =
        (app.world().resource::<WeatherSettings>(), app.world().resource::<RngSeed>());
    let mut weather = Weather::default();
    weather.dryness_percent = settings.dryness.0 as u8;
    let day_ticks = (settings.hour.0 * 60.0).round() as u64 * TICKS_PER_MINUTE;
    let state = WeatherState { gust_seed: seed.0, day_ticks, ..default() };
    let update = (update_wind, update_rain, reseed_gusts.run_if(fire_step_is_due)).chain();
    app.insert_resource(weather)
        .insert_resource(state)
        .rewind_resource_with::<Weather>(StatePart::Mission.name(), checksum)
        .rewind_resource_with::<WeatherState>(StatePart::Mission.name(), checksum)
        .add_systems(Startup, (update_wind, update_rain).chain().in_set(TickSystems::Weather))
        .add_systems(HurriedStep, update_wind.in_set(TickSystems::Weather))
        .add_systems(FixedUpdate, apply_commands.in_set(TickSystems::Commands))
        .add_systems(FixedUpdate, update.in_set(TickSystems::Weather))
        .publish(publish);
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
                let toward = level.world_bearing(toward_degrees.into());
                state.mean_wind = (f32::from(speed) / 100.0, toward);
                state.is_wind_set_by_hand = true;
            }
            Command::DrynessPercent(percent) => weather.dryness_percent = percent.min(100),
            Command::MinuteOfDay(minute) => state.day_ticks = u64::from(minute) * TICKS_PER_MINUTE,
            _ => {}
        }
    }
}

fn update_wind(
    level: Res<Level>,
    settings: Res<WeatherSettings>,
    hurry: Res<Hurry>,
    field: Res<FireField>,
    mut state: ResMut<WeatherState>,
    mut weather: ResMut<Weather>,
) {
    if !state.is_wind_set_by_hand {
        let wind = settings.scheduled_wind(hurry.scenario_tick as f64 / TICKS_PER_SECOND as f64);
        state.mean_wind =
            wind.map_or((0.0, 0.0), |(speed, toward)| (speed as f32, level.world_bearing(toward)));
    }
    let share = if level.is_landscape() { SURFACE_WIND_SHARE } else { 1.0 };
    weather.wind =
        state.share_of_wind(share).gusting(settings.gusts.0 as u8, state.gust_seed, field.steps());
}

fn update_rain(tick: Res<Tick>, rain: Option<Res<Rain>>, mut weather: ResMut<Weather>) {
    let rain_tick = rain.map_or(u64::MAX, |rain| rain.full_at_tick);
    let raining = (tick.0 + RAIN_ONSET_TICKS).saturating_sub(rain_tick);
    weather.rain_percent = (raining * 100 / RAIN_ONSET_TICKS).min(100) as u8;
}

fn reseed_gusts(
    field: Res<FireField>,
    fire: Res<FireSettings>,
    seed: Res<RngSeed>,
    mut state: ResMut<WeatherState>,
) {
    if field.steps().is_multiple_of(STEPS_PER_RESEED) {
        state.gust_seed = fire.seed.unwrap_or(seed.0);
    }
}

fn publish(
    mut frame: ResMut<NextFrame>,
    weather: Res<Weather>,
    state: Res<WeatherState>,
    rain: Option<Res<Rain>>,
) {
    frame.weather = WeatherStatus {
        wind: weather.wind.velocity(),
        mean_wind_metres_per_second: state.mean_wind.0,
        mean_wind_degrees: state.mean_wind.1,
        dryness_percent: weather.dryness_percent,
        rain: f32::from(weather.rain_percent) / 100.0,
        rain_tick: rain.map(|rain| rain.full_at_tick),
        minute_of_day: (state.day_ticks / TICKS_PER_MINUTE % (24 * 60)) as u16,
    };
}
