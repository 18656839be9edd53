//! The scenario's keys for the weather.

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use super::Moisture;
use crate::files::toml_file::Within;
use crate::sim::level::{Percent, Seconds};
use crate::world::Degrees;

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

impl WeatherSettings {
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
