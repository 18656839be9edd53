//! The rasterizer's [`Lanes`] on AVX2, and the check that the CPU has it.
//!
//! The `wide` crate picks its instructions at compile time, so an ordinary x86-64 build of it has
//! only SSE2. This implementation is picked at run time. It holds all of the plugin's unsafe code.

// SAFETY, for every block below: the intrinsics used touch no memory and need only AVX2. `Avx2` is
// private to this module, and is used only beneath `run_fastest`, which checks for it.
#![cfg(target_arch = "x86_64")]
#![expect(
    unsafe_code,
    reason = "trait methods cannot have `target_feature`, so intrinsics are unsafe in them"
)]

use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Sub};

use bevy::math::Vec4;
use bytemuck::{Pod, Zeroable, cast};

use super::job::{Job, run_portable};
use super::kernel::VectorKernel;
use super::projection::View;
use super::simd::Lanes;

/// Runs a job with AVX2, or with the portable vectors if the CPU is too old.
pub fn run_fastest(job: Job, view: &View) -> usize {
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") {
        // SAFETY: the CPU has all that the function requires.
        unsafe { run_unchecked(job, view) }
    } else {
        run_portable(job, view)
    }
}

#[target_feature(enable = "avx2,bmi1")]
fn run_unchecked(job: Job, view: &View) -> usize {
    job.run::<VectorKernel<Avx2>>(view)
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Avx2(__m256);

macro_rules! operators {
    ($($operator:ident $method:ident $intrinsic:ident),*) => {$(
        impl $operator for Avx2 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )*};
}
operators!(Add add _mm256_add_ps, Sub sub _mm256_sub_ps, Mul mul _mm256_mul_ps, Div div _mm256_div_ps);
operators!(BitAnd bitand _mm256_and_ps, BitOr bitor _mm256_or_ps, BitXor bitxor _mm256_xor_ps);

impl Lanes for Avx2 {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self(unsafe { _mm256_set1_ps(value) })
    }

    #[inline(always)]
    fn transpose(rows: &[Vec4; 8]) -> [Self; 4] {
        let [a, b, c, d, e, f, g, h]: [__m128; 8] = cast(*rows);
        unsafe {
            let (ae, bf) = (_mm256_set_m128(e, a), _mm256_set_m128(f, b));
            let (cg, dh) = (_mm256_set_m128(g, c), _mm256_set_m128(h, d));
            let (xy_ab, zw_ab) = (_mm256_unpacklo_ps(ae, bf), _mm256_unpackhi_ps(ae, bf));
            let (xy_cd, zw_cd) = (_mm256_unpacklo_ps(cg, dh), _mm256_unpackhi_ps(cg, dh));
            [
                Self(_mm256_shuffle_ps::<0x44>(xy_ab, xy_cd)),
                Self(_mm256_shuffle_ps::<0xee>(xy_ab, xy_cd)),
                Self(_mm256_shuffle_ps::<0x44>(zw_ab, zw_cd)),
                Self(_mm256_shuffle_ps::<0xee>(zw_ab, zw_cd)),
            ]
        }
    }

    #[inline(always)]
    fn truncate(self) -> [i32; 8] {
        cast(unsafe { _mm256_cvttps_epi32(self.0) })
    }

    #[inline(always)]
    fn floor(self) -> Self {
        Self(unsafe { _mm256_floor_ps(self.0) })
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(unsafe { _mm256_min_ps(self.0, other.0) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm256_max_ps(self.0, other.0) })
    }

    #[inline(always)]
    fn reduce_min(self) -> f32 {
        unsafe {
            let four =
                _mm_min_ps(_mm256_castps256_ps128(self.0), _mm256_extractf128_ps::<1>(self.0));
            let two = _mm_min_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_min_ss(two, _mm_movehdup_ps(two)))
        }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(unsafe { _mm256_sqrt_ps(self.0) })
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Self {
        Self(unsafe { _mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0) })
    }

    #[inline(always)]
    fn bitmask(self) -> u32 {
        unsafe { _mm256_movemask_ps(self.0) as u32 }
    }

    #[inline(always)]
    fn select(self, then: Self, otherwise: Self) -> Self {
        Self(unsafe { _mm256_blendv_ps(otherwise.0, then.0, self.0) })
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        Self(unsafe { _mm256_andnot_ps(other.0, self.0) })
    }

    #[inline(always)]
    fn eq_bits(self, other: Self) -> Self {
        Self(cast(unsafe { _mm256_cmpeq_epi32(cast(self.0), cast(other.0)) }))
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        Self(cast(unsafe { _mm256_add_epi32(cast(self.0), cast(other.0)) }))
    }

    #[inline(always)]
    fn nonzero_bytes(self) -> u32 {
        !unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(self.0), _mm256_setzero_si256())) }
            as u32
    }

    #[inline(always)]
    fn bits_from(self) -> Self {
        let first = self.max(Self::splat(0.0)).0;
        Self(cast(unsafe { _mm256_sllv_epi32(_mm256_set1_epi32(-1), _mm256_cvttps_epi32(first)) }))
    }
}
