//! The ways in which a typed value is rounded to integer fields, and read back from them.
//!
//! Reading never fails. A number from a damaged file is clamped to its type's range, and a variant
//! that a later release added reads as the enum's default.

use bevy::math::I64Vec3;
use bevy::prelude::*;
use strum::VariantArray;

use crate::frame::{ActorId, Foot, Stride};
use crate::position::WorldPosition;

/// Positions and lengths are stored in 1,024ths of a metre.
pub(super) const LENGTH_BITS: u32 = 10;

/// `fields` starts at the value's first field.
pub(super) trait Encoding<T> {
    fn pack(&self, value: T, fields: &mut [i64]);

    fn unpack(&self, fields: &[i64]) -> T;
}

/// An integer, or a flag as 0 or 1.
pub(super) struct Whole;

macro_rules! whole_numbers {
    ($($type:ty),*) => {$(
        impl Encoding<$type> for Whole {
            fn pack(&self, value: $type, fields: &mut [i64]) {
                fields[0] = value as i64;
            }

            fn unpack(&self, fields: &[i64]) -> $type {
                fields[0].max(0).try_into().unwrap_or(<$type>::MAX)
            }
        }
    )*};
}

whole_numbers!(u8, u16, u32, u64);

impl Encoding<ActorId> for Whole {
    fn pack(&self, value: ActorId, fields: &mut [i64]) {
        self.pack(value.0, fields);
    }

    fn unpack(&self, fields: &[i64]) -> ActorId {
        ActorId(self.unpack(fields))
    }
}

impl Encoding<bool> for Whole {
    fn pack(&self, value: bool, fields: &mut [i64]) {
        fields[0] = value.into();
    }

    fn unpack(&self, fields: &[i64]) -> bool {
        fields[0] > 0
    }
}

impl<const N: usize> Encoding<[u8; N]> for Whole {
    fn pack(&self, value: [u8; N], fields: &mut [i64]) {
        fields[..N].copy_from_slice(&value.map(i64::from));
    }

    fn unpack(&self, fields: &[i64]) -> [u8; N] {
        std::array::from_fn(|n| self.unpack(&fields[n..]))
    }
}

/// Flags as the bits of one field, from the lowest.
pub(super) struct Flags;

impl<const N: usize> Encoding<[bool; N]> for Flags {
    fn pack(&self, value: [bool; N], fields: &mut [i64]) {
        fields[0] = value.into_iter().rev().fold(0, |bits, flag| bits << 1 | i64::from(flag));
    }

    fn unpack(&self, fields: &[i64]) -> [bool; N] {
        std::array::from_fn(|bit| fields[0] >> bit & 1 == 1)
    }
}

/// An enum, by the place of its variant.
pub(super) struct Numbered;

impl<T: VariantArray + Copy + Default + PartialEq> Encoding<T> for Numbered {
    fn pack(&self, value: T, fields: &mut [i64]) {
        fields[0] = T::VARIANTS.iter().take_while(|variant| **variant != value).count() as i64;
    }

    fn unpack(&self, fields: &[i64]) -> T {
        T::VARIANTS.get(fields[0] as usize).copied().unwrap_or_default()
    }
}

/// `None` as zero, for a value that is never zero itself.
pub(super) struct ZeroForNone<E>(pub E);

impl<T: Default + PartialEq, E: Encoding<T>> Encoding<Option<T>> for ZeroForNone<E> {
    fn pack(&self, value: Option<T>, fields: &mut [i64]) {
        self.0.pack(value.unwrap_or_default(), fields);
    }

    fn unpack(&self, fields: &[i64]) -> Option<T> {
        Some(self.0.unpack(fields)).filter(|value| *value != T::default())
    }
}

/// `None` as zero, and anything else as one more than its own number.
pub(super) struct PlusOne<E>(pub E);

impl<T, E: Encoding<T>> Encoding<Option<T>> for PlusOne<E> {
    fn pack(&self, value: Option<T>, fields: &mut [i64]) {
        if let Some(value) = value {
            self.0.pack(value, fields);
            fields[0] += 1;
        }
    }

    fn unpack(&self, fields: &[i64]) -> Option<T> {
        (fields[0] > 0).then(|| self.0.unpack(&[fields[0] - 1]))
    }
}

/// A float, or each part of a vector, as a whole number of steps.
#[derive(Clone, Copy)]
pub(super) struct FixedPoint {
    pub steps_per_unit: f32,
    /// No value read is further from zero than this.
    pub max: f32,
}

impl Encoding<f32> for FixedPoint {
    fn pack(&self, value: f32, fields: &mut [i64]) {
        fields[0] = (value * self.steps_per_unit).round() as i64;
    }

