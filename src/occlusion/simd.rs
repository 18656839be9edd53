//! Eight floats at a time, on AVX2 where the CPU has it and on two of glam's vectors elsewhere.

use std::ops::{Add, Div, Mul, Sub};

use bevy::math::{Mat4, Vec4};

use super::kernel::Job;
use super::view::View;
use super::wide::Wide;

/// Runs a job with the widest instructions that this CPU has.
pub(super) fn run(job: Job, view: &View) -> usize {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[expect(unsafe_code, reason = "calling AVX2 code needs the check above")]
        // SAFETY: the CPU has AVX2, which is all that the function requires.
        return unsafe { avx2::run(job, view) };
    }
    run_portable(job, view)
}

pub(super) fn run_portable(job: Job, view: &View) -> usize {
    job.run::<Wide<Portable>>(view)
}

/// There is no fused multiply-add here, so that every path rounds alike.
pub(super) trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn splat(value: f32) -> Self;
    /// The first eight of `values`.
    fn load(values: &[f32]) -> Self;
    /// The eight x, then y, z and w.
    fn transpose(rows: &[Vec4; 8]) -> [Self; 4];
    fn to_array(self) -> [f32; 8];
    fn floor(self) -> [i32; 8];
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The least of the eight.
    fn least(self) -> f32;
    /// A bit for each lane that is less than the other's.
    fn less(self, other: Self) -> u32;
    fn if_less(a: Self, b: Self, then: Self, otherwise: Self) -> Self;
}

#[derive(Clone, Copy)]
struct Portable(Vec4, Vec4);

macro_rules! portable_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Portable {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}
portable_operators!(Add add, Sub sub, Mul mul, Div div);

impl Lanes for Portable {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self(Vec4::splat(value), Vec4::splat(value))
    }

    #[inline(always)]
    fn load(values: &[f32]) -> Self {
        Self(Vec4::from_slice(&values[..4]), Vec4::from_slice(&values[4..8]))
    }

    #[inline(always)]
    fn transpose(&[a, b, c, d, e, f, g, h]: &[Vec4; 8]) -> [Self; 4] {
        let (low, high) =
            (Mat4::from_cols(a, b, c, d).transpose(), Mat4::from_cols(e, f, g, h).transpose());
        [0, 1, 2, 3].map(|n| Self(low.col(n), high.col(n)))
    }

    #[inline(always)]
    fn to_array(self) -> [f32; 8] {
        bytemuck::cast([self.0.to_array(), self.1.to_array()])
    }

    #[inline(always)]
    fn floor(self) -> [i32; 8] {
        Self(self.0.floor(), self.1.floor()).to_array().map(|value| value as i32)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.min(other.1))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0), self.1.max(other.1))
    }

    #[inline(always)]
    fn least(self) -> f32 {
        self.0.min(self.1).min_element()
    }

    #[inline(always)]
    fn less(self, other: Self) -> u32 {
        self.0.cmplt(other.0).bitmask() | self.1.cmplt(other.1).bitmask() << 4
    }

    #[inline(always)]
    fn if_less(a: Self, b: Self, then: Self, otherwise: Self) -> Self {
        Self(
            Vec4::select(a.0.cmplt(b.0), then.0, otherwise.0),
            Vec4::select(a.1.cmplt(b.1), then.1, otherwise.1),
        )
    }
}

// SAFETY, for every block below: the intrinsics used touch no memory and need only AVX2. `Avx2` is
// private to this module, and is used only beneath `run`, whose callers have checked for AVX2.
#[cfg(target_arch = "x86_64")]
#[expect(
    unsafe_code,
    reason = "trait methods cannot have `target_feature`, so intrinsics are unsafe in them"
)]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Add, Div, Job, Lanes, Mul, Sub, Vec4, View, Wide};

    #[target_feature(enable = "avx2")]
    pub fn run(job: Job, view: &View) -> usize {
        job.run::<Wide<Avx2>>(view)
    }

    #[derive(Clone, Copy)]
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

    impl Lanes for Avx2 {
        #[inline(always)]
        fn splat(value: f32) -> Self {
            Self(unsafe { _mm256_set1_ps(value) })
        }

        #[inline(always)]
        fn load(values: &[f32]) -> Self {
            let mut lanes = [0.0; 8];
            lanes.copy_from_slice(&values[..8]);
            Self(cast(lanes))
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
        fn to_array(self) -> [f32; 8] {
            cast(self.0)
        }

        #[inline(always)]
        fn floor(self) -> [i32; 8] {
            cast(unsafe { _mm256_cvttps_epi32(_mm256_floor_ps(self.0)) })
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
        fn least(self) -> f32 {
            unsafe {
                let four =
                    _mm_min_ps(_mm256_castps256_ps128(self.0), _mm256_extractf128_ps::<1>(self.0));
                let two = _mm_min_ps(four, _mm_movehl_ps(four, four));
                _mm_cvtss_f32(_mm_min_ss(two, _mm_movehdup_ps(two)))
            }
        }

        #[inline(always)]
        fn less(self, other: Self) -> u32 {
            unsafe { _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0)) as u32 }
        }

        #[inline(always)]
        fn if_less(a: Self, b: Self, then: Self, otherwise: Self) -> Self {
            Self(unsafe {
                _mm256_blendv_ps(otherwise.0, then.0, _mm256_cmp_ps::<_CMP_LT_OQ>(a.0, b.0))
            })
        }
    }
}
