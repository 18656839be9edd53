use std::fmt::{self, Debug, Formatter};
use std::sync::Arc;

use super::rules::Tables;
use super::{Cell, CellState, Ground, MaterialId, Materials, Terrain};

/// The cells along one side of a tile.
pub const TILE_SIDE: usize = 32;
/// The cells in a tile.
pub const TILE_CELLS: usize = TILE_SIDE * TILE_SIDE;

/// A square of cells that is stored, woken and shared as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct TileKey {
    /// Tiles along x.
    pub x: i64,
    /// Tiles along z.
    pub z: i64,
}

impl TileKey {
    /// The tile that holds `cell`, and the cell's place in [`cells`](Self::cells).
    pub fn locate(cell: Cell) -> (Self, usize) {
        let side = TILE_SIDE as i64;
        let key = Self { x: cell.x.div_euclid(side), z: cell.z.div_euclid(side) };
        (key, (cell.z.rem_euclid(side) * side + cell.x.rem_euclid(side)) as usize)
    }

    /// The cell at `index` in [`cells`](Self::cells).
    pub fn cell(self, index: usize) -> Cell {
        Cell::new(self.x * TILE_SIDE as i64, self.z * TILE_SIDE as i64)
            .offset((index % TILE_SIDE) as i64, (index / TILE_SIDE) as i64)
    }

    /// Its cells, in rows of rising x.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        (0..TILE_CELLS).map(move |index| self.cell(index))
    }

    /// The three rows of three tiles that have this one in the middle.
    pub(super) fn block(self) -> [Self; 9] {
        std::array::from_fn(|n| Self { x: self.x + n as i64 % 3 - 1, z: self.z + n as i64 / 3 - 1 })
    }
}

/// What a step changes, one array for each quantity so that rows load straight into vectors.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Planes {
    pub heat: [u16; TILE_CELLS],
    pub fuel: [u16; TILE_CELLS],
    pub moisture: [u16; TILE_CELLS],
}

/// What a step leaves alone.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Bed {
    pub material: [u8; TILE_CELLS],
    pub lean_x: [i8; TILE_CELLS],
    pub lean_z: [i8; TILE_CELLS],
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Tile {
    pub planes: Arc<Planes>,
    pub bed: Arc<Bed>,
}

/// The tiles of a [`TileKey::block`]. One that is absent is cold.
pub(super) type Block<'a> = [Option<&'a Tile>; 9];

impl Tile {
    pub fn untouched(key: TileKey, terrain: &dyn Terrain, materials: &Materials) -> Self {
        let mut ground = [Ground::default(); TILE_CELLS];
        terrain.tile(key, &mut ground);
        Self {
            planes: Arc::new(Planes {
                heat: [0; TILE_CELLS],
                fuel: ground.map(|cell| materials[cell.material].fuel),
                moisture: ground.map(|cell| materials[cell.material].moisture),
            }),
            bed: Arc::new(Bed {
                material: ground.map(|cell| cell.material.0),
                lean_x: ground.map(|cell| cell.lean[0]),
                lean_z: ground.map(|cell| cell.lean[1]),
            }),
        }
    }
}

impl Planes {
    pub const EMPTY: Self = Self { heat: [0; _], fuel: [0; _], moisture: [0; _] };

    /// A bit for each tile of the block that this tile's heat can reach in the next step.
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
    pub(super) tables: &'a Tables,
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
        let planes = &self.tile.planes;
        self.tables.describe(
            MaterialId(self.tile.bed.material[index]),
            [planes.heat[index], planes.fuel[index], planes.moisture[index]],
        )
    }

    /// The heat of every cell.
    pub fn heat(self) -> &'a [u16; TILE_CELLS] {
        &self.tile.planes.heat
    }

    /// The fuel of every cell.
    pub fn fuel(self) -> &'a [u16; TILE_CELLS] {
        &self.tile.planes.fuel
    }

    /// The moisture of every cell.
    pub fn moisture(self) -> &'a [u16; TILE_CELLS] {
        &self.tile.planes.moisture
    }
}
