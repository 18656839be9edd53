//! The world as the fire sees it.

use std::sync::Arc;

use bevy::math::{Vec2, vec2};

use super::{Chunk, ChunkKey, ChunkStore, Cover, cell_corner};
use crate::fire::{Cell, Ground, MaterialId, TILE_CELLS, Terrain};

/// Ground that the shovel has cleared. It burns no more than bare ground, but looks different.
pub const DUG: MaterialId = MaterialId::new(7).expect("there are sixteen slots");

pub struct Fuel(pub Arc<ChunkStore>);

impl Cover {
    fn material(self) -> MaterialId {
        match self {
            Self::Grass | Self::Wheat | Self::Yard => MaterialId::GRASS,
            Self::Scrub => MaterialId::SCRUB,
            Self::Forest => MaterialId::FOREST,
            Self::Rock | Self::Water | Self::Road | Self::Cobbles => MaterialId::BARE,
        }
    }
}

impl Chunk {
    /// What each cell is made of before any fire.
    pub fn materials(&self) -> [MaterialId; TILE_CELLS] {
        let mut materials = std::array::from_fn(|cell| self.cover_of(cell).material());
        // Where things overlap, bare ground gives way to what is built on it.
        for burns in [false, true] {
            for thing in self.things_and_guests().filter(|thing| thing.burns() == burns) {
                if let Some(material) = thing.traits.material {
                    thing.cells().for_each(|cell| materials[cell] = material);
                }
            }
        }
        materials
    }

    fn ground(&self, cell: usize, material: MaterialId) -> Ground {
        let corner = cell_corner(cell);
        let rise = vec2(self.height(corner + Vec2::X), self.height(corner + Vec2::Y))
            - self.height(corner);
        Ground::sloped(material, rise)
    }
}

impl Terrain for Fuel {
    fn ground(&self, cell: Cell) -> Ground {
        let (key, index) = ChunkKey::locate(cell);
        let chunk = self.0.chunk(key);
        chunk.ground(index, chunk.materials()[index])
    }

    fn tile(&self, key: ChunkKey, ground: &mut [Ground; TILE_CELLS]) {
        let chunk = self.0.chunk(key);
        for (cell, material) in chunk.materials().into_iter().enumerate() {
            ground[cell] = chunk.ground(cell, material);
        }
    }
}
