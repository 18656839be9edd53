//! Fire behaviour: how fast and how fiercely wild fuel burns at one place, in any direction.
//!
//! `rothermel` turns a `fuel_model` and the `conditions` into a rate of spread. That takes floats,
//! so `rates` runs it once for each fuel when the conditions change, and keeps the results as
//! integers. `ellipse` adds the wind and the slope of one piece of `ground`, which gives the shape
//! of the fire and the length of its flames. `pace` turns that shape into the time that fire takes
//! to cross a cell, which is all that the spread across a landscape needs.

mod conditions;
mod ellipse;
mod fuel_model;
mod ground;
mod pace;
mod rates;
mod rothermel;
mod wind_adjustment;

pub use self::conditions::{Conditions, WindHeight};
pub use self::ellipse::HeadFire;
pub use self::fuel_model::FuelModel;
pub(super) use self::ground::{MAX_SLOPE, SLOPE_ONE, WildGround};
pub(super) use self::pace::{PACE_ONE, Pace, PaceCache};
pub(super) use self::rates::{ONE, Rates};
pub(super) use self::wind_adjustment::WindAdjustment;
