//! Steps one tile fast, in loops that compile to vector instructions. It gives the same bits as
//! [`scalar`](super::scalar), which is the one to read first.
//!
//! The tile is copied into arrays with a border of one cell from its neighbours, so that no loop
//! needs a branch at an edge. Each part of the step is then one pass over whole arrays. The same
//! source is built twice: for AVX2, which is chosen at run time, and for the baseline of any CPU.

use super::rules::{Emission, MaterialRow, NEIGHBOURS};
use super::tile::{StepInput, StepOutcome, Tile, TileState};
use crate::fire::material::SLOTS;
use crate::fire::{TILE_CELLS, TILE_SIDE};

/// The cells in one row of a tile with its border.
const STRIDE: usize = TILE_SIDE + 2;
/// The cells in a tile with its border, rounded up to whole vectors.
const PADDED: usize = (STRIDE * STRIDE).next_multiple_of(16);

pub(crate) fn step_tile(input: &StepInput, next: &mut TileState) -> StepOutcome {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[expect(unsafe_code, reason = "calling AVX2 code needs the check above")]
        // SAFETY: the CPU has AVX2, which is all that the function requires.
        return unsafe { step_tile_avx2(input, next) };
    }
    step_tile_portable(input, next)
}

pub(crate) fn step_tile_portable(input: &StepInput, next: &mut TileState) -> StepOutcome {
    step_rows(input, next, |table, slots, values| {
        for (value, slot) in values.iter_mut().zip(slots) {
            *value = table[usize::from(*slot) % SLOTS];
        }
    })
}

/// It looks up sixteen materials at once, with one byte shuffle for each half of a `u16`.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn step_tile_avx2(input: &StepInput, next: &mut TileState) -> StepOutcome {
    use std::arch::x86_64::{_mm_shuffle_epi8, _mm_unpackhi_epi8, _mm_unpacklo_epi8};

    use bytemuck::cast;

    step_rows(input, next, |table, slots, values| {
        let low_bytes = cast(table.map(|entry| entry as u8));
        let high_bytes = cast(table.map(|entry| (entry >> 8) as u8));
        let (values, slots) = (values.as_chunks_mut::<16>().0, slots.as_chunks::<16>().0);
        for (values, slots) in values.iter_mut().zip(slots) {
            let low = _mm_shuffle_epi8(low_bytes, cast(*slots));
            let high = _mm_shuffle_epi8(high_bytes, cast(*slots));
            *values = cast([_mm_unpacklo_epi8(low, high), _mm_unpackhi_epi8(low, high)]);
        }
    })
}

/// Copies one array of the middle tile, with its border. `cold` stands in for a tile that is absent.
#[inline(always)]
fn pad<'a, T: Copy + Default>(
    neighbourhood: &[Option<&'a Tile>; 9],
    cold: &'a [T; TILE_CELLS],
    array: impl Fn(&'a Tile) -> &'a [T; TILE_CELLS],
) -> [T; PADDED] {
    const LAST: usize = TILE_SIDE - 1;
    let arrays = neighbourhood.map(|tile| tile.map_or(cold, &array));
    let mut padded = [T::default(); PADDED];
    let mut copy_row = |first_tile: usize, from: usize, to: usize| {
        let (from, line) = (from * TILE_SIDE, &mut padded[to * STRIDE..][..STRIDE]);
        line[0] = arrays[first_tile][from + LAST];
        line[1..=TILE_SIDE].copy_from_slice(&arrays[first_tile + 1][from..from + TILE_SIDE]);
        line[STRIDE - 1] = arrays[first_tile + 2][from];
    };
    copy_row(0, LAST, 0);
    (0..TILE_SIDE).for_each(|row| copy_row(3, row, row + 1));
    copy_row(6, 0, STRIDE - 1);
    padded
}

/// The whole step. `look_up` writes a table's entry for each material of a list.
#[inline(always)]
fn step_rows(
    input: &StepInput,
    next: &mut TileState,
    look_up: impl Fn(&[u16; SLOTS], &[u8], &mut [u16]),
) -> StepOutcome {
    let StepInput { tile, ref neighbourhood, tables, rules } = *input;
    let heat = pad(neighbourhood, &[0; _], |tile| &tile.state.heat);
    let bias_x = pad(neighbourhood, &[0; _], |tile| &tile.ground.bias_x);
    let bias_z = pad(neighbourhood, &[0; _], |tile| &tile.ground.bias_z);
    let mut inverse_capacity = [0; PADDED];
    look_up(
        &tables.inverse_capacity,
        &pad(neighbourhood, &[0; _], |tile| &tile.ground.material),
        &mut inverse_capacity,
    );

    let [mut temperature, mut uphill_x, mut uphill_z] = [[0; PADDED]; 3];
    for at in 0..PADDED {
        let emission = Emission::new(heat[at], inverse_capacity[at], bias_x[at], bias_z[at]);
        (temperature[at], uphill_x[at], uphill_z[at]) =
            (emission.temperature, emission.uphill_x, emission.uphill_z);
    }
    let emission = |at: usize| Emission {
        temperature: temperature[at],
        uphill_x: uphill_x[at],
        uphill_z: uphill_z[at],
    };

    // The border's own results are worked out too and thrown away: one long loop is the fastest.
    let mut conducted = [0; PADDED];
    for at in STRIDE + 1..STRIDE * (STRIDE - 1) + 1 {
        let own = emission(at);
        let (mut given, mut taken) = (0u16, 0u16);
        // The loop over the neighbours is unrolled, since the compiler vectorises only innermost loops.
        macro_rules! trade {
            ($($toward:literal)*) => {$(
                let (x, z) = NEIGHBOURS[$toward];
                let source = at.wrapping_sub((z * STRIDE as i16 + x) as usize);
                given = given.wrapping_add(rules.flow(own, $toward));
                taken = taken.wrapping_add(rules.flow(emission(source), $toward));
            )*};
        }
        trade!(0 1 2 3 4 5 6 7);
        conducted[at] = heat[at].wrapping_sub(given).saturating_add(taken);
    }

    let [mut flashpoint, mut burn_rate, mut full, mut own_inverse_capacity] = [[0; TILE_CELLS]; 4];
    look_up(&tables.flashpoint, &tile.ground.material, &mut flashpoint);
    look_up(&tables.burn_rate, &tile.ground.material, &mut burn_rate);
    look_up(&tables.fuel, &tile.ground.material, &mut full);
    look_up(&tables.inverse_capacity, &tile.ground.material, &mut own_inverse_capacity);

    let old = &*tile.state;
    for (z, row) in next.heat.as_chunks_mut::<TILE_SIDE>().0.iter_mut().enumerate() {
        row.copy_from_slice(&conducted[(z + 1) * STRIDE + 1..][..TILE_SIDE]);
    }
    let mut caught = 0u16;
    for at in 0..TILE_CELLS {
        let material = MaterialRow {
            inverse_capacity: own_inverse_capacity[at],
            flashpoint: flashpoint[at],
            burn_rate: burn_rate[at],
            fuel: full[at],
        };
        let fuel = old.fuel[at];
        [next.heat[at], next.fuel[at], next.moisture[at]] =
            rules.react(material, [next.heat[at], fuel, old.moisture[at]]);
        caught = caught.wrapping_add(u16::from((fuel == material.fuel) & (next.fuel[at] < fuel)));
    }
    StepOutcome { reach: next.reach(), caught }
}
