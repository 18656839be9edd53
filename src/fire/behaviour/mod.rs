//! Fire behaviour: how fast and how fiercely wild fuel burns at one place, in any direction.
//!
//! `rothermel` turns a `fuel_model` and the `conditions` into a rate of spread, `crown` does the same
//! for the trees over it, and `spotting` says how far it throws firebrands. Those take floats, so
//! `rates` runs them once when the conditions change, and keeps the results as integers.
//! `local_fire` adds the slope, the canopy and the `terrain_wind` of one piece of `ground`, which
//! gives the fire's `ellipse` and its `flames`. `pace` turns that shape into the time that fire takes
//! to cross a cell, which is all that the spread across a landscape needs.

mod conditions;
mod crown;
mod ellipse;
mod fixed_point;
mod flames;
mod fuel_model;
mod ground;
mod local_fire;
mod pace;
mod rates;
mod rothermel;
mod spotting;
mod terrain_wind;
mod wind_adjustment;

pub use self::conditions::{Conditions, WindHeight};
pub(super) use self::crown::CrownFuel;
pub(super) use self::fixed_point::ONE;
pub use self::flames::{FireType, Flames};
pub use self::fuel_model::FuelModel;
pub(super) use self::ground::{MAX_SLOPE, SLOPE_ONE, WildGround};
pub use self::local_fire::HeadFire;
pub(super) use self::local_fire::LocalFire;
pub(super) use self::pace::{PACE_ONE, Pace, PaceCache, Wavelet};
pub(super) use self::rates::Rates;
pub(super) use self::spotting::{SPOT_DELAY, Spotting};
pub use self::terrain_wind::TerrainWind;
pub(super) use self::wind_adjustment::WindAdjustment;
