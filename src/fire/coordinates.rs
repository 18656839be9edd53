//! Names for places on the ground: a cell of one metre, a tile of 32 by 32 cells, and a region of
//! 32 by 32 coarse cells.

use bevy::prelude::*;

use crate::position::WorldPosition;

/// The cells along one side of a tile.
pub const TILE_SIDE: usize = 32;
/// The cells in a tile.
pub const TILE_CELLS: usize = TILE_SIDE * TILE_SIDE;
/// The side of a coarse cell, in metres. A tile holds four.
pub const COARSE_METRES: i64 = 16;

/// One square metre of ground, named by its least corner.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[reflect(Default)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias = "grid coordinate")]
pub struct Cell {
    /// Metres along x.
    pub x: i64,
    /// Metres along z.
    pub z: i64,
}

impl Cell {
    /// The cell at these metres.
    pub const fn new(x: i64, z: i64) -> Self {
        Self { x, z }
    }

    /// The cell under or over `position`.
    pub fn containing(position: WorldPosition) -> Self {
        let metres = position.whole_metres();
        Self::new(metres.x, metres.z)
    }

    /// The cell this many cells away.
    #[must_use]
    pub const fn offset(self, x: i64, z: i64) -> Self {
        Self::new(self.x + x, self.z + z)
    }

    /// This cell and all whose centres are within `radius` and a half cells of its own.
    pub fn disc(self, radius: i64) -> impl Iterator<Item = Self> {
        (-radius..=radius)
            .flat_map(move |z| (-radius..=radius).map(move |x| (x, z)))
            .filter(move |(x, z)| x * x + z * z <= radius * (radius + 1))
            .map(move |(x, z)| self.offset(x, z))
    }

    /// The tile that holds it.
    pub(super) fn tile(self) -> TileKey {
        TileKey::locate(self).0
    }

    /// The cell this many metres away along x and z.
    pub(super) fn shifted(self, metres: IVec2) -> Self {
        self.offset(metres.x.into(), metres.y.into())
    }

    /// The metres along x and z from this cell to one that is near it.
    pub(super) fn metres_to(self, other: Self) -> IVec2 {
        ivec2((other.x - self.x) as i32, (other.z - self.z) as i32)
    }
}

/// A square of cells that is stored, woken and shared as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias = "chunk")]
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
    pub(super) fn neighbourhood(self) -> [Self; 9] {
        std::array::from_fn(|n| Self { x: self.x + n as i64 % 3 - 1, z: self.z + n as i64 / 3 - 1 })
    }
}

/// A square of 32 by 32 coarse cells, which are fetched from the terrain as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegionKey {
    /// Regions along x.
    pub x: i64,
    /// Regions along z.
    pub z: i64,
}

impl RegionKey {
    /// The region that holds `cell`, and the place of its coarse cell in [`middles`](Self::middles).
    pub fn locate(cell: Cell) -> (Self, usize) {
        let coarse = Cell::new(cell.x.div_euclid(COARSE_METRES), cell.z.div_euclid(COARSE_METRES));
        let (TileKey { x, z }, index) = TileKey::locate(coarse);
        (Self { x, z }, index)
    }

    /// The cell at the middle of the coarse one at `index`.
    pub fn middle(self, index: usize) -> Cell {
        let Cell { x, z } = TileKey { x: self.x, z: self.z }.cell(index);
        Cell::new(x * COARSE_METRES, z * COARSE_METRES).offset(COARSE_METRES / 2, COARSE_METRES / 2)
    }

    /// The middle of each of its coarse cells, in rows of rising x.
    pub fn middles(self) -> impl Iterator<Item = Cell> {
        (0..TILE_CELLS).map(move |index| self.middle(index))
    }
}
