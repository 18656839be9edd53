//! The arguments of the `odds` command.

use std::path::PathBuf;

use clap::{Args, value_parser};

use crate::files::text;
use crate::odds::{Ignition, Odds, Uncertainty};

#[derive(Args)]
pub(super) struct OddsArguments {
    /// A level on a landscape
    #[arg(value_name = "SCENARIO")]
    pub level: String,
    /// How many fires to run
    #[arg(long, value_name = "N", default_value_t = 100, allow_negative_numbers = true, value_parser = value_parser!(u32).range(1..=Odds::MAX_FIRES.into()))]
    pub fires: u32,
    /// How long each burns, in hours of real fire
    #[arg(long, value_name = "H", default_value_t = 6.0, allow_negative_numbers = true, value_parser = |word: &str| text::number(word, 0.01, 720.0))]
    pub hours: f64,
    /// The most by which each fire's wind turns from the level's, either way
    #[arg(long, value_name = "DEGREES", default_value_t = Uncertainty::USUAL.wind_degrees, allow_negative_numbers = true, value_parser = |word: &str| text::number(word, 0.0, 180.0))]
    wind_degrees: f64,
    /// The most by which each fire's wind is faster or slower than the level's
    #[arg(long, value_name = "PERCENT", default_value_t = Uncertainty::USUAL.wind_percent, allow_negative_numbers = true, value_parser = |word: &str| text::number(word, 0.0, 100.0))]
    wind_percent: f64,
    /// The most by which each fire starts east or west, and north or south, of the level's own
    #[arg(long, value_name = "METRES", default_value_t = Ignition::USUAL_METRES, allow_negative_numbers = true, value_parser = |word: &str| text::number(word, 0.0, 1e6))]
    fire_metres: f64,
    /// Start each fire anywhere that has fuel, as is done when the level has no fire
    #[arg(long, conflicts_with = "fire_metres")]
    anywhere: bool,
    /// The folder to write burn.tif, arrival.tif, flames.tif, burn.png and buildings.geojson to
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
}

impl OddsArguments {
    pub fn uncertainty(&self) -> Uncertainty {
        let ignition =
            if self.anywhere { Ignition::Anywhere } else { Ignition::Within(self.fire_metres) };
        Uncertainty { wind_degrees: self.wind_degrees, wind_percent: self.wind_percent, ignition }
    }
}
