//! The world as the fire sees it.

use std::sync::Arc;

use bevy::math::{DVec2, Vec2, dvec2, vec2};

use super::landscape::{Canopy, Layer, Sampler, cover_of_fuel, painted_fuel};
use super::map::place_of;
use super::{Chunk, ChunkKey, ChunkStore, Cover, QUAD_METRES, Thing, ThingKind, cell_corner};
use crate::fire::{COARSE_METRES, Cell, FuelModel, Ground, MaterialId, RegionKey};
use crate::fire::{TILE_CELLS, TILE_SIDE, Terrain};

/// Ground that the shovel has cleared. It burns no more than bare ground, but looks different.
pub const DUG: MaterialId = MaterialId::new(7).expect("there are sixteen slots");

/// Slopes are rounded to this many steps, so that many cells share the work of one.
const SLOPE_STEPS: f32 = 128.0;

/// Where a survey says nothing of the trees, timber fuels have this cover in percent, and this height
/// in metres. It is a middling conifer forest of the American West.
const TYPICAL_CANOPY: (u8, f32) = (50, 18.0);
/// In a survey with smaller cells than this, a path could fall between the middles of quads.
const SMALL_CELL_METRES: f64 = 2.0 * QUAD_METRES as f64;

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
        let built = self.built(|_| true);
        std::array::from_fn(|cell| built[cell].unwrap_or(self.cover_of(cell).material()))
    }

    /// The material of what stands on each cell, of the things that `counts`.
    fn built(&self, counts: fn(&Thing) -> bool) -> [Option<MaterialId>; TILE_CELLS] {
        let mut materials = [None; TILE_CELLS];
        // Where things overlap, bare ground gives way to what is built on it.
        for burns in [false, true] {
            for thing in
                self.things_and_guests().filter(|thing| thing.burns() == burns && counts(thing))
            {
                if let Some(material) = thing.traits.material {
                    thing.cells().for_each(|cell| materials[cell] = Some(material));
                }
            }
        }
        materials
    }

    fn gradient(&self, cell: usize) -> Vec2 {
        let corner = cell_corner(cell);
        vec2(self.height(corner + Vec2::X), self.height(corner + Vec2::Y)) - self.height(corner)
    }
}

fn wild(fuel: Option<FuelModel>, canopy: Option<Canopy>, gradient: Vec2) -> Ground {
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
    fn of(
        &self,
        key: ChunkKey,
        cells: impl Iterator<Item = usize>,
        mut put: impl FnMut(usize, Ground),
    ) {
        let chunk = self.0.chunk(key);
        let Some(mut real) = self.0.blueprint().sampler() else {
            let materials = chunk.materials();
            return cells
                .for_each(|cell| put(cell, Ground::sloped(materials[cell], chunk.gradient(cell))));
        };
        // A fuel model stands for the trees and bushes as well as what lies under them.
        let built = chunk.built(|thing| !thing.kind.is_tree() && thing.kind != ThingKind::Bush);
        let has_small_cells = real.cell_metres().min_element() < SMALL_CELL_METRES;
        let mut surveyed = |cell: usize| (real.fuel(key.cell(cell)), real.canopy(key.cell(cell)));
        let mut quads = [None; TILE_CELLS];
        for cell in cells {
            let quad = (cell_corner(cell) / QUAD_METRES).floor() * QUAD_METRES + QUAD_METRES / 2.0;
            let middle = quad.y as usize * TILE_SIDE + quad.x as usize;
            let (code, canopy) = *quads[middle].get_or_insert_with(|| surveyed(middle));
            let (cover, gradient) = (chunk.cover_of(cell), chunk.gradient(cell));
            let ground = match built[cell] {
                Some(material) => Ground::sloped(material, gradient),
                // What a level paints has cleared the survey's trees, or planted its own.
                None if cover != cover_of_fuel(code) => wild(painted_fuel(cover), None, gradient),
                None => {
                    let (code, canopy) =
                        if has_small_cells { surveyed(cell) } else { (code, canopy) };
                    wild(FuelModel::from_code(code), canopy, gradient)
                }
            };
            put(cell, ground);
        }
    }
}

/// Each coarse cell's fuel, and its slope between the heights two cells away on either side.
fn survey_region(real: &mut Sampler, key: RegionKey, ground: &mut [Ground; TILE_CELLS]) {
    const MARGIN: usize = 2;
    const SIDE: usize = TILE_SIDE + 2 * MARGIN;
    let (first, metres) = (place_of(key.middle(0)), COARSE_METRES as f64);
    let place =
        |n: usize| first + (dvec2((n % SIDE) as f64, (n / SIDE) as f64) - MARGIN as f64) * metres;
    let heights: Vec<f64> = (0..SIDE * SIDE).map(|n| real.rough(Layer::Fine, place(n)).0).collect();
    for (cell, slot) in ground.iter_mut().enumerate() {
        let at = (cell / TILE_SIDE + MARGIN) * SIDE + cell % TILE_SIDE + MARGIN;
        let rise = [MARGIN, MARGIN * SIDE].map(|away| heights[at + away] - heights[at - away]);
        let gradient = DVec2::from(rise) / (2.0 * MARGIN as f64 * metres);
        let (code, canopy) = real.surveyed_fuel(key.middle(cell));
        *slot = wild(FuelModel::from_code(code), canopy, gradient.as_vec2());
    }
}

impl Terrain for Fuel {
    fn ground(&self, cell: Cell) -> Ground {
        let ((key, index), mut found) = (ChunkKey::locate(cell), Ground::default());
        self.of(key, [index].into_iter(), |_, ground| found = ground);
        found
    }

    fn tile(&self, key: ChunkKey, ground: &mut [Ground; TILE_CELLS]) {
        self.of(key, 0..TILE_CELLS, |cell, found| ground[cell] = found);
    }

    fn may_be_coarse(&self, key: ChunkKey) -> bool {
        !self.0.blueprint().changes(key)
    }

    fn has_narrow_barrier(&self, key: ChunkKey) -> bool {
        self.0.blueprint().sampler().is_some_and(|mut real| real.has_narrow_barrier(key))
    }

    fn region(&self, key: RegionKey, ground: &mut [Ground; TILE_CELLS]) {
        self.0
            .blueprint()
            .sampler()
            .into_iter()
            .for_each(|mut real| survey_region(&mut real, key, ground));
    }
}
