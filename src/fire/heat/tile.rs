//! The storage of one tile of 32 by 32 cells, and what goes into and comes out of a step of it.
//!
//! Each quantity has an array of its own, so that rows load straight into vectors. The arrays are
//! shared with snapshots, and copied on write.

use std::fmt::{self, Debug, Formatter};
use std::sync::Arc;

use super::rules::{CellState, MaterialTables, Rules};
use crate::fire::{Ground, MaterialId, Materials, TILE_CELLS, TILE_SIDE, Terrain, TileKey};

/// The part of a tile that a step changes.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct TileState {
    pub heat: [u16; TILE_CELLS],
    pub fuel: [u16; TILE_CELLS],
    pub moisture: [u16; TILE_CELLS],
}

/// The part of a tile that a step leaves alone.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct TileGround {
    pub material: [u8; TILE_CELLS],
    /// The share of extra heat that the slope sends along x and along z, in 128ths.
    pub bias_x: [i8; TILE_CELLS],
    pub bias_z: [i8; TILE_CELLS],
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Tile {
    pub state: Arc<TileState>,
    pub ground: Arc<TileGround>,
}

/// All that a step of one tile reads.
pub(crate) struct StepInput<'a> {
    pub tile: &'a Tile,
    /// The tiles of its [`TileKey::neighbourhood`]. One that is absent is cold.
    pub neighbourhood: [Option<&'a Tile>; 9],
    pub tables: &'a MaterialTables,
    pub rules: Rules,
}

/// What a step of one tile reports, beside the tile's next state.
pub(crate) struct StepOutcome {
    /// The [`TileState::reach`] of the next state.
    pub reach: u16,
    /// The cells that lost their first fuel.
    pub caught: u16,
}

impl Tile {
    pub fn untouched(key: TileKey, terrain: &dyn Terrain, materials: &Materials) -> Self {
        let mut cells = [Ground::default(); TILE_CELLS];
        terrain.tile(key, &mut cells);
        Self {
            state: Arc::new(TileState {
                heat: [0; TILE_CELLS],
                fuel: cells.map(|cell| materials[cell.material].fuel),
                moisture: cells.map(|cell| materials[cell.material].moisture),
            }),
            ground: Arc::new(TileGround {
                material: cells.map(|cell| cell.material.0),
                bias_x: cells.map(|cell| cell.uphill_bias[0]),
                bias_z: cells.map(|cell| cell.uphill_bias[1]),
            }),
        }
    }
}

impl TileState {
    pub const EMPTY: Self = Self { heat: [0; _], fuel: [0; _], moisture: [0; _] };

    /// A bit for each tile of its [`TileKey::neighbourhood`] that this tile's heat can reach in the
    /// next step. It is zero if the tile is cold.
    #[inline(always)]
    pub fn reach(&self) -> u16 {
        const LAST: usize = TILE_SIDE - 1;
        let (rows, _) = self.heat.as_chunks::<TILE_SIDE>();
        let mut columns = [0; TILE_SIDE];
        for row in rows {
            for (any, heat) in columns.iter_mut().zip(row) {
                *any |= heat;
            }
        }
        let sides = |row: &[u16; TILE_SIDE]| {
            let any = row.iter().fold(0, |any, heat| any | heat);
            u16::from(row[0] != 0) | u16::from(any != 0) << 1 | u16::from(row[LAST] != 0) << 2
        };
        sides(&rows[0]) | sides(&columns) << 3 | sides(&rows[LAST]) << 6
    }
}

/// Reads one tile, for drawing or hashing it whole.
#[derive(Clone, Copy)]
pub struct TileView<'a> {
    pub(super) tile: &'a Tile,
    pub(super) tables: &'a MaterialTables,
}

impl Debug for TileView<'_> {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.debug_struct("TileView").finish_non_exhaustive()
    }
}

impl<'a> TileView<'a> {
    /// The cell at `index` in [`TileKey::cells`].
    #[inline]
    pub fn cell(self, index: usize) -> CellState {
        let state = &self.tile.state;
        self.tables.describe(
            MaterialId(self.tile.ground.material[index]),
            [state.heat[index], state.fuel[index], state.moisture[index]],
        )
    }

    /// The heat of every cell.
    pub fn heat(self) -> &'a [u16; TILE_CELLS] {
        &self.tile.state.heat
    }

    /// The fuel of every cell.
    pub fn fuel(self) -> &'a [u16; TILE_CELLS] {
        &self.tile.state.fuel
    }

    /// The moisture of every cell.
    pub fn moisture(self) -> &'a [u16; TILE_CELLS] {
        &self.tile.state.moisture
    }
}
