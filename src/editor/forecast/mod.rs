//! The forecast: what a level's fire does if nobody fights it.
//!
//! It is the real simulation, run on a background thread with no input, and started again after
//! each edit. It notes the second in which each cell first burns, and from time to time traces the
//! edge of the burnt area. The editor draws those isochrones on the ground, and says when the level
//! is lost.

mod contours;
mod running;

pub use self::running::Forecast;
pub(super) use self::running::plugin;
