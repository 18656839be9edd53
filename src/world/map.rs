//! Has helpers for 2D points and grids: cell conversions, distance to a segment, row-major indexing
//! and interpolation. A point is a `DVec2` of metres east and south.

use bevy::math::{DVec2, UVec2, dvec2, uvec2};

use crate::fire::Cell;

pub fn cell_at(at: DVec2) -> Cell {
    Cell::new(at.x.floor() as i64, at.y.floor() as i64)
}

/// The north-west corner of a cell.
pub fn place_of(cell: Cell) -> DVec2 {
    dvec2(cell.x as f64, cell.z as f64)
}

/// The distance to a segment, and how far along it the nearest point is, from 0 to 1.
pub fn nearest_on_segment([from, to]: [DVec2; 2], at: DVec2) -> (f64, f64) {
    let (span, offset) = (to - from, at - from);
    let share = (offset.dot(span) / span.length_squared().max(1e-9)).clamp(0.0, 1.0);
    ((offset - span * share).length(), share)
}

/// The column and row of each cell of a grid, in row-major order.
pub fn cells(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| uvec2(x, y)))
}

/// The index of a cell in a grid that is stored in row-major order.
pub fn grid_index(cell: UVec2, size: UVec2) -> usize {
    cell.y as usize * size.x as usize + cell.x as usize
}

/// Interpolates bilinearly between the four corners of a square. `share` is the position within
/// it, and `value` is called with each corner's offset, from (0, 0) to (1, 1).
pub fn bilinear(share: DVec2, mut value: impl FnMut(UVec2) -> f64) -> f64 {
    let weight = |corner: UVec2| (1.0 - (corner.as_dvec2() - share).abs()).element_product();
    let corners = [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE];
    corners.map(|corner| value(corner) * weight(corner)).iter().sum()
}

/// Rises smoothly from 0 at `from` to 1 at `to`. `from` may be the greater of the two.
pub(super) fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The distance between two cells, in metres.
pub fn metres_apart(a: Cell, b: Cell) -> f64 {
    place_of(a).distance(place_of(b))
}

/// Drops points from a line while it stays within `slack` of them all, by the Ramer-Douglas-Peucker
/// algorithm.
pub fn simplified(points: &[DVec2], slack: f64) -> Vec<DVec2> {
    let [first, .., last] = *points else { return points.to_vec() };
    let stray = |at: &DVec2| nearest_on_segment([first, last], *at).0;
    let furthest = points.iter().map(stray).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    let Some((index, _)) = furthest.filter(|(_, metres)| *metres > slack) else {
        return vec![first, last];
    };
    [&simplified(&points[..=index], slack), &simplified(&points[index..], slack)[1..]].concat()
}

/// Points along a line, at most `spacing` apart.
pub fn points_along(points: &[DVec2], spacing: f64) -> impl Iterator<Item = DVec2> {
    let between = points.windows(2).flat_map(move |pair| {
        let steps = (pair[0].distance(pair[1]) / spacing).ceil();
        (1..=steps as u32).map(move |step| pair[0].lerp(pair[1], f64::from(step) / steps))
    });
    points.first().copied().into_iter().chain(between)
}
