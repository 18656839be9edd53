//! One step of the water: it runs downhill, soaks in, wets the fuel, and dries.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::plots::{MUDDY, Plot, Soil, TICKS_PER_STEP};
use crate::fire::{Cell, FireField, TILE_CELLS};
use crate::rng::Stream;
use crate::sim::{Level, Patch, Tick, Wetness};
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
    for (cell, plot) in soil.plots.iter().filter(|(_, plot)| plot.water > FILM) {
        let Some((bed, _)) = land.bed(field, *cell) else { continue };
        let sides = [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(x, z)| cell.offset(x, z));
        let falls = sides.map(|side| {
            let depth = soil.plots.get(&side).map_or(0, |plot| i64::from(plot.water));
            land.bed(field, side).map_or(0, |(other, _)| {
                (i64::from(bed - other) + i64::from(plot.water) - depth).max(0)
            })
        });
        let total: i64 = falls.iter().sum();
        let leaving = (total / 5).min(i64::from(plot.water - FILM) * 2 / 3);
        let shares = sides
            .into_iter()
            .zip(falls)
            .map(|(side, fall)| (*cell, side, (leaving * fall / total.max(1)) as u32));
        moves.extend(shares.filter(|(.., depth)| *depth > 0));
    }
    for (from, to, depth) in moves {
        soil.plots.entry(from).and_modify(|plot| plot.water -= depth);
        soil.plots.entry(to).or_default().water += depth;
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
    let Soil { plots, map, hash } = soil.into_inner();
    let is_drying = (tick.0 / TICKS_PER_STEP).is_multiple_of(STEPS_PER_DRYING);
    let (mut patches, mut sum) = (BTreeMap::<ChunkKey, Patch>::new(), Stream::default());
    plots.retain(|cell, plot| {
        if plot.water > 0 || is_drying {
            let cover = land.bed(&field, *cell).map(|(_, cover)| cover);
            settle(plot, cover, &mut field, *cell);
        }
        let (key, index) = ChunkKey::locate(*cell);
        patches.entry(key).or_insert([0; TILE_CELLS])[index] =
            Wetness::new(plot.water, plot.soaked >= MUDDY, plot.track).0;
        sum = sum.with(u64::from(plot.water) << 32 | u64::from(plot.soaked) << 16 | index as u64);
        plot.water > 0 || plot.soaked > 0
    });
    *hash = sum.to_bits();
    for (key, patch) in patches {
        if patch != *map.cells(key) {
            map.set(key, patch);
        }
    }
}

fn settle(plot: &mut Plot, cover: Option<Cover>, field: &mut FireField, cell: Cell) {
    let (key, index) = ChunkKey::locate(cell);
    let state = field.tile(key).map(|tile| tile.cell(index));
    let drying = 1 + state.map_or(0, |state| state.kelvin / KELVIN_PER_DRYING);
    if plot.water > FILM && state.is_none_or(|state| state.fuel > 0 && state.moisture < DAMP_FUEL) {
        field.add_water(cell, DAMP_FUEL / 2);
    }
    if plot.water == 0 {
        plot.soaked = plot.soaked.saturating_sub(drying + (drying - 1) * STEPS_PER_DRYING as u16);
    }
    let taken = match cover {
        // It has run into a pond, or down a roof.
        None | Some(Cover::Water) => return plot.water = 0,
        Some(Cover::Rock | Cover::Cobbles) => 0,
        Some(_) => {
            u32::from(SOAKING.min(SODDEN.saturating_sub(plot.soaked))).min(plot.water) as u16
        }
    };
    plot.water = plot.water.saturating_sub(taken.max(drying).into());
    plot.soaked += taken;
    plot.track.take_if(|_| plot.soaked < MUDDY);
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
        world.insert_resource(FireField::with_materials(fuel, scenario.materials()));
        world.insert_resource(Level { scenario, store });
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
        let left: u32 = soil.plots.values().map(|plot| plot.water).sum();
        assert!(cells.len() > 5000 && soil.plots.len() > cells.len());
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
            counts.push(world.resource::<Soil>().plots.len());
        }
        // Each unit of water keeps a cell wet for one step, and damp for so many more.
        let bound = usize::from(POURED) * (1 + STEPS_PER_DRYING as usize);
        assert!(counts[119] > 20 && counts.iter().all(|count| *count <= bound), "{counts:?}");
    }
}
