//! The burn layer: how hot each square metre is, how much of its fuel is gone, and whether it is wet or dug.

use bevy::prelude::{Deref, DerefMut};

use super::PatchMap;
use crate::fire::{Cell, CellState, MaterialId, Materials};
use crate::world::{ChunkKey, DUG, Thing, chunks_reached};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroundState {
    Dry,
    Wet,
    Dug,
    Oily,
}

/// Two bits of heat, three of fuel used, two of [`GroundState`], and one for fierce flames. Zero is untouched ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Burn(pub u8);

impl Burn {
    pub const BURNT_OUT: u8 = 7;
    /// Burnt out, cold and dry.
    pub const ASH: Self = Self(Self::BURNT_OUT << 2);

    #[inline]
    pub fn of(cell: CellState, materials: &Materials) -> Self {
        const WARM_KELVIN: u16 = 60;
        const BLAZING_KELVIN: u16 = 520;
        let fresh = &materials[cell.material];
        let heat = match cell.is_burning {
            true => 2 + u8::from(cell.kelvin > BLAZING_KELVIN),
            false => u8::from(cell.kelvin > WARM_KELVIN),
        };
        let used = match cell.fuel {
            _ if !cell.has_burnt => 0,
            0 => Self::BURNT_OUT,
            left => 6 - (u32::from(left) * 6 / u32::from(fresh.fuel)) as u8,
        };
        let ground = match cell.material {
            DUG => GroundState::Dug,
            _ if cell.moisture > fresh.moisture => GroundState::Wet,
            MaterialId::OIL => GroundState::Oily,
            _ => GroundState::Dry,
        };
        let is_fierce = cell.is_burning && cell.material == MaterialId::FIERCE_FLAMES;
        Self(heat | used << 2 | (ground as u8) << 5 | u8::from(is_fierce) << 7)
    }

    pub fn has_caught(self) -> bool {
        self.is_burning() || self.used() > 0
    }

    /// 0 cold, 1 warm, 2 burning and 3 blazing.
    pub fn heat(self) -> u8 {
        self.0 & 3
    }

    pub fn is_burning(self) -> bool {
        self.heat() >= 2
    }

    /// Whether its flames are too long for water.
    pub fn is_fierce(self) -> bool {
        self.0 >> 7 == 1
    }

    /// From 0 to [`BURNT_OUT`](Self::BURNT_OUT).
    pub fn used(self) -> u8 {
        self.0 >> 2 & 7
    }

    pub fn ground(self) -> GroundState {
        [GroundState::Dry, GroundState::Wet, GroundState::Dug, GroundState::Oily]
            [usize::from(self.0 >> 5 & 3)]
    }
}

/// The [`Burn`] of each cell, with a patch for each chunk.
#[derive(Clone, Debug, Default, PartialEq, Deref, DerefMut)]
pub struct BurnMap(PatchMap);

impl BurnMap {
    pub fn at(&self, cell: Cell) -> Burn {
        let (key, index) = ChunkKey::locate(cell);
        Burn(self.cells(key)[index])
    }

    pub fn is_standing(&self, key: ChunkKey, house: &Thing) -> bool {
        self.damage(key, house) < 1.0
    }

    /// How many square metres are in flames, of a house that is counted from chunk `key`.
    pub fn flames_on(&self, key: ChunkKey, house: &Thing) -> usize {
        let burning_on = |(key, seen): (ChunkKey, Thing)| {
            let patch = self.patch(key)?;
            Some(seen.cells().filter(|cell| Burn(patch[*cell]).is_burning()).count())
        };
        chunks_reached(key, *house, 1.0).filter_map(burning_on).sum()
    }

    /// Whether a tenth of such a house is in flames, or more.
    pub fn is_ablaze(&self, key: ChunkKey, house: &Thing) -> bool {
        let burning = self.flames_on(key, house);
        house.burns() && burning > 0 && 10 * burning >= house.footprint().count()
    }

    /// How far gone a house that is counted from chunk `key` is, from 0 to 1. At 1 it is a ruin.
    pub fn damage(&self, key: ChunkKey, house: &Thing) -> f32 {
        const RUIN_USED: u32 = 4;
        let used_on = |(key, seen): (ChunkKey, Thing)| {
            let patch = self.patch(key)?;
            Some(seen.cells().map(|cell| u32::from(Burn(patch[cell]).used())).sum::<u32>())
        };
        match chunks_reached(key, *house, 1.0).filter_map(used_on).sum() {
            _ if !house.burns() => 0.0,
            0u32 => 0.0,
            used => (used as f32 / (RUIN_USED * house.footprint().count() as u32) as f32).min(1.0),
        }
    }
}
