//! A map of the time at which fire reached each part of a landscape, in cells of 16 m.

use bevy::prelude::{Deref, DerefMut};

use super::{Patch, PatchMap};
use crate::fire::{COARSE_METRES, Cell, FireType};
use crate::world::ChunkKey;

/// The cells along one side of a patch. Each takes four bytes.
const SIDE: i64 = 16;
/// The top two bits of a cell hold one more than its type of fire. No second reaches them.
const TYPE_SHIFT: u32 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arrival {
    /// Of the real fire's time.
    pub second: u32,
    /// Whether fire is still spreading from it.
    pub is_front: bool,
    /// A session of format version 2 does not have it.
    pub fire_type: Option<FireType>,
}

/// A patch's key counts squares of 256 m.
#[derive(Clone, Debug, Default, PartialEq, Deref, DerefMut)]
pub struct ArrivalMap(PatchMap);

impl Arrival {
    pub fn read(patch: &Patch, index: usize) -> Option<Self> {
        let number = u32::from_le_bytes(patch.as_chunks().0[index]);
        let second = (number % (1 << TYPE_SHIFT) / 2).checked_sub(1)?;
        let fire_type = (number >> TYPE_SHIFT).checked_sub(1).map(|n| FireType::ALL[n as usize]);
        Some(Self { second, is_front: number & 1 == 1, fire_type })
    }

    pub fn write(self, patch: &mut Patch, index: usize) {
        let fire_type = self.fire_type.map_or(0, |fire_type| fire_type as u32 + 1);
        let number = fire_type << TYPE_SHIFT | (self.second + 1) << 1 | u32::from(self.is_front);
        patch.as_chunks_mut().0[index] = number.to_le_bytes();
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

    /// The type of the fire at a place. A front may be there before it has reached the cell's
    /// middle, and is then of the type of the fiercest cell beside it.
    pub fn fire_type_near(&self, cell: Cell) -> Option<FireType> {
        let at =
            |by: Cell| self.at(cell.offset(by.x * COARSE_METRES, by.z * COARSE_METRES))?.fire_type;
        at(Cell::default()).or_else(|| Cell::default().disc(1).filter_map(at).max())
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
