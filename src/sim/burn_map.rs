//! The fire as it looks: a byte for each cell.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::{IVec2, Vec3Swizzles, ivec2};

use crate::fire::{Cell, CellState, MaterialId, Materials, TILE_CELLS};
use crate::world::{CHUNK_METRES, ChunkKey, DUG, Thing};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surface {
    Dry,
    Wet,
    Dug,
    Oily,
}

/// Two bits of heat, three of fuel used, and two of [`Surface`]. Zero is untouched ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Burn(pub u8);

impl Burn {
    pub const BURNT_OUT: u8 = 7;

    #[inline]
    pub(super) fn of(cell: CellState, materials: &Materials) -> Self {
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
        let surface = match cell.material {
            DUG => Surface::Dug,
            _ if cell.moisture > fresh.moisture => Surface::Wet,
            MaterialId::OIL => Surface::Oily,
            _ => Surface::Dry,
        };
        Self(heat | used << 2 | (surface as u8) << 5)
    }

    /// 0 cold, 1 warm, 2 burning and 3 blazing.
    pub fn heat(self) -> u8 {
        self.0 & 3
    }

    pub fn is_burning(self) -> bool {
        self.heat() >= 2
    }

    /// From 0 to [`BURNT_OUT`](Self::BURNT_OUT).
    pub fn used(self) -> u8 {
        self.0 >> 2 & 7
    }

    pub fn surface(self) -> Surface {
        [Surface::Dry, Surface::Wet, Surface::Dug, Surface::Oily][usize::from(self.0 >> 5 & 3)]
    }
}

/// The [`Burn`] of each cell of one chunk.
pub type Patch = [u8; TILE_CELLS];

type Region = BTreeMap<ChunkKey, Arc<Patch>>;

/// Every patch that has been touched. They are grouped in regions, and shared at each level, so
/// a copy with a few changes costs little however much has burnt.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BurnMap(Arc<BTreeMap<(i64, i64), Arc<Region>>>);

fn region_of(key: ChunkKey) -> (i64, i64) {
    (key.x >> 3, key.z >> 3)
}

impl BurnMap {
    pub fn patch(&self, key: ChunkKey) -> Option<&Arc<Patch>> {
        self.0.get(&region_of(key))?.get(&key)
    }

    /// The patch, or untouched ground where there is none.
    pub fn cells(&self, key: ChunkKey) -> &Patch {
        self.patch(key).map_or(&[0; TILE_CELLS], |patch| patch)
    }

    pub fn set(&mut self, key: ChunkKey, patch: Arc<Patch>) {
        Arc::make_mut(Arc::make_mut(&mut self.0).entry(region_of(key)).or_default())
            .insert(key, patch);
    }

    pub fn at(&self, cell: Cell) -> Burn {
        let (key, index) = ChunkKey::locate(cell);
        Burn(self.cells(key)[index])
    }

    /// Whether the two are one and the same map. Equal ones may not be.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The patches that are not shared with `earlier`, each with what it was there.
    pub fn changes_since<'a>(
        &'a self,
        earlier: &'a Self,
    ) -> impl Iterator<Item = (ChunkKey, Option<&'a Patch>, &'a Patch)> {
        let regions = self.0.iter().take_while(|_| !self.is(earlier));
        regions.flat_map(|(place, region)| {
            let old = earlier.0.get(place);
            let patches =
                region.iter().take_while(move |_| old.is_none_or(|old| !Arc::ptr_eq(old, region)));
            patches.filter_map(move |(key, patch)| {
                let old = old.and_then(|old| old.get(key));
                old.is_none_or(|old| !Arc::ptr_eq(old, patch))
                    .then(|| (*key, old.map(|old| &**old), &**patch))
            })
        })
    }

    /// How far gone a house that is counted from chunk `key` is, from 0 to 1. At 1 it is a ruin.
    pub fn damage(&self, key: ChunkKey, house: &Thing) -> f32 {
        const RUIN_USED: u32 = 4;
        let reach = house.reach(house.metres().xz() / 2.0) + 1.0;
        let [first, last] =
            [-reach, reach].map(|by| ((house.centre() + by) / CHUNK_METRES).floor().as_ivec2());
        let chunks = (first.x..=last.x).flat_map(|x| (first.y..=last.y).map(move |z| ivec2(x, z)));
        let used_on = |chunks: IVec2| {
            let patch = self.patch(ChunkKey {
                x: key.x + i64::from(chunks.x),
                z: key.z + i64::from(chunks.y),
            })?;
            Some(
                house
                    .seen_from(chunks)
                    .cells()
                    .map(|cell| u32::from(Burn(patch[cell]).used()))
                    .sum::<u32>(),
            )
        };
        match chunks.filter_map(used_on).sum() {
            _ if !house.burns() => 0.0,
            0u32 => 0.0,
            used => (used as f32 / (RUIN_USED * house.footprint().count() as u32) as f32).min(1.0),
        }
    }
}
