//! Steps one tile in the plainest way, a cell at a time. Read this file to learn what a step does.
//! [`simd`](super::simd) is its fast twin, and is tested to give the same bits.
//!
//! Each cell first conducts: it gives a share of its temperature to each of its eight neighbours,
//! and takes what they give it. Then it reacts: water boils off, fuel burns, and the cell cools.

use super::rules::{Emission, NEIGHBOURS};
use super::tile::{StepInput, StepOutcome, Tile, TileState};
use crate::fire::{TILE_CELLS, TILE_SIDE};

const SIDE: i16 = TILE_SIDE as i16;

pub(crate) fn step_tile(input: &StepInput, next: &mut TileState) -> StepOutcome {
    let Tile { state: old, ground } = input.tile;
    let mut caught = 0;
    for index in 0..TILE_CELLS {
        let material = input.tables.row(ground.material[index]);
        let (fuel, moisture) = (old.fuel[index], old.moisture[index]);
        let heat = conduct(input, index);
        [next.heat[index], next.fuel[index], next.moisture[index]] =
            input.rules.react(material, [heat, fuel, moisture]);
        // A cell has just caught if it had all of its fuel, and now has less.
        caught += u16::from(fuel == material.fuel && next.fuel[index] < fuel);
    }
    StepOutcome { reach: next.reach(), caught }
}

/// The heat of the tile's cell at `index`, after it has traded heat with its neighbours.
pub(crate) fn conduct(input: &StepInput, index: usize) -> u16 {
    let (x, z) = (index as i16 % SIDE, index as i16 / SIDE);
    let own = emission(input, x, z);
    let (mut given, mut taken) = (0u16, 0u16);
    for (toward, (dx, dz)) in NEIGHBOURS.into_iter().enumerate() {
        given += input.rules.flow(own, toward);
        // The neighbour on the opposite side sends its heat in the same direction, to this cell.
        taken += input.rules.flow(emission(input, x - dx, z - dz), toward);
    }
    (input.tile.state.heat[index] - given).saturating_add(taken)
}

/// What the cell at `x` and `z` gives off. It may lie just outside the tile, on a neighbouring one.
fn emission(input: &StepInput, x: i16, z: i16) -> Emission {
    let tile = (z.div_euclid(SIDE) + 1) * 3 + x.div_euclid(SIDE) + 1;
    let index = (z.rem_euclid(SIDE) * SIDE + x.rem_euclid(SIDE)) as usize;
    input.neighbourhood[tile as usize].map_or_else(Emission::default, |Tile { state, ground }| {
        let inverse_capacity = input.tables.row(ground.material[index]).inverse_capacity;
        Emission::new(
            state.heat[index],
            inverse_capacity,
            ground.bias_x[index],
            ground.bias_z[index],
        )
    })
}
