//! An axis-aligned bounding box, as the culler takes them.

use bevy::math::{Affine3A, BVec3, Vec3, Vec3A};
use bevy::reflect::Reflect;
use bytemuck::{Pod, Zeroable};

/// An axis-aligned bounding box.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[doc(alias("AABB", "bounding box"))]
pub struct Bounds {
    /// The least corner.
    pub min: Vec3,
    /// The greatest corner.
    pub max: Vec3,
}

impl Bounds {
    /// Contains nothing, so joining it to a box gives that box.
    pub(super) const EMPTY: Self = Self { min: Vec3::MAX, max: Vec3::MIN };

    /// The box between two corners.
    pub fn new(a: Vec3, b: Vec3) -> Self {
        Self { min: a.min(b), max: a.max(b) }
    }

    /// The smallest box along the axes that holds this one after `transform`.
    #[inline]
    #[must_use]
    pub fn transformed(self, transform: &Affine3A) -> Self {
        let (min, max) = (Vec3A::from(self.min), Vec3A::from(self.max));
        let centre = transform.transform_point3a(min.midpoint(max));
        let half = transform.matrix3.abs() * ((max - min) * 0.5);
        Self { min: (centre - half).into(), max: (centre + half).into() }
    }

    pub(super) fn joined(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(super) fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.joined(Self::new(point, point)))
    }

    pub(super) fn centre(self) -> Vec3 {
        self.min.midpoint(self.max)
    }

    /// Bits 0, 1 and 2 of `index` choose the greater x, y and z.
    pub(super) fn corner(self, index: usize) -> Vec3 {
        Vec3::select(BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0), self.max, self.min)
    }
}
