//! Fire in the standard fuel models, at the rates of Rothermel's model.
//!
//! Conducted heat cannot draw an ellipse eight times as long as it is wide, or span rates from
//! centimetres to hundreds of metres a minute. So here a cell that catches works out how long its
//! fire takes along straight lines to the cells round it, and each of those catches at the earliest
//! such time. This is the minimum travel time of Finney (2002). Work and memory follow the front.
//!
//! Cells are 16 m where the terrain allows, and 1 m elsewhere. Which they are depends on the ground
//! and on what is done to it, and never on who is watching.

mod conditions;
mod detail;
mod fan;
mod flames;
mod front;
mod fuel_model;
mod grid;
mod interpolation;
mod legs;
mod pace;
mod rothermel;
mod saving;
mod shelter;
#[cfg(test)]
mod tests;
mod watching;
mod wildland;

pub use conditions::{Conditions, WindHeight};
pub use fuel_model::FuelModel;
pub use grid::{COARSE_METRES, RegionKey};
pub(super) use legs::Lanes;
pub use pace::HeadFire;
pub(super) use pace::Plot;
pub(super) use shelter::Shelter;
pub(super) use wildland::{DEFAULT_STEP, Wildland};
