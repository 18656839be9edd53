//! [`WorldPosition`], a point in 64-bit fixed point, and its arithmetic.

use std::ops::{Add, AddAssign, Sub, SubAssign};

use bevy::math::{DVec3, I64Vec3};
use bevy::prelude::*;

const STEPS_PER_METRE: f64 = (1u64 << WorldPosition::FRACTION_BITS) as f64;

/// A point in the world, in fixed point.
///
/// `position - position` is a [`DVec3`] in metres, exact for points up to 8.5 million kilometres
/// apart. `position + vector` and `position - vector` are positions, rounded to the nearest step. Past the range, in
/// every build, `+` panics with [`OutOfRange`]; [`checked_add`](Self::checked_add) returns it.
///
/// Put it on root entities. Children keep an ordinary `Transform` relative to their parent.
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Component, Default)]
#[require(Transform, LastPlaced)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias("fixed point", "large world coordinates", "double precision"))]
pub struct WorldPosition(I64Vec3);

/// How the plugin last left an entity, if it has placed it as a root.
#[derive(Component, Clone, Default)]
pub(crate) struct LastPlaced(pub(super) Option<Placement>);

#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub position: WorldPosition,
    pub translation: Vec3,
    /// The same two when the translation was last worked out from the position.
    pub anchor: (WorldPosition, Vec3),
    /// Where the origin was then.
    pub origin: WorldPosition,
    /// In the frame of a jump, the translation that it had before.
    pub before_jump: Option<Vec3>,
}

/// A position would lie beyond [`WorldPosition::LIMIT_METRES`], or a vector was not finite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a position must be finite and within 8.79 billion km of zero on each axis")]
#[non_exhaustive]
pub struct OutOfRange;

impl WorldPosition {
    /// The centre of the world.
    pub const ZERO: Self = Self(I64Vec3::ZERO);
    /// A step is 2^-20 m, about 0.95 micrometres.
    pub const FRACTION_BITS: u32 = 20;
    /// The last whole metre on each axis.
    pub const LIMIT_METRES: i64 = i64::MAX >> Self::FRACTION_BITS;

    /// The point at whole metres from zero.
    pub fn from_metres(x: i64, y: i64, z: i64) -> Result<Self, OutOfRange> {
        I64Vec3::new(x, y, z)
            .checked_mul(I64Vec3::splat(1 << Self::FRACTION_BITS))
            .map(Self)
            .ok_or(OutOfRange)
    }

    /// The point at these counts of steps from zero, as [`to_bits`](Self::to_bits) gives them.
    pub const fn from_bits(steps: I64Vec3) -> Self {
        Self(steps)
    }

    /// The counts of steps from zero, for saving and hashing.
    pub const fn to_bits(self) -> I64Vec3 {
        self.0
    }

    /// The cubic metre that holds this point: each coordinate rounded down.
    pub fn whole_metres(self) -> I64Vec3 {
        self.0 >> Self::FRACTION_BITS
    }

    /// This point moved by `metres`.
    pub fn checked_add(self, metres: DVec3) -> Result<Self, OutOfRange> {
        let axis = |from: i64, metres: f64| {
            // A vector may span the whole range, which is twice what an `i64` holds.
            let steps = (metres * STEPS_PER_METRE).round() as i128;
            let sum = i128::from(from).saturating_add(steps);
            i64::try_from(sum).ok().filter(|_| metres.is_finite()).ok_or(OutOfRange)
        };
        Ok(Self(I64Vec3::new(
            axis(self.0.x, metres.x)?,
            axis(self.0.y, metres.y)?,
            axis(self.0.z, metres.z)?,
        )))
    }

    /// The point `fraction` of the way to `other`, with `fraction` held to 0..=1.
    pub fn lerp(self, other: Self, fraction: f32) -> Self {
        // The fraction is in fixed point too, with the 24 bits that an `f32` has.
        let weight = (f64::from(fraction.clamp(0.0, 1.0)) * f64::from(1u32 << 24)) as i128;
        let axis = |from: i64, to: i64| {
            (i128::from(from) + (((i128::from(to) - i128::from(from)) * weight) >> 24)) as i64
        };
        let (from, to) = (self.0, other.0);
        Self(I64Vec3::new(axis(from.x, to.x), axis(from.y, to.y), axis(from.z, to.z)))
    }
}

