//! Traces the edge of the burnt area as line segments, by marching squares.
//!
//! The ground is covered with a grid of squares. A side whose two ends differ, one burnt and one
//! not, is crossed by the edge. A square has none, two or four such sides, and joining them in
//! pairs gives its segments. The cells along a side are counted to place the crossing to within a
//! metre.

use std::collections::BTreeSet;

use bevy::prelude::*;

use crate::fire::{Cell, TILE_CELLS, TILE_SIDE};
use crate::frame::FirstBurns;
use crate::position::WorldPosition;
use crate::world::{ChunkKey, ChunkStore, ground_position};

/// The side of a square, in cells.
const STRIDE: usize = 4;
const CORNERS: [(i64, i64); 4] = [(0, 0), (1, 0), (1, 1), (0, 1)];

/// Where the edge crosses the side between two corners, if it does.
fn crossing(burns: &FirstBurns, from: Cell, to: Cell) -> Option<WorldPosition> {
    let has_burnt = |step: i64| {
        let [x, z] = [to.x - from.x, to.z - from.z].map(|way| way.signum() * step);
        burns.at(from.offset(x, z)).is_some()
    };
    (has_burnt(0) != has_burnt(STRIDE as i64)).then(|| {
        let alike = (1..STRIDE as i64).filter(|step| has_burnt(*step) == has_burnt(0)).count();
        let share = (alike as f32 + 0.5) / STRIDE as f32;
        ground_position(from).lerp(ground_position(to), share) + vec3(0.5, 0.0, 0.5)
    })
}

pub(super) fn edge(burns: &FirstBurns, store: &ChunkStore) -> Vec<[WorldPosition; 2]> {
    // A square belongs to the chunk of its north-west corner, which may be a neighbour of the burnt
    // one.
    let with_neighbours =
        |key: ChunkKey| CORNERS.map(|(x, z)| ChunkKey { x: key.x - x, z: key.z - z });
    let is_corner =
        |cell: &usize| cell.is_multiple_of(STRIDE) && (cell / TILE_SIDE).is_multiple_of(STRIDE);
    let mut segments = Vec::new();
    for key in BTreeSet::from_iter(burns.chunks().flat_map(with_neighbours)) {
        for least in (0..TILE_CELLS).filter(is_corner).map(|cell| key.cell(cell)) {
            let corners = CORNERS.map(|(x, z)| least.offset(x * STRIDE as i64, z * STRIDE as i64));
            let ends = (0..4).filter_map(|n| crossing(burns, corners[n], corners[(n + 1) % 4]));
            let ends: Vec<_> = ends.map(|end| store.ground(end)).collect();
            segments.extend_from_slice(ends.as_chunks().0);
        }
    }
    segments
}
