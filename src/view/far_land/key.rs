//! Names a tile of the far land's quadtree.

use bevy::prelude::*;

use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::world::ground_position;

/// The texels along a tile's side. At level 0 each is a square metre.
pub const TEXELS: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FarKey {
    /// A tile is twice as wide as one of the level below.
    pub level: u8,
    pub x: i64,
    pub z: i64,
}

impl FarKey {
    /// Its tiles are 33 km wide.
    pub const TOP_LEVEL: u8 = 8;

    pub fn containing(level: u8, cell: Cell) -> Self {
        let [x, z] = [cell.x, cell.z].map(|metres| metres.div_euclid((TEXELS as i64) << level));
        Self { level, x, z }
    }

    pub fn texel_metres(self) -> i64 {
        1 << self.level
    }

    pub fn metres(self) -> i64 {
        TEXELS as i64 * self.texel_metres()
    }

    /// The cell at its north-west corner.
    pub fn first_cell(self) -> Cell {
        Cell::new(self.x * self.metres(), self.z * self.metres())
    }

    pub fn corner(self) -> WorldPosition {
        ground_position(self.first_cell())
    }

    /// The metres east and south from its corner to a cell's.
    pub fn offset_of(self, cell: Cell) -> Vec2 {
        vec2((cell.x - self.first_cell().x) as f32, (cell.z - self.first_cell().z) as f32)
    }

    /// Its four quarters, unless it is of the finest level.
    pub fn quarters(self) -> Option<[Self; 4]> {
        let level = self.level.checked_sub(1)?;
        Some([0, 1, 2, 3].map(|n| Self { level, x: 2 * self.x + n % 2, z: 2 * self.z + n / 2 }))
    }
}
