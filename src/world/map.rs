//! The world seen from above: places in metres east and south, segments, and grids.

use bevy::math::{DVec2, UVec2, dvec2, uvec2};

use crate::fire::Cell;

pub fn cell_at(at: DVec2) -> Cell {
    Cell::new(at.x.floor() as i64, at.y.floor() as i64)
}

pub fn place_of(cell: Cell) -> DVec2 {
    dvec2(cell.x as f64, cell.z as f64)
}

/// The distance to a segment, and how far along it the nearest point is, from 0 to 1.
pub fn nearest_on_segment([from, to]: [DVec2; 2], at: DVec2) -> (f64, f64) {
    let (span, offset) = (to - from, at - from);
    let share = (offset.dot(span) / span.length_squared().max(1e-9)).clamp(0.0, 1.0);
    ((offset - span * share).length(), share)
}

/// Each column and row of a grid, in rows from the north-west.
pub fn cells(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| uvec2(x, y)))
}
