//! One step of the water: it runs downhill, soaks in, wets the fuel, and dries.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::wet_cells::{MUDDY, Soil, TICKS_PER_STEP, WetCell};
use crate::fire::{Cell, FireField, TILE_CELLS};
use crate::frame::{Patch, Wetness};
use crate::rng::Stream;
use crate::sim::{Level, Tick};
use crate::world::{Chunk, ChunkKey, ChunkStore, Cover, DUG, cell_corner, is_house_material};

/// Depths are in tenths of a millimetre.
const STEPS_PER_METRE: f32 = 10_000.0;
const TRENCH: i32 = 1500;
/// This much clings where it is.
const FILM: u32 = 8;
/// Soil takes up this much in a step until it is sodden, and one from then on.
const SOAKING: u16 = 5;
const SODDEN: u16 = 180;
/// Each so many kelvin dry off one more in a step.
const KELVIN_PER_DRYING: u16 = 12;
/// Mud loses one in so many steps, and so lasts about two minutes.
const STEPS_PER_DRYING: u64 = 6;
/// Fuel that lies in water is made this wet, which is a third of what spraying does.
const DAMP_FUEL: u16 = 6000;

/// Neighbouring cells are nearly always in one chunk, so it keeps the last.
struct Land<'a>(&'a ChunkStore, Option<(ChunkKey, Arc<Chunk>)>);

impl Land<'_> {
    /// The height of a cell's bed, and its cover. Water does not enter a house.
    fn bed(&mut self, field: &FireField, cell: Cell) -> Option<(i32, Cover)> {
        let (key, index) = ChunkKey::locate(cell);
        self.1.take_if(|(known, _)| *known != key);
        let (_, chunk) = self.1.get_or_insert_with(|| (key, self.0.chunk(key)));
        let material = field.tile(key).map(|tile| tile.cell(index).material);
        let height = (chunk.height(cell_corner(index) + 0.5) * STEPS_PER_METRE) as i32;
        (!material.is_some_and(is_house_material))
            .then(|| (height - TRENCH * i32::from(material == Some(DUG)), chunk.cover_of(index)))
    }
}

/// Moves water to lower neighbours, and neither makes nor loses any.
fn run_downhill(soil: &mut Soil, land: &mut Land, field: &FireField) {
    let mut moves = Vec::new();
    // All of it reads the old depths, so no direction is favoured.
    for (cell, wet) in soil.cells.iter().filter(|(_, wet)| wet.water > FILM) {
        let Some((bed, _)) = land.bed(field, *cell) else { continue };
        let sides = [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(x, z)| cell.offset(x, z));
        let falls = sides.map(|side| {
            let depth = soil.cells.get(&side).map_or(0, |wet| i64::from(wet.water));
            land.bed(field, side).map_or(0, |(other, _)| {
                (i64::from(bed - other) + i64::from(wet.water) - depth).max(0)
            })
        });
        let total: i64 = falls.iter().sum();
        let leaving = (total / 5).min(i64::from(wet.water - FILM) * 2 / 3);
        let shares = sides
            .into_iter()
            .zip(falls)
            .map(|(side, fall)| (*cell, side, (leaving * fall / total.max(1)) as u32));
        moves.extend(shares.filter(|(.., depth)| *depth > 0));
    }
    for (from, to, depth) in moves {
        soil.cells.entry(from).and_modify(|wet| wet.water -= depth);
        soil.cells.entry(to).or_default().water += depth;
    }
}

pub(super) fn step(
    level: Res<Level>,
    tick: Res<Tick>,
    mut soil: ResMut<Soil>,
    mut field: ResMut<FireField>,
) {
    let mut land = Land(&level.store, None);
    run_downhill(&mut soil, &mut land, &field);
    let Soil { cells, map, hash } = soil.into_inner();
    let is_drying = (tick.0 / TICKS_PER_STEP).is_multiple_of(STEPS_PER_DRYING);
    let (mut patches, mut sum) = (BTreeMap::<ChunkKey, Patch>::new(), Stream::default());
    cells.retain(|cell, wet| {
        if wet.water > 0 || is_drying {
            let cover = land.bed(&field, *cell).map(|(_, cover)| cover);
            settle(wet, cover, &mut field, *cell);
        }
        let (key, index) = ChunkKey::locate(*cell);
        patches.entry(key).or_insert([0; TILE_CELLS])[index] =
            Wetness::new(wet.water, wet.soaked >= MUDDY, wet.track).0;
        sum = sum.with(u64::from(wet.water) << 32 | u64::from(wet.soaked) << 16 | index as u64);
        wet.water > 0 || wet.soaked > 0
    });
    *hash = sum.to_bits();
    for (key, patch) in patches {
        if patch != *map.cells(key) {
            map.set(key, patch);
        }
    }
}

