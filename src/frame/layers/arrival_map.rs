//! A map of the time at which fire reached each part of a landscape, in cells of 16 m.

use bevy::prelude::{Deref, DerefMut};

use super::{Patch, PatchMap};
use crate::fire::{COARSE_METRES, Cell};
use crate::world::ChunkKey;

/// The cells along one side of a patch. Each takes four bytes.
const SIDE: i64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arrival {
    /// Of the real fire's time.
    pub second: u32,
    /// Whether fire is still spreading from it.
    pub is_front: bool,
}

/// A patch's key counts squares of 256 m.
#[derive(Clone, Debug, Default, PartialEq, Deref, DerefMut)]
pub struct ArrivalMap(PatchMap);

impl Arrival {
    pub fn read(patch: &Patch, index: usize) -> Option<Self> {
        let number = u32::from_le_bytes(patch.as_chunks().0[index]);
        Some(Self { second: (number >> 1).checked_sub(1)?, is_front: number & 1 == 1 })
    }

    pub fn write(self, patch: &mut Patch, index: usize) {
        patch.as_chunks_mut().0[index] =
            ((self.second + 1) << 1 | u32::from(self.is_front)).to_le_bytes();
    }
}

impl ArrivalMap {
    /// The patch that holds a place, and the index of its cell there.
    pub fn locate(cell: Cell) -> (ChunkKey, usize) {
        let [x, z] = [cell.x, cell.z].map(|metres| metres.div_euclid(COARSE_METRES));
        let key = ChunkKey { x: x.div_euclid(SIDE), z: z.div_euclid(SIDE) };
        (key, (z.rem_euclid(SIDE) * SIDE + x.rem_euclid(SIDE)) as usize)
    }

    /// The middle of each cell of a patch that has burnt.
    pub fn burnt_in(key: ChunkKey, patch: &Patch) -> impl Iterator<Item = (Cell, Arrival)> {
        (0..SIDE * SIDE).filter_map(move |index| {
            let [x, z] = [(key.x, index % SIDE), (key.z, index / SIDE)].map(|(patches, cells)| {
                (patches * SIDE + cells) * COARSE_METRES + COARSE_METRES / 2
            });
            Some((Cell::new(x, z), Arrival::read(patch, index as usize)?))
        })
    }

    pub fn at(&self, cell: Cell) -> Option<Arrival> {
        let (key, index) = Self::locate(cell);
        Arrival::read(self.patch(key)?, index)
    }

    /// The middle of each cell from which fire is still spreading.
    pub fn front(&self) -> impl Iterator<Item = Cell> {
        let has_front =
            |patch: &Patch| patch.iter().step_by(4).fold(0, |any, byte| any | byte) & 1 == 1;
        let alive = self.patches().filter(move |(_, patch)| has_front(patch));
        let burnt = alive.flat_map(|(key, patch)| Self::burnt_in(key, patch));
        burnt.filter(|(_, arrival)| arrival.is_front).map(|(cell, _)| cell)
    }
}
