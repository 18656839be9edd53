//! Wind, dryness, rain and the hour.

use bevy::prelude::*;

use super::wildfire::Wildfire;
use super::{Clock, Command, Scenario, Setting, TICKS_PER_SECOND, TickInput, ticks};
use crate::fire::{Weather, Wind};

/// The rain builds over this many ticks, and is full at the goal's time.
const RAIN_ONSET_TICKS: u64 = 8 * TICKS_PER_SECOND;
/// A minute of the day passes in this many ticks.
const TICKS_PER_MINUTE: u64 = 8 * TICKS_PER_SECOND;

#[derive(Resource, Clone)]
pub(super) struct Climate {
    pub weather: Weather,
    /// Metres a second, and the degrees right of north that it blows toward, before gusts.
    pub mean_wind: (f32, f32),
    is_wind_set_by_hand: bool,
    /// The time of day, in ticks since midnight.
    day_ticks: u64,
}

impl Climate {
    pub fn new(scenario: &Scenario) -> Self {
        let mut weather = Weather::from(Wind::default());
        weather.dryness_percent = scenario.dryness.0 as u8;
        let day_ticks = (scenario.hour.0 * 60.0).round() as u64 * TICKS_PER_MINUTE;
        Self { weather, mean_wind: (0.0, 0.0), is_wind_set_by_hand: false, day_ticks }
    }

    pub fn minute_of_day(&self) -> u64 {
        self.day_ticks / TICKS_PER_MINUTE % (24 * 60)
    }
}

pub(super) fn obey(input: Res<TickInput>, mut climate: ResMut<Climate>) {
    climate.day_ticks += 1;
    for command in &input.commands {
        match *command {
            Command::Wind { centimetres_per_second, toward_degrees } => {
                climate.mean_wind =
                    (f32::from(centimetres_per_second) / 100.0, toward_degrees.into());
                climate.is_wind_set_by_hand = true;
            }
            Command::DrynessPercent(percent) => climate.weather.dryness_percent = percent.min(100),
            Command::MinuteOfDay(minute) => {
                climate.day_ticks = u64::from(minute) * TICKS_PER_MINUTE
            }
            _ => {}
        }
    }
}

/// The scenario's wind, which moves evenly from each entry to the next by the shorter way round.
fn scheduled_wind(scenario: &Scenario, seconds: f64) -> (f32, f32) {
    let next = scenario.wind.partition_point(|wind| wind.at.0 <= seconds);
    let Some(from) = scenario.wind.get(next.saturating_sub(1)) else { return (0.0, 0.0) };
    let to = scenario.wind.get(next).unwrap_or(from);
    let share = ((seconds - from.at.0) / (to.at.0 - from.at.0).max(1e-9)).clamp(0.0, 1.0);
    let veer = (to.toward.0 - from.toward.0 + 180.0).rem_euclid(360.0) - 180.0;
    (
        from.speed.0.lerp(to.speed.0, share) as f32,
        (from.toward.0 + veer * share).rem_euclid(360.0) as f32,
    )
}

pub(super) fn blow(
    setting: Res<Setting>,
    clock: Res<Clock>,
    fire: Res<Wildfire>,
    mut climate: ResMut<Climate>,
) {
    let scenario = &setting.scenario;
    if !climate.is_wind_set_by_hand {
        climate.mean_wind = scheduled_wind(scenario, clock.tick as f64 / TICKS_PER_SECOND as f64);
    }
    let (speed, toward) = climate.mean_wind;
    let (sin, cos) = ops::sin_cos(toward.to_radians());
    climate.weather.wind = Wind::new(speed * sin, -speed * cos).gusting(
        scenario.gusts.0 as u8,
        fire.gust_seed,
        fire.field.steps(),
    );
    let raining = scenario
        .goal
        .map_or(0, |goal| (clock.tick + RAIN_ONSET_TICKS).saturating_sub(ticks(goal.rain_at.0)));
    climate.weather.rain_percent = (raining * 100 / RAIN_ONSET_TICKS).min(100) as u8;
}
