//! Computes when fire reaches each cell of wildland fuel, by Finney's minimum travel time (2002).
//!
//! Conducted heat cannot draw an ellipse eight times as long as it is wide, or span rates from
//! centimetres to hundreds of metres a minute. So this is a shortest-path search instead. A cell
//! that catches works out how long its fire takes along a `stencil` of straight lines to the cells
//! round it, and each of those catches at the earliest such time. `front` has that search, and
//! `grid` stores its times. `jumps` takes it over gaps. Work and memory follow the front.
//!
//! Cells are 16 m where the terrain allows, and 1 m elsewhere. Which they are depends on the ground
//! and on what is done to it, and never on who is watching. `refinement` turns coarse cells into
//! fine ones, and `interpolation` only shows them as if they were.

mod arrival;
mod front;
mod grid;
mod interpolation;
mod jumps;
mod page;
mod refinement;
mod segments;
mod stencil;
mod upkeep;

pub(super) use self::arrival::{Arrival, Firebrand, NEVER, TIME_ONE, Time, duration};
pub(super) use self::front::{QUENCHABLE_CENTIMETRES, Spread};
pub(super) use self::grid::Grid;
pub(super) use self::page::{ArrivalTimes, Bits, Page, PageKey};
#[cfg(test)]
pub(super) use self::segments::Segments;
pub(super) use self::segments::Timing;
pub(super) use self::stencil::{MAX_LINE, SIDES};
