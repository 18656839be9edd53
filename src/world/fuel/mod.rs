//! Tells the fire what each cell of the world is made of, and how it slopes.
//!
//! There are two terrains. [`Fuel`] is the one that is played on, with everything that stands on the
//! ground. [`CoarseFuel`] has only cells of 16 m, and is hundreds of times quicker in a town. Forecasts
//! and odds use it. Both get a landscape's vegetation from `wild`.

mod coarse;
mod detailed;
mod wild;

pub use self::coarse::CoarseFuel;
pub use self::detailed::{DUG, Fuel};
