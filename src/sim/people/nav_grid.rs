//! Where one can walk in and round the home village.

use bevy::prelude::*;

use super::path::Grid;
use crate::fire::{Cell, TILE_SIDE};
use crate::sim::{Burn, BurnMap, Level};
use crate::world::{ChunkKey, HOME, chunks_around};

/// It covers this many chunks each way from the square.
const KNOWN_CHUNKS: i64 = 2;

#[derive(Resource, Clone)]
pub(super) struct NavGrid(Grid);

fn grid_corner() -> Cell {
    ChunkKey { x: HOME.square.x - KNOWN_CHUNKS, z: HOME.square.z - KNOWN_CHUNKS }.cell(0)
}

fn to_grid(cell: Cell) -> IVec2 {
    ivec2((cell.x - grid_corner().x) as i32, (cell.z - grid_corner().z) as i32)
}

impl FromWorld for NavGrid {
    fn from_world(world: &mut World) -> Self {
        let mut grid = Grid::new((2 * KNOWN_CHUNKS as i32 + 1) * TILE_SIDE as i32, |_| false);
        for key in chunks_around(HOME.square, KNOWN_CHUNKS) {
            let chunk = world.resource::<Level>().store.chunk(key);
            for (index, cell) in key.cells().enumerate() {
                grid.set(to_grid(cell), !chunk.is_blocked(index));
            }
        }
        Self(grid)
    }
}

impl NavGrid {
    /// With all that is alight closed, and a berth of `margin` cells round it.
    pub fn closed_by(&self, map: &BurnMap, margin: i64) -> Self {
        let mut grid = self.0.clone();
        for alight in burning_cells(map, HOME.square, KNOWN_CHUNKS) {
            alight.disc(margin).for_each(|cell| grid.set(to_grid(cell), false));
        }
        Self(grid)
    }

    /// The turning points of a shortest way, last first.
    pub fn route(&self, from: Cell, to: Cell) -> Option<Vec<Cell>> {
        let (corners, _) = self.0.path(to_grid(from), to_grid(to))?;
        Some(corners.iter().map(|at| grid_corner().offset(at.x.into(), at.y.into())).collect())
    }
}

pub fn burning_cells(map: &BurnMap, centre: ChunkKey, radius: i64) -> impl Iterator<Item = Cell> {
    let patches = chunks_around(centre, radius).filter_map(|key| Some((key, map.patch(key)?)));
    patches.flat_map(|(key, patch)| {
        (0..patch.len()).filter(|n| Burn(patch[*n]).is_burning()).map(move |n| key.cell(n))
    })
}

pub(super) fn is_cut_off(map: &BurnMap, mut at: Cell, route: &[Cell]) -> bool {
    route.iter().rev().any(|corner| {
        while at != *corner && !map.at(at).is_burning() {
            at = at.offset((corner.x - at.x).signum(), (corner.z - at.z).signum());
        }
        at != *corner
    })
}
