//! Times the segments of many lines at once, in loops that compile to vector instructions. A
//! *segment* is the part of a line that lies in one cell, and its plain twin is [`Wavelet::time`].
//!
//! Vector units have no square root for integers, so the lanes are doubles. Every value in them is
//! a whole number under 2^53, or is floored to one, so they give the same bits as the integers.

use bevy::math::IVec2;

use crate::fire::behaviour::{ONE, Pace, SLOPE_ONE, Wavelet};

/// The segments in a block, which are two AVX2 vectors of doubles.
const LANES: usize = 8;

/// Eight segments, in seven columns: the pace's cost, and then x and z of its saving, of its
/// gradient and of the line's vector.
type Block = [[i32; LANES]; 7];

/// Segments that are waiting to be timed.
#[derive(Clone, Default)]
pub(crate) struct Segments {
    blocks: Vec<Block>,
    count: usize,
    times: Vec<[f64; LANES]>,
}

/// Which of the two twins does the timing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    Scalar,
    Simd,
}

impl Segments {
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn truncate(&mut self, count: usize) {
        self.count = count;
    }

    /// Adds a segment, whose time is that of the whole line `along` at this pace.
    #[inline(always)]
    pub fn push(&mut self, pace: &Pace, along: IVec2) {
        if self.count == self.blocks.len() * LANES {
            self.blocks.push(Block::default());
            self.times.push([0.0; LANES]);
        }
        let (Wavelet { cost, saving }, gradient) = (pace.wavelet(along), pace.gradient);
        let values = [cost, saving.x, saving.y, gradient.x, gradient.y, along.x, along.y];
        for (column, value) in self.blocks[self.count / LANES].iter_mut().zip(values) {
            column[self.count % LANES] = value;
        }
        self.count += 1;
    }

    /// The time of each segment, in the order in which they were pushed. The times are whole
    /// numbers, and small enough to add exactly.
    pub fn time(&mut self, timing: Timing) -> &[f64] {
        let blocks = &self.blocks[..self.count.div_ceil(LANES)];
        match timing {
            Timing::Scalar => time_scalar(blocks, &mut self.times),
            Timing::Simd => time_simd(blocks, &mut self.times),
        }
        &self.times.as_flattened()[..self.count]
    }
}

fn time_scalar(blocks: &[Block], times: &mut [[f64; LANES]]) {
    for (block, times) in blocks.iter().zip(times) {
        *times = std::array::from_fn(|lane| {
            let pair = |first: usize| IVec2::new(block[first][lane], block[first + 1][lane]);
            Wavelet { cost: block[0][lane], saving: pair(1) }.time(pair(3), pair(5)) as f64
        });
    }
}

fn time_simd(blocks: &[Block], times: &mut [[f64; LANES]]) {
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