    fn unpack(&self, fields: &[i64]) -> f32 {
        (fields[0] as f32 / self.steps_per_unit).clamp(-self.max, self.max)
    }
}

macro_rules! vectors {
    ($($type:ty),*) => {$(
        impl Encoding<$type> for FixedPoint {
            fn pack(&self, value: $type, fields: &mut [i64]) {
                for (axis, part) in value.to_array().into_iter().enumerate() {
                    self.pack(part, &mut fields[axis..]);
                }
            }

            fn unpack(&self, fields: &[i64]) -> $type {
                <$type>::from_array(std::array::from_fn(|axis| self.unpack(&fields[axis..])))
            }
        }
    )*};
}

vectors!(Vec2, Vec3, Vec4);

/// Three fields: x, y and z.
pub(super) struct Position;

impl Position {
    const DROPPED_BITS: u32 = WorldPosition::FRACTION_BITS - LENGTH_BITS;
}

impl Encoding<WorldPosition> for Position {
    fn pack(&self, value: WorldPosition, fields: &mut [i64]) {
        (value.to_bits() >> Self::DROPPED_BITS).write_to_slice(fields);
    }

    fn unpack(&self, fields: &[i64]) -> WorldPosition {
        WorldPosition::from_bits(I64Vec3::from_slice(fields) << Self::DROPPED_BITS)
    }
}

/// Four fields: a quaternion's x, y, z and w.
pub(super) struct Rotation;

impl Rotation {
    const PARTS: FixedPoint = FixedPoint { steps_per_unit: 4096.0, max: 1.0 };
}

impl Encoding<Quat> for Rotation {
    fn pack(&self, value: Quat, fields: &mut [i64]) {
        Self::PARTS.pack(Vec4::from(value), fields);
    }

    fn unpack(&self, fields: &[i64]) -> Quat {
        let parts: Vec4 = Self::PARTS.unpack(fields);
        Quat::from_vec4(parts.normalize_or(Vec4::W))
    }
}

/// Twelve fields: the swing of each foot, the velocity, and four for each foothold.
pub(super) struct Footsteps {
    /// Where the body is. A foothold is near it, so only the low bits of its position are stored.
    pub body: WorldPosition,
}

impl Footsteps {
    const SWING: FixedPoint = FixedPoint { steps_per_unit: 64.0, max: 1.0 };
    const VELOCITY: FixedPoint = FixedPoint { steps_per_unit: 32.0, max: 20.0 };
    const FOOTHOLD_STEPS: i64 = 1 << 13;
    const HEADING_STEPS: f32 = 256.0;
}

impl Encoding<Option<Stride>> for Footsteps {
    fn pack(&self, value: Option<Stride>, fields: &mut [i64]) {
        let Some(Stride { feet, velocity }) = value else { return };
        Self::VELOCITY.pack(velocity, &mut fields[2..]);
        for (n, foot) in feet.into_iter().enumerate() {
            // Rounded up, since zero means that the foot is planted.
            fields[n] = (foot.swing * Self::SWING.steps_per_unit).ceil() as i64;
            let foothold = &mut fields[4 + 4 * n..];
            Position.pack(foot.foothold, foothold);
            foothold[..3].iter_mut().for_each(|at| *at = at.rem_euclid(Self::FOOTHOLD_STEPS));
            let turns = foot.toward.to_angle() / std::f32::consts::TAU;
            foothold[3] =
                1 + (turns * Self::HEADING_STEPS).round().rem_euclid(Self::HEADING_STEPS) as i64;
        }
    }

    fn unpack(&self, fields: &[i64]) -> Option<Stride> {
        let (mut body, half) = ([0; 3], Self::FOOTHOLD_STEPS / 2);
        Position.pack(self.body, &mut body);
        let foot = |n: usize| {
            let foothold = &fields[4 + 4 * n..];
            let heading = (foothold[3] > 0).then(|| (foothold[3] - 1) as f32)?;
            let nearest = [0, 1, 2].map(|axis| {
                body[axis] + (foothold[axis] - body[axis] + half).rem_euclid(2 * half) - half
            });
            let swing: f32 = Self::SWING.unpack(&fields[n..]);
            Some(Foot {
                foothold: Position.unpack(&nearest),
                toward: Vec2::from_angle(heading / Self::HEADING_STEPS * std::f32::consts::TAU),
                swing: swing.max(0.0),
            })
        };
        Some(Stride { feet: [foot(0)?, foot(1)?], velocity: Self::VELOCITY.unpack(&fields[2..]) })
    }
}