impl Sub for WorldPosition {
    type Output = DVec3;

    fn sub(self, other: Self) -> DVec3 {
        let axis = |to: i64, from: i64| {
            let metres = to.abs_diff(from) as f64 / STEPS_PER_METRE;
            if to < from { -metres } else { metres }
        };
        let (to, from) = (self.0, other.0);
        DVec3::new(axis(to.x, from.x), axis(to.y, from.y), axis(to.z, from.z))
    }
}

impl Add<DVec3> for WorldPosition {
    type Output = Self;

    #[track_caller]
    fn add(self, metres: DVec3) -> Self {
        match self.checked_add(metres) {
            Ok(sum) => sum,
            Err(error) => panic!("{self:?} + {metres}: {error}; `checked_add` returns this error"),
        }
    }
}

impl Add<Vec3> for WorldPosition {
    type Output = Self;

    #[track_caller]
    fn add(self, metres: Vec3) -> Self {
        self + metres.as_dvec3()
    }
}

impl Sub<DVec3> for WorldPosition {
    type Output = Self;

    #[track_caller]
    fn sub(self, metres: DVec3) -> Self {
        self + -metres
    }
}

impl Sub<Vec3> for WorldPosition {
    type Output = Self;

    #[track_caller]
    fn sub(self, metres: Vec3) -> Self {
        self + -metres
    }
}

impl<V> SubAssign<V> for WorldPosition
where
    Self: Sub<V, Output = Self>,
{
    #[track_caller]
    fn sub_assign(&mut self, metres: V) {
        *self = *self - metres;
    }
}

impl<V> AddAssign<V> for WorldPosition
where
    Self: Add<V, Output = Self>,
{
    #[track_caller]
    fn add_assign(&mut self, metres: V) {
        *self = *self + metres;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_micrometre_counts_beyond_pluto() {
        let far = WorldPosition::from_metres(7_400_000_000_000, 0, -7_400_000_000_000).unwrap();
        let moved = (far + DVec3::splat(1e-6)) - far;
        assert_eq!(moved, DVec3::splat(1.0 / 1_048_576.0));
    }

    #[test]
    fn leaving_the_range_is_an_error() {
        let limit = WorldPosition::LIMIT_METRES;
        let edge = WorldPosition::from_metres(limit, 0, 0).unwrap();
        assert_eq!(WorldPosition::from_metres(limit + 1, 0, 0), Err(OutOfRange));
        for metres in [1.0, f64::NAN, f64::INFINITY, f64::MIN] {
            assert_eq!(edge.checked_add(DVec3::X * metres), Err(OutOfRange));
        }
    }

    #[test]
    #[should_panic(expected = "within 8.79 billion km")]
    fn adding_past_the_range_never_wraps() {
        _ = WorldPosition::from_bits(I64Vec3::MAX) + Vec3::X;
    }

    #[test]
    fn opposite_ends_of_the_range_subtract_and_blend() {
        let low = WorldPosition::from_bits(I64Vec3::MIN);
        let high = WorldPosition::from_bits(I64Vec3::MAX);
        assert_eq!(high - low, DVec3::splat((1u64 << 44) as f64));
        assert_eq!(low.lerp(high, 1.0), high);
        assert_eq!(low.lerp(high, 0.5).whole_metres(), I64Vec3::NEG_ONE);
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]
        #[test]
        fn a_move_is_the_same_everywhere(at in -(1i64 << 62)..1 << 62, metres in -1e6f64..1e6) {
            let (start, by) = (WorldPosition::from_bits(I64Vec3::splat(at)), DVec3::splat(metres));
            prop_assert_eq!((start + by) - start, (WorldPosition::ZERO + by) - WorldPosition::ZERO);
            prop_assert_eq!(start + by - by, start);
        }
    }
}
