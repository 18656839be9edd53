//! One fire or many on a landscape, ready to be shown: where they burn, and lines of when.

use crate::odds::Odds;
use crate::view::maps::{Isochrone, SampleGrid, isochrones};
use crate::world::map::cells;

/// Lines are traced on a grid with about this many points along a side.
const POINTS: f64 = 200.0;
/// Where fewer of the fires get, their mean time is too rough to draw.
const LEAST_CHANCE: f32 = 0.2;

#[derive(Default)]
pub struct FireMap {
    pub odds: Odds,
    /// Of the mean time of arrival.
    pub isochrones: Vec<Isochrone>,
}

impl FireMap {
    /// The fires have burnt for so many seconds.
    pub(super) fn new(odds: Odds, seconds: u32) -> Self {
        let Some([least, most]) = odds.bounds() else {
            return Self { odds, isochrones: Vec::new() };
        };
        let grid = SampleGrid::over(least, most, POINTS);
        let tallies = cells(grid.size).map(|point| odds.at(grid.place(point.as_dvec2())));
        let arrivals: Vec<_> = tallies
            .map(|tally| tally.mean_second().filter(|_| odds.chance(tally) >= LEAST_CHANCE))
            .collect();
        Self { isochrones: isochrones(grid, &arrivals, seconds), odds }
    }
}
