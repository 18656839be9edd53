//! One tile's step, a row at a time, in loops that compile to vector instructions.
//!
//! The same source is built twice: for AVX2, chosen at run time, and for the baseline of any CPU.

use super::material::SLOTS;
use super::rules::{Glow, NEIGHBOURS, Rules, Substance, Tables};
use super::step::Stepped;
use super::tile::{Block, Planes, Tile};
use super::{TILE_CELLS, TILE_SIDE};

/// A tile with a border of one cell from its neighbours, rounded up to whole vectors.
const STRIDE: usize = TILE_SIDE + 2;
const PADDED: usize = (STRIDE * STRIDE).next_multiple_of(16);

pub(super) fn step_tile(
    tile: &Tile,
    block: &Block,
    tables: &Tables,
    rules: &Rules,
    next: &mut Planes,
) -> Stepped {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[expect(unsafe_code, reason = "calling AVX2 code needs the check above")]
        // SAFETY: the CPU has AVX2, which is all that the function requires.
        return unsafe { avx2::step_tile(tile, block, tables, rules, next) };
    }
    step_tile_portable(tile, block, tables, rules, next)
}

pub(super) fn step_tile_portable(
    tile: &Tile,
    block: &Block,
    tables: &Tables,
    rules: &Rules,
    next: &mut Planes,
) -> Stepped {
    step_rows(tile, block, tables, rules, next, |table, slots, values| {
        for (value, slot) in values.iter_mut().zip(slots) {
            *value = table[usize::from(*slot) % SLOTS];
        }
    })
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::{_mm_shuffle_epi8, _mm_unpackhi_epi8, _mm_unpacklo_epi8};

    use bytemuck::cast;

    use super::{Block, Planes, Rules, Stepped, Tables, Tile};

    #[target_feature(enable = "avx2")]
    pub fn step_tile(
        tile: &Tile,
        block: &Block,
        tables: &Tables,
        rules: &Rules,
        next: &mut Planes,
    ) -> Stepped {
        super::step_rows(tile, block, tables, rules, next, |table, slots, values| {
            let low_bytes = cast(table.map(|entry| entry as u8));
            let high_bytes = cast(table.map(|entry| (entry >> 8) as u8));
            for (values, slots) in
                values.as_chunks_mut::<16>().0.iter_mut().zip(slots.as_chunks::<16>().0)
            {
                let low = _mm_shuffle_epi8(low_bytes, cast(*slots));
                let high = _mm_shuffle_epi8(high_bytes, cast(*slots));
                *values = cast([_mm_unpacklo_epi8(low, high), _mm_unpackhi_epi8(low, high)]);
            }
        })
    }
}

/// One plane of the middle tile, with its border. `cold` stands in for a tile that is absent.
#[inline(always)]
fn pad<'a, T: Copy + Default>(
    block: &Block<'a>,
    cold: &'a [T; TILE_CELLS],
    plane: impl Fn(&'a Tile) -> &'a [T; TILE_CELLS],
) -> [T; PADDED] {
    const LAST: usize = TILE_SIDE - 1;
    let planes = block.map(|tile| tile.map_or(cold, &plane));
    let mut padded = [T::default(); PADDED];
    let mut copy_row = |first_tile: usize, from: usize, to: usize| {
        let (from, line) = (from * TILE_SIDE, &mut padded[to * STRIDE..][..STRIDE]);
        line[0] = planes[first_tile][from + LAST];
        line[1..=TILE_SIDE].copy_from_slice(&planes[first_tile + 1][from..from + TILE_SIDE]);
        line[STRIDE - 1] = planes[first_tile + 2][from];
    };
    copy_row(0, LAST, 0);
    (0..TILE_SIDE).for_each(|row| copy_row(3, row, row + 1));
    copy_row(6, 0, STRIDE - 1);
    padded
}

#[inline(always)]
fn step_rows(
    tile: &Tile,
    block: &Block,
    tables: &Tables,
    rules: &Rules,
    next: &mut Planes,
    look_up: impl Fn(&[u16; SLOTS], &[u8], &mut [u16]),
) -> Stepped {
    let rules = *rules;
    let heat = pad(block, &[0; _], |tile| &tile.planes.heat);
    let lean_x = pad(block, &[0; _], |tile| &tile.bed.lean_x);
    let lean_z = pad(block, &[0; _], |tile| &tile.bed.lean_z);
    let mut warming = [0; PADDED];
    look_up(&tables.warming, &pad(block, &[0; _], |tile| &tile.bed.material), &mut warming);

    let [mut temperature, mut uphill_x, mut uphill_z] = [[0; PADDED]; 3];
    for at in 0..PADDED {
        let glow = Glow::new(heat[at], warming[at], lean_x[at], lean_z[at]);
        (temperature[at], uphill_x[at], uphill_z[at]) =
            (glow.temperature, glow.uphill_x, glow.uphill_z);
    }
    let glow = |at: usize| Glow {
        temperature: temperature[at],
        uphill_x: uphill_x[at],
        uphill_z: uphill_z[at],
    };

    // The border's own results are worked out too and thrown away: one long loop is the fastest.
    let mut conducted = [0; PADDED];
    for at in STRIDE + 1..STRIDE * (STRIDE - 1) + 1 {
        let own = glow(at);
        let (mut given, mut taken) = (0u16, 0u16);
        // Written out, since the compiler vectorises only innermost loops.
        macro_rules! trade {
            ($($toward:literal)*) => {$(
                let (x, z) = NEIGHBOURS[$toward];
                let source = at.wrapping_sub((z * STRIDE as i16 + x) as usize);
                given = given.wrapping_add(rules.flow(own, $toward));
                taken = taken.wrapping_add(rules.flow(glow(source), $toward));
            )*};
        }
        trade!(0 1 2 3 4 5 6 7);
        conducted[at] = heat[at].wrapping_sub(given).saturating_add(taken);
    }

    let [mut flashpoint, mut burn_rate, mut full, mut own_warming] = [[0; TILE_CELLS]; 4];
    look_up(&tables.flashpoint, &tile.bed.material, &mut flashpoint);
    look_up(&tables.burn_rate, &tile.bed.material, &mut burn_rate);
    look_up(&tables.fuel, &tile.bed.material, &mut full);
    look_up(&tables.warming, &tile.bed.material, &mut own_warming);

    let old = &*tile.planes;
    for (z, row) in next.heat.as_chunks_mut::<TILE_SIDE>().0.iter_mut().enumerate() {
        row.copy_from_slice(&conducted[(z + 1) * STRIDE + 1..][..TILE_SIDE]);
    }
    let mut caught = 0u16;
    for at in 0..TILE_CELLS {
        let substance = Substance {
            warming: own_warming[at],
            flashpoint: flashpoint[at],
            burn_rate: burn_rate[at],
            fuel: full[at],
        };
        let fuel = old.fuel[at];
        [next.heat[at], next.fuel[at], next.moisture[at]] =
            rules.react(substance, [next.heat[at], fuel, old.moisture[at]]);
        caught = caught.wrapping_add(u16::from((fuel == substance.fuel) & (next.fuel[at] < fuel)));
    }
    Stepped { reach: next.reach(), caught }
}
