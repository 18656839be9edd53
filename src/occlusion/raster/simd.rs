//! An eight-lane SIMD vector as a trait, so that the rasterizer is written once for every
//! instruction set.
//!
//! A lane holds an `f32`, or 32 bits that are treated as a mask or an integer. This file has the
//! trait and its portable implementation; `avx2` has the other.
//!
//! Code that is generic over [`Lanes`] is marked `#[inline(always)]`, so that all of it ends up
//! inside the one function that is compiled for AVX2. A closure or an `array::map` that the
//! compiler did not inline would be compiled without AVX2 and be far slower, which is why that code
//! spells out its small arrays.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Sub};

use bevy::math::{Mat4, Vec4};
use bytemuck::{Pod, cast};
use wide::{CmpEq, CmpLt, f32x8, i8x16, i32x8};

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Mask([f32; 8]);

/// For each byte, the mask whose lanes are set where the byte has a bit.
static MASKS: [Mask; 256] = {
    let (mut masks, mut n) = ([Mask([0.0; 8]); 256], 0);
    while n < 256 * 8 {
        masks[n / 8].0[n % 8] = f32::from_bits(((n / 8) >> (n % 8) & 1) as u32 * u32::MAX);
        n += 1;
    }
    masks
};

/// Eight lanes of 32 bits. A *mask* is a vector in which each lane has all of its bits set, or
/// none.
///
/// There is no fused multiply-add, so that every implementation rounds alike.
pub trait Lanes:
    Pod
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    fn splat(value: f32) -> Self;
    /// Turns eight points into a vector of their x, and the same for y, z and w.
    fn transpose(rows: &[Vec4; 8]) -> [Self; 4];
    /// Rounds toward zero.
    fn truncate(self) -> [i32; 8];
    /// Rounds down. No lane may be negative.
    fn floor(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The least of the eight.
    fn reduce_min(self) -> f32;
    fn sqrt(self) -> Self;
    /// The mask of lanes that are less than the other's.
    fn lt(self, other: Self) -> Self;
    /// Packs a mask into eight bits, as x86's `movemask` does.
    fn bitmask(self) -> u32;
    /// Takes `then` in the lanes where this mask is set, and `otherwise` in the rest.
    fn select(self, then: Self, otherwise: Self) -> Self;
    /// The bits that are not set in `other`.
    fn and_not(self, other: Self) -> Self;
    /// The mask of lanes whose bits equal the other's.
    fn eq_bits(self, other: Self) -> Self;
    /// Adds the lanes as integers that wrap on overflow.
    fn add_bits(self, other: Self) -> Self;
    /// A bit for each of the 32 bytes that is not zero.
    fn nonzero_bytes(self) -> u32;
    /// Sets bit n and all higher bits of each lane, where n is its value rounded down. For a row of
    /// 32 pixels, that is every pixel from column n on.
    fn bits_from(self) -> Self;

    /// Loads the first eight of `values`.
    #[inline(always)]
    fn load(values: &[f32]) -> Self {
        let mut lanes = [0.0; 8];
        lanes.copy_from_slice(&values[..8]);
        cast(lanes)
    }

    #[inline(always)]
    fn to_array(self) -> [f32; 8] {
        cast(self)
    }

    #[inline(always)]
    fn splat_bits(bits: u32) -> Self {
        Self::splat(f32::from_bits(bits))
    }

    /// The mask of lanes that have a bit in `byte`.
    #[inline(always)]
    fn mask_of(byte: u8) -> Self {
        Self::load(&MASKS[usize::from(byte)].0)
    }

    /// `start`, `start + 1`, and so on.
    #[inline(always)]
    fn ramp(start: usize) -> Self {
        Self::splat(start as i32 as f32) + Self::load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.and_not(Self::splat(-0.0))
    }

    /// A bit for each lane that is less than the other's.
    #[inline(always)]
    fn lt_bits(self, other: Self) -> u32 {
        self.lt(other).bitmask()
    }

    /// The dot product of `row` and (x, y, z, 1).
    #[inline(always)]
    fn dot(row: Vec4, [x, y, z]: [Self; 3]) -> Self {
        (Self::splat(row.x) * x + Self::splat(row.y) * y)
            + (Self::splat(row.z) * z + Self::splat(row.w))
    }
}

/// Works on any CPU, as two four-lane vectors of SSE2, NEON or WebAssembly.
pub type Portable = f32x8;

impl Lanes for Portable {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self::splat(value)
    }

    #[inline(always)]
    fn transpose(&[a, b, c, d, e, f, g, h]: &[Vec4; 8]) -> [Self; 4] {
        let (low, high) =
            (Mat4::from_cols(a, b, c, d).transpose(), Mat4::from_cols(e, f, g, h).transpose());
        let columns = [
            low.x_axis,
            high.x_axis,
            low.y_axis,
            high.y_axis,
            low.z_axis,
            high.z_axis,
            low.w_axis,
            high.w_axis,
        ];
        cast(columns)
    }

    #[inline(always)]
    fn truncate(self) -> [i32; 8] {
        cast(self.fast_trunc_int())
    }

    #[inline(always)]
    fn floor(self) -> Self {
        self.fast_trunc_int().round_float()
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.fast_min(other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.fast_max(other)
    }

    #[inline(always)]
    fn reduce_min(self) -> f32 {
        let [low, high]: [Vec4; 2] = cast(self);
        low.min(high).min_element()
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self::sqrt(self)
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Self {
        self.cmp_lt(other)
    }

    #[inline(always)]
    fn bitmask(self) -> u32 {
        self.move_mask() as u32
    }

    #[inline(always)]
    fn select(self, then: Self, otherwise: Self) -> Self {
        self.blend(then, otherwise)
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        self & (other ^ Self::splat_bits(!0))
    }

    #[inline(always)]
    fn eq_bits(self, other: Self) -> Self {
        cast(cast::<_, i32x8>(self).cmp_eq(cast::<_, i32x8>(other)))
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        cast(cast::<_, i32x8>(self) + cast::<_, i32x8>(other))
    }

    #[inline(always)]
    fn nonzero_bytes(self) -> u32 {
        let [low, high]: [i8x16; 2] = cast(self);
        !(low.cmp_eq(i8x16::ZERO).move_mask() | high.cmp_eq(i8x16::ZERO).move_mask() << 16) as u32
    }

    #[inline(always)]
    fn bits_from(self) -> Self {
        // SSE2 cannot shift each lane by its own count. But the bits wanted are those of the
        // integer -(2^n), so this builds that number as a float, from its sign and exponent, and
        // converts it.
        let first = self.fast_max(Self::ZERO).fast_trunc_int();
        let power: Self = cast((first + i32x8::splat(0x17f)) << 23);
        cast::<_, Self>(power.fast_trunc_int()) & self.cmp_lt(Self::splat(32.0))
    }
}

/// The index of each bit that is set, from the lowest.
#[inline(always)]
pub fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize % 32)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
