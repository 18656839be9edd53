//! The ground as a game's fire has it, in cells of 1 m where detail matters and of 16 m elsewhere.
//!
//! On generated land, a cell burns as the material of its cover, or of the thing that stands on it.
//! On a real landscape, it burns as the survey's fuel model, unless the level has built or painted
//! there.

use std::sync::Arc;

use bevy::math::{Vec2, vec2};

use super::wild::{WildFuel, WildReader};
use crate::fire::{Cell, Ground, MaterialId, RegionKey, TILE_CELLS, TILE_SIDE, Terrain};
use crate::world::landscape::{Borders, cover_of_fuel};
use crate::world::{Chunk, ChunkKey, ChunkStore, QUAD_METRES, Thing, ThingKind, cell_corner};

/// Ground that the shovel has cleared. It burns no more than bare ground, but looks different.
pub const DUG: MaterialId = MaterialId::new(7).expect("there are sixteen slots");

/// A survey with smaller cells than this is sampled for each cell and not for each quad, since a
/// path could fall between the centres of two quads.
const SMALL_CELL_METRES: f64 = 2.0 * QUAD_METRES as f64;

/// The world as the fire's [`Terrain`].
pub struct Fuel(pub Arc<ChunkStore>);

impl Chunk {
    /// What each cell is made of before any fire.
    pub fn materials(&self) -> [MaterialId; TILE_CELLS] {
        let built = self.thing_materials(|_| true);
        std::array::from_fn(|cell| built[cell].unwrap_or(self.cover_of(cell).material()))
    }

    /// The material of the thing on each cell, among the things that pass `is_included`.
    fn thing_materials(&self, is_included: fn(&Thing) -> bool) -> [Option<MaterialId>; TILE_CELLS] {
        let mut materials = [None; TILE_CELLS];
        // Where things overlap, one that burns takes priority over one that does not.
        for burns in [false, true] {
            let is_wanted = |thing: &&Thing| thing.burns() == burns && is_included(thing);
            for thing in self.all_things().filter(is_wanted) {
                if let Some(material) = thing.traits.material {
                    thing.cells().for_each(|cell| materials[cell] = Some(material));
                }
            }
        }
        materials
    }

    /// The ground's rise for each metre east and south, across a cell.
    pub fn gradient(&self, cell: usize) -> Vec2 {
        let corner = cell_corner(cell);
        vec2(self.height(corner + Vec2::X), self.height(corner + Vec2::Y)) - self.height(corner)
    }
}

impl Fuel {
    /// Calls `put` with the index and the ground of each of these cells of a chunk.
    fn read_cells(
        &self,
        key: ChunkKey,
        cells: impl Iterator<Item = usize>,
        mut put: impl FnMut(usize, Ground),
    ) {
        let chunk = self.0.chunk(key);
        let Some(mut reader) = WildReader::of(self.0.blueprint()) else {
            let materials = chunk.materials();
            return cells
                .for_each(|cell| put(cell, Ground::sloped(materials[cell], chunk.gradient(cell))));
        };
        // A fuel model stands for the trees and bushes as well as what lies under them.
        let built = chunk.thing_materials(|it| !it.kind.is_tree() && it.kind != ThingKind::Bush);
        let has_small_cells = reader.sampler.cell_metres().min_element() < SMALL_CELL_METRES;
        let surveyed = |reader: &mut WildReader, cell: usize| {
            reader.sampler.fuel_and_canopy(key.cell(cell), Borders::Natural)
        };
        let mut quads = [None; TILE_CELLS];
        for cell in cells {
            let quad = (cell_corner(cell) / QUAD_METRES).floor() * QUAD_METRES + QUAD_METRES / 2.0;
            let middle = quad.y as usize * TILE_SIDE + quad.x as usize;
            let (code, canopy) =
                *quads[middle].get_or_insert_with(|| surveyed(&mut reader, middle));
            let (cover, gradient) = (chunk.cover_of(cell), chunk.gradient(cell));
            let ground = match built[cell] {
                Some(material) => Ground::sloped(material, gradient),
                // The level has painted this cell, which replaces the survey's trees too.
                None if cover != cover_of_fuel(code) => {
                    reader.ground(WildFuel::painted(cover), key.cell(cell), gradient)
                }
                None => {
                    let own =
                        if has_small_cells { surveyed(&mut reader, cell) } else { (code, canopy) };
                    reader.ground(WildFuel::surveyed(own), key.cell(cell), gradient)
                }
            };
            put(cell, ground);
        }
    }
}

impl Terrain for Fuel {
    fn ground(&self, cell: Cell) -> Ground {
        let ((key, index), mut found) = (ChunkKey::locate(cell), Ground::default());
        self.read_cells(key, [index].into_iter(), |_, ground| found = ground);
        found
    }

    fn tile(&self, key: ChunkKey, ground: &mut [Ground; TILE_CELLS]) {
        self.read_cells(key, 0..TILE_CELLS, |cell, found| ground[cell] = found);
    }

    fn may_be_coarse(&self, key: ChunkKey) -> bool {
        !self.0.blueprint().changes(key)
    }

    fn has_narrow_barrier(&self, key: ChunkKey) -> bool {
        self.0.blueprint().sampler().is_some_and(|mut sampler| sampler.has_narrow_barrier(key))
    }

    fn region(&self, key: RegionKey, ground: &mut [Ground; TILE_CELLS]) {
        if let Some(mut reader) = WildReader::of(self.0.blueprint()) {
            reader.read_region(key, ground);
        }
    }
}
