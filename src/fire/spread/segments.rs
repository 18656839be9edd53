//! [`Pace::time`] for many cells at once, in loops that compile to vector instructions.
//!
//! Vector units have no square root for integers, so the lanes are doubles. Every value in them is
//! a whole number under 2^53, or is floored to one, so they give the integers' bits.

use bevy::math::IVec2;

use super::conditions::{ONE, SLOPE_ONE};
use super::pace::Pace;

const LANES: usize = 8;

/// The cost, then x and z of each of the saving, the gradient and the vector.
type Block = [[i32; LANES]; 7];

/// Crossings that are waiting to be timed.
#[derive(Clone, Default)]
pub(super) struct Legs {
    blocks: Vec<Block>,
    count: usize,
    times: Vec<[f64; LANES]>,
}

/// Which of the two twins does the timing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fire) enum Lanes {
    One,
    Many,
}

impl Legs {
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn truncate(&mut self, count: usize) {
        self.count = count;
    }

    #[inline(always)]
    pub fn push(&mut self, pace: &Pace, along: IVec2) {
        if self.count == self.blocks.len() * LANES {
            self.blocks.push(Block::default());
            self.times.push([0.0; LANES]);
        }
        let Pace { cost, saving, gradient, .. } = *pace;
        let values = [cost, saving.x, saving.y, gradient.x, gradient.y, along.x, along.y];
        for (column, value) in self.blocks[self.count / LANES].iter_mut().zip(values) {
            column[self.count % LANES] = value;
        }
        self.count += 1;
    }

    /// The time of each, in the order in which they came. They are whole numbers, and small enough to add exactly.
    pub fn time(&mut self, lanes: Lanes) -> &[f64] {
        let blocks = &self.blocks[..self.count.div_ceil(LANES)];
        match lanes {
            Lanes::One => time_singly(blocks, &mut self.times),
            Lanes::Many => time_together(blocks, &mut self.times),
        }
        &self.times.as_flattened()[..self.count]
    }
}

fn time_singly(blocks: &[Block], times: &mut [[f64; LANES]]) {
    for (block, times) in blocks.iter().zip(times) {
        *times = std::array::from_fn(|lane| {
            let pair = |first: usize| IVec2::new(block[first][lane], block[first + 1][lane]);
            let pace = Pace {
                cost: block[0][lane],
                saving: pair(1),
                gradient: pair(3),
                ..Pace::default()
            };
            pace.time(pair(5)) as f64
        });
    }
}

fn time_together(blocks: &[Block], times: &mut [[f64; LANES]]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn avx2(blocks: &[Block], times: &mut [[f64; LANES]]) {
            time_rows(blocks, times);
        }
        #[expect(unsafe_code, reason = "calling AVX2 code needs the check above")]
        // SAFETY: the CPU has AVX2, which is all that the function requires.
        return unsafe { avx2(blocks, times) };
    }
    time_rows(blocks, times);
}

#[inline(always)]
fn time_rows(blocks: &[Block], times: &mut [[f64; LANES]]) {
    const FINER: f64 = (ONE / SLOPE_ONE).pow(2) as f64;
    const LEVEL: f64 = SLOPE_ONE.pow(2) as f64;
    for (block, times) in blocks.iter().zip(times) {
        for (lane, time) in times.iter_mut().enumerate() {
            let value = |column: usize| f64::from(block[column][lane]);
            let (x, z) = (value(5), value(6));
            let rise = value(3) * x + value(4) * z;
            let length = (((x * x + z * z) * LEVEL + rise * rise) * FINER).sqrt().floor();
            *time = (value(0) * length / ONE as f64).floor() - value(1) * x - value(2) * z;
        }
    }
}
