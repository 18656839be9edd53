//! Traces the edge of the burnt area as line segments, by marching squares.
//!
//! The ground is covered with a grid of squares. A side whose two ends differ, one burnt and one
//! not, is crossed by the edge. A square has none, two or four such sides, and joining them in
//! pairs gives its segments. The cells along a side are counted to place the crossing to within a
//! metre.

use std::collections::BTreeSet;

use bevy::math::DVec2;

use crate::fire::{Cell, TILE_SIDE};
use crate::world::ChunkKey;
use crate::world::map::place_of;

const CORNERS: [(i64, i64); 4] = [(0, 0), (1, 0), (1, 1), (0, 1)];

/// `chunks` hold all that has burnt. `stride` is the side of a square in metres, and divides that of a chunk.
pub fn burn_edge(
    chunks: impl Iterator<Item = ChunkKey>,
    stride: i64,
    has_burnt: impl Fn(Cell) -> bool,
) -> Vec<[DVec2; 2]> {
    let crossing = |from: Cell, to: Cell| {
        let at = |step: i64| {
            has_burnt(from.offset((to.x - from.x).signum() * step, (to.z - from.z).signum() * step))
        };
        let first = at(0);
        (first != at(stride)).then(|| {
            let alike = (1..stride).filter(|step| at(*step) == first).count();
            place_of(from).lerp(place_of(to), (alike as f64 + 0.5) / stride as f64) + 0.5
        })
    };
    // A square belongs to the chunk of its north-west corner, which may be a neighbour of the burnt one.
    let with_neighbours =
        |key: ChunkKey| CORNERS.map(|(x, z)| ChunkKey { x: key.x - x, z: key.z - z });
    let steps = || (0..TILE_SIDE as i64).step_by(stride as usize);
    let mut segments = Vec::new();
    for key in BTreeSet::from_iter(chunks.flat_map(with_neighbours)) {
        for least in steps().flat_map(|z| steps().map(move |x| key.cell(0).offset(x, z))) {
            let corners = CORNERS.map(|(x, z)| least.offset(x * stride, z * stride));
            let ends =
                Vec::from_iter((0..4).filter_map(|n| crossing(corners[n], corners[(n + 1) % 4])));
            segments.extend_from_slice(ends.as_chunks().0);
        }
    }
    segments
}
