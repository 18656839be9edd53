//! The weather: wind, dryness, rain and the hour.
//!
//! The mean wind follows the scenario's schedule until the panel sets it, and gusts are added from a
//! seeded noise. The result is the fire plugin's `Weather`, which hoses, cloth and floating wood read too.

mod moisture;
mod settings;
mod state;

pub use self::moisture::Moisture;
pub use self::settings::{WeatherSettings, WindAt};
pub(super) use self::state::{Rain, WeatherState, plugin};
