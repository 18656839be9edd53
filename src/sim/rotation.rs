//! A quaternion whose arithmetic gives the same bits on every CPU.
//!
//! Bevy's `Quat` has one implementation for each kind of SIMD, and they add and divide in different orders.
//! This one is written with plain floats. The simulation names no other, and a test checks that.

use std::ops::Mul;

use bevy::prelude::*;
use serde::Serialize;

use crate::world::Thing;

/// Bevy's constructors use no SIMD, so one of their results can be taken over as it is.
#[derive(Clone, Copy, Debug, Default, Serialize, PartialEq)]
pub struct Rotation(Quat);

impl Rotation {
    pub const IDENTITY: Self = Self(Quat::IDENTITY);

    fn new(vector: Vec3, w: f32) -> Self {
        Self(Quat::from_xyzw(vector.x, vector.y, vector.z, w))
    }

    fn parts(self) -> (Vec3, f32) {
        (self.0.xyz(), self.0.w)
    }

    pub fn of(thing: &Thing) -> Self {
        Self(thing.rotation())
    }

    /// That of a house, with its ridge along x.
    pub fn of_ridge(house: &Thing) -> Self {
        Self::of(house) * Self(house.ridge_plan().1)
    }

    pub fn from_array(xyzw: [f32; 4]) -> Self {
        Self(Quat::from_array(xyzw))
    }

    pub fn from_rotation_x(radians: f32) -> Self {
        Self(Quat::from_rotation_x(radians))
    }

    pub fn from_rotation_y(radians: f32) -> Self {
        Self(Quat::from_rotation_y(radians))
    }

    pub fn from_scaled_axis(radians: Vec3) -> Self {
        Self(Quat::from_scaled_axis(radians))
    }

    pub fn from_axes(right: Vec3, up: Vec3, back: Vec3) -> Self {
        Self(Quat::from_mat3(&Mat3::from_cols(right, up, back)))
    }

    /// The shortest turn from one unit vector to another.
    pub fn between(from: Vec3, to: Vec3) -> Self {
        match 1.0 + from.dot(to) {
            w if w < 1e-6 => Self::new(from.any_orthonormal_vector(), 0.0),
            w => Self::new(from.cross(to), w).normalize(),
        }
    }

    /// For the frame, which is drawn and never simulated.
    pub fn quat(self) -> Quat {
        self.0
    }

    pub fn to_scaled_axis(self) -> Vec3 {
        self.0.to_scaled_axis()
    }

    pub fn inverse(self) -> Self {
        Self::new(-self.0.xyz(), self.0.w)
    }

    pub fn normalize(self) -> Self {
        let (vector, w) = self.parts();
        let length = (vector.length_squared() + w * w).sqrt();
        Self::new(vector / length, w / length)
    }

    /// `share` of the shorter way to `end`.
    pub fn lerp(self, end: Self, share: f32) -> Self {
        let ((a, a_w), (b, b_w)) = (self.parts(), end.parts());
        let toward = if a.dot(b) + a_w * b_w < 0.0 { -share } else { share };
        Self::new(a * (1.0 - share) + b * toward, a_w * (1.0 - share) + b_w * toward).normalize()
    }
}

impl Mul for Rotation {
    type Output = Self;

    fn mul(self, first: Self) -> Self {
        let ((a, a_w), (b, b_w)) = (self.parts(), first.parts());
        Self::new(b * a_w + a * b_w + a.cross(b), a_w * b_w - a.dot(b))
    }
}

impl Mul<Vec3> for Rotation {
    type Output = Vec3;

    fn mul(self, point: Vec3) -> Vec3 {
        let (axis, w) = self.parts();
        point * (w * w - axis.dot(axis))
            + axis * (point.dot(axis) * 2.0)
            + axis.cross(point) * (w * 2.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(256))]
        #[test]
        fn it_agrees_with_bevys_quaternion(turns in any::<[[i8; 3]; 2]>(), share in 0f32..1.0) {
            let [a, b] = turns.map(|turn| Vec3::from(turn.map(f32::from)) / 50.0 + 0.003);
            let [own_a, own_b] = [a, b].map(Rotation::from_scaled_axis);
            let is_near = |own: Rotation, bevy: Quat| own.0.abs_diff_eq(bevy, 1e-4);
            prop_assert!(is_near(own_a * own_b.inverse(), own_a.0 * own_b.0.inverse()));
            prop_assert!(is_near(own_a.lerp(own_b, share), own_a.0.lerp(own_b.0, share)));
            prop_assert!((own_a * b).abs_diff_eq(own_a.0 * b, 1e-4));
            for to in [b.normalize(), -a.normalize()] {
                prop_assert!((Rotation::between(a.normalize(), to) * a.normalize()).abs_diff_eq(to, 1e-2));
            }
        }
    }
}
