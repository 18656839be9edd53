//! The scenario's keys for the weather.

use bevy::math::{FloatExt, ops};
use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use super::Moisture;
use crate::files::toml_file::Within;
use crate::fire::{Conditions, Weather, Wind, WindHeight};
use crate::sim::level::{Percent, Seconds};
use crate::world::{Blueprint, Degrees};

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WeatherSettings {
    pub hour: Within<0, 24>,
    pub dryness: Percent,
    pub gusts: Percent,
    #[serde(skip_serializing_if = "Moisture::is_unset")]
    pub moisture: Moisture,
    /// In order of time.
    pub wind: Vec<WindAt>,
}

impl Default for WeatherSettings {
    fn default() -> Self {
        let (hour, dryness, gusts) = (Within(19.0), Within(70.0), Within(20.0));
        Self { hour, dryness, gusts, moisture: Moisture::default(), wind: Vec::new() }
    }
}

/// A wind of so many metres a second, which blows toward so many degrees right of the world's -z.
pub(super) fn wind_toward(speed: f32, degrees: f32) -> Wind {
    let (sin, cos) = ops::sin_cos(degrees.to_radians());
    Wind::new(speed * sin, -speed * cos)
}

impl WeatherSettings {
    /// The wind's speed and its bearing from true north. It moves evenly from each entry to the next,
    /// by the shorter way round.
    pub(super) fn scheduled_wind(&self, seconds: f64) -> Option<(f64, f64)> {
        let next = self.wind.partition_point(|wind| wind.at.0 <= seconds);
        let from = self.wind.get(next.saturating_sub(1))?;
        let to = self.wind.get(next).unwrap_or(from);
        let share = ((seconds - from.at.0) / (to.at.0 - from.at.0).max(1e-9)).clamp(0.0, 1.0);
        Some((from.speed.0.lerp(to.speed.0, share), from.toward.0 + from.veer_to(to) * share))
    }

    /// What a landscape's fuel burns in, given the dryness and a forecast's wind.
    pub fn conditions(&self, blueprint: &Blueprint, dryness_percent: u8, wind: Wind) -> Conditions {
        let mut weather = Weather::from(wind);
        weather.dryness_percent = dryness_percent;
        let mut conditions = self.moisture.applied_to(Conditions::in_weather(&weather));
        (conditions.wind_height, conditions.spotting) =
            (WindHeight::TenMetres, blueprint.spread.spotting);
        conditions
    }

    /// The same at a second of play, if nobody changes the weather.
    pub fn conditions_at(&self, blueprint: &Blueprint, seconds: f64) -> Conditions {
        let (speed, degrees) = self.scheduled_wind(seconds).unwrap_or_default();
        let wind = wind_toward(speed as f32, (degrees + blueprint.north_degrees()) as f32);
        self.conditions(blueprint, self.dryness.0 as u8, wind)
    }

    /// The first wind, and each later one that a person would notice as a change.
    pub fn wind_changes(&self) -> impl Iterator<Item = WindAt> {
        let mut told: Option<WindAt> = None;
        self.wind.iter().copied().filter(move |wind| {
            let is_news = told.is_none_or(|told| {
                let veer = told.veer_to(wind);
                veer.abs() >= 20.0 || (wind.speed.0 - told.speed.0).abs() >= 0.5
            });
            told = if is_news { Some(*wind) } else { told };
            is_news
        })
    }
}

/// One entry of the schedule of winds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WindAt {
    pub at: Seconds,
    pub speed: Within<0, 30>,
    pub toward: Degrees,
}

impl WindAt {
    /// The degrees from this wind to another, by the shorter way round.
    pub fn veer_to(&self, other: &Self) -> f64 {
        (other.toward.0 - self.toward.0 + 180.0).rem_euclid(360.0) - 180.0
    }
}
