//! Tells the fire what each cell of the world is made of, and how it slopes.
//!
//! On generated land, a cell burns as the material of its cover, or of the thing that stands on it.
//! On a real landscape, it burns as the survey's fuel model, unless the level has built or painted
//! there. The fire asks for that ground in cells of 1 m where detail matters, and in coarse cells
//! of 16 m elsewhere.

use std::sync::Arc;

use bevy::math::{DVec2, Vec2, dvec2, vec2};

use super::landscape::{Borders, Canopy, Layer, Sampler, cover_of_fuel, painted_fuel};
use super::map::place_of;
use super::{Chunk, ChunkKey, ChunkStore, Cover, QUAD_METRES, Thing, ThingKind, cell_corner};
use crate::fire::{COARSE_METRES, Cell, FuelModel, Ground, MaterialId, RegionKey};
use crate::fire::{TILE_CELLS, TILE_SIDE, Terrain};

/// Ground that the shovel has cleared. It burns no more than bare ground, but looks different.
pub const DUG: MaterialId = MaterialId::new(7).expect("there are sixteen slots");

/// Gradients are rounded to multiples of one over this, so that many cells have the same one and
/// share a computed rate of spread.
const SLOPE_STEPS: f32 = 128.0;

/// The cover in percent and the height in metres that timber fuels are given where a survey has no
/// canopy. It is an average conifer forest of the American West.
const TYPICAL_CANOPY: (u8, f32) = (50, 18.0);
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

/// The ground of a cell that burns as a standard fuel model, or with `None` does not burn.
fn wild_ground(fuel: Option<FuelModel>, canopy: Option<Canopy>, gradient: Vec2) -> Ground {
    let Some(fuel) = fuel else { return Ground::default() };
    let (cover_percent, height_metres) = match canopy {
        Some(canopy) => (canopy.cover_percent, f32::from(canopy.height_decimetres) / 10.0),
        None if cover_of_fuel(fuel.code()) == Cover::Forest => TYPICAL_CANOPY,
        None => (0, 0.0),
    };
    let gradient = (gradient * SLOPE_STEPS).round() / SLOPE_STEPS;
    Ground::wild(fuel, gradient).under_canopy(cover_percent, height_metres)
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
        let Some(mut sampler) = self.0.blueprint().sampler() else {
            let materials = chunk.materials();
            return cells
                .for_each(|cell| put(cell, Ground::sloped(materials[cell], chunk.gradient(cell))));
        };
        // A fuel model stands for the trees and bushes as well as what lies under them.
        let built = chunk.thing_materials(|it| !it.kind.is_tree() && it.kind != ThingKind::Bush);
        let has_small_cells = sampler.cell_metres().min_element() < SMALL_CELL_METRES;
        let mut surveyed = |cell: usize| sampler.fuel_and_canopy(key.cell(cell), Borders::Natural);
        let mut quads = [None; TILE_CELLS];
        for cell in cells {
            let quad = (cell_corner(cell) / QUAD_METRES).floor() * QUAD_METRES + QUAD_METRES / 2.0;
            let middle = quad.y as usize * TILE_SIDE + quad.x as usize;
            let (code, canopy) = *quads[middle].get_or_insert_with(|| surveyed(middle));
            let (cover, gradient) = (chunk.cover_of(cell), chunk.gradient(cell));
            let ground = match built[cell] {
                Some(material) => Ground::sloped(material, gradient),
                // The level has painted this cell, which replaces the survey's trees too.
                None if cover != cover_of_fuel(code) => {
                    wild_ground(painted_fuel(cover), None, gradient)
                }
                None => {
                    let (code, canopy) =
                        if has_small_cells { surveyed(cell) } else { (code, canopy) };
                    wild_ground(FuelModel::from_code(code), canopy, gradient)
                }
            };
            put(cell, ground);
        }
    }
}

/// Fills in the coarse cells of a region. A cell's slope is taken between the heights two cells
/// away on either side, which smooths it.
fn read_region(sampler: &mut Sampler, key: RegionKey, ground: &mut [Ground; TILE_CELLS]) {
    const MARGIN: usize = 2;
    const SIDE: usize = TILE_SIDE + 2 * MARGIN;
    let (first, metres) = (place_of(key.middle(0)), COARSE_METRES as f64);
    let place =
        |n: usize| first + (dvec2((n % SIDE) as f64, (n / SIDE) as f64) - MARGIN as f64) * metres;
    let heights: Vec<f64> =
        (0..SIDE * SIDE).map(|n| sampler.bilinear_sample(Layer::Fine, place(n)).0).collect();
    for (cell, slot) in ground.iter_mut().enumerate() {
        let at = (cell / TILE_SIDE + MARGIN) * SIDE + cell % TILE_SIDE + MARGIN;
        let rise = [MARGIN, MARGIN * SIDE].map(|away| heights[at + away] - heights[at - away]);
        let gradient = DVec2::from(rise) / (2.0 * MARGIN as f64 * metres);
        let (code, canopy) = sampler.fuel_and_canopy(key.middle(cell), Borders::Surveyed);
        *slot = wild_ground(FuelModel::from_code(code), canopy, gradient.as_vec2());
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
        if let Some(mut sampler) = self.0.blueprint().sampler() {
            read_region(&mut sampler, key, ground);
        }
    }
}