fn settle(wet: &mut WetCell, cover: Option<Cover>, field: &mut FireField, cell: Cell) {
    let (key, index) = ChunkKey::locate(cell);
    let state = field.tile(key).map(|tile| tile.cell(index));
    let drying = 1 + state.map_or(0, |state| state.kelvin / KELVIN_PER_DRYING);
    if wet.water > FILM && state.is_none_or(|state| state.fuel > 0 && state.moisture < DAMP_FUEL) {
        field.add_water(cell, DAMP_FUEL / 2);
    }
    if wet.water == 0 {
        wet.soaked = wet.soaked.saturating_sub(drying + (drying - 1) * STEPS_PER_DRYING as u16);
    }
    let taken = match cover {
        // It has run into a pond, or down a roof.
        None | Some(Cover::Water) => return wet.water = 0,
        Some(Cover::Rock | Cover::Cobbles) => 0,
        Some(_) => u32::from(SOAKING.min(SODDEN.saturating_sub(wet.soaked))).min(wet.water) as u16,
    };
    wet.water = wet.water.saturating_sub(taken.max(drying).into());
    wet.soaked += taken;
    wet.track.take_if(|_| wet.soaked < MUDDY);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Scenario;
    use crate::world::Fuel;

    /// A world with a hill of grass, and nothing else.
    fn hillside() -> World {
        let text = "home_village = false\npaint = [{ points = [[0, 0]], width = 200, cover = 'grass' }]
            sculpt = [{ points = [[0, 0]], width = 200, level = 2 }, { points = [[0, 0]], width = 90, raise = 9 }]";
        let scenario = Scenario::parse("hill", text).unwrap();
        let (store, mut world) = (scenario.store(), World::new());
        let fuel = Fuel(Arc::clone(&store));
        world.insert_resource(FireField::with_materials(fuel, scenario.wildfire.materials()));
        world.insert_resource(Level { store });
        world.init_resource::<Soil>();
        world.init_resource::<Tick>();
        world
    }

    #[test]
    fn running_water_is_conserved_however_wide_or_deep_it_lies() {
        let (world, mut soil) = (hillside(), Soil::default());
        let cells: Vec<Cell> = Cell::default().disc(40).collect();
        cells.iter().for_each(|cell| soil.pour(*cell, 200));
        (0..3).for_each(|_| soil.pour(Cell::new(20, 0), 50_000));
        let mut land = Land(&world.resource::<Level>().store, None);
        (0..8).for_each(|_| run_downhill(&mut soil, &mut land, world.resource()));
        let left: u32 = soil.cells.values().map(|wet| wet.water).sum();
        assert!(cells.len() > 5000 && soil.cells.len() > cells.len());
        assert_eq!(left as usize, 200 * cells.len() + 150_000);
    }

    #[test]
    fn the_wet_cells_are_bounded_by_the_flow_of_the_nozzle() {
        const POURED: u16 = 8;
        let (mut world, mut counts) = (hillside(), Vec::new());
        for n in 0..120 {
            // Always on dry ground, which wets the most.
            world.resource_mut::<Soil>().pour(Cell::new(n % 12 * 5 - 30, n / 12 * 5 - 25), POURED);
            world.resource_mut::<Tick>().0 += TICKS_PER_STEP;
            world.run_system_cached(step).unwrap();
            counts.push(world.resource::<Soil>().cells.len());
        }
        // Each unit of water keeps a cell wet for one step, and damp for so many more.
        let bound = usize::from(POURED) * (1 + STEPS_PER_DRYING as usize);
        assert!(counts[119] > 20 && counts.iter().all(|count| *count <= bound), "{counts:?}");
    }
}
