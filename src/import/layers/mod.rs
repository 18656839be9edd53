//! Turns the values of raster bands into a landscape's three layers: heights, fuels and canopy.
//!
//! `reading` finds the band for each layer. `heights`, `fuels` and `canopy` then convert its units
//! and codes, and deal with the cells that have no data. Real files often leave out units or whole
//! bands, so each of these guesses where it must, and adds a note that says so.

mod canopy;
pub(super) mod fuel_table;
mod fuels;
mod gap_filling;
mod heights;
mod reading;

pub(super) use self::reading::Layers;
