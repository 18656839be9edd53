//! One tile's step, a cell at a time: the plain twin of [`simd`](super::simd).

use super::rules::{Glow, NEIGHBOURS, Rules, Tables};
use super::step::Stepped;
use super::tile::{Block, Planes, Tile};
use super::{TILE_CELLS, TILE_SIDE};

const SIDE: i16 = TILE_SIDE as i16;

pub(super) fn step_tile(
    tile: &Tile,
    block: &Block,
    tables: &Tables,
    rules: &Rules,
    next: &mut Planes,
) -> Stepped {
    let old = &tile.planes;
    let mut caught = 0;
    for index in 0..TILE_CELLS {
        let substance = tables.substance(tile.bed.material[index]);
        let (fuel, moisture) = (old.fuel[index], old.moisture[index]);
        let heat = conduct(old.heat[index], index, block, tables, rules);
        [next.heat[index], next.fuel[index], next.moisture[index]] =
            rules.react(substance, [heat, fuel, moisture]);
        caught += u16::from(fuel == substance.fuel && next.fuel[index] < fuel);
    }
    Stepped { reach: next.reach(), caught }
}

/// The heat of the cell at `index` in the middle tile, after trading with its neighbours.
pub(super) fn conduct(
    heat: u16,
    index: usize,
    block: &Block,
    tables: &Tables,
    rules: &Rules,
) -> u16 {
    let (x, z) = (index as i16 % SIDE, index as i16 / SIDE);
    let own = glow(block, tables, x, z);
    let (mut given, mut taken) = (0u16, 0u16);
    for (toward, (dx, dz)) in NEIGHBOURS.into_iter().enumerate() {
        given += rules.flow(own, toward);
        taken += rules.flow(glow(block, tables, x - dx, z - dz), toward);
    }
    (heat - given).saturating_add(taken)
}

fn glow(block: &Block, tables: &Tables, x: i16, z: i16) -> Glow {
    let slot = (z.div_euclid(SIDE) + 1) * 3 + x.div_euclid(SIDE) + 1;
    let index = (z.rem_euclid(SIDE) * SIDE + x.rem_euclid(SIDE)) as usize;
    block[slot as usize].map_or_else(Glow::default, |Tile { planes, bed }| {
        let warming = tables.substance(bed.material[index]).warming;
        Glow::new(planes.heat[index], warming, bed.lean_x[index], bed.lean_z[index])
    })
}
