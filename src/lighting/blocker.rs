//! The [`ShBlocker`] component, and how much of a light gets past such boxes.
//!
//! Light is taken at one point for each object and each probe, so one segment for each light decides it. The
//! light fades with the length of that segment inside a box. A corner therefore has a soft edge, and nothing
//! pops as a light or an object moves past it.

use std::hash::{Hash, Hasher};

use bevy::math::{Affine3A, Vec3A};
use bevy::prelude::*;

/// A segment that runs this far through a box gets no light. Through a thinner box, all the way is enough.
const OPAQUE_METRES: f32 = 1.5;
/// A probe inside a box is tested from this far outside it.
const CLEARANCE_METRES: f32 = 0.05;

/// A box round the entity's origin that stops the light of every [`ShLight`](super::ShLight), such as a wall or
/// a house. It turns and scales with the entity, and stops nothing while that is hidden.
///
/// It does not stop a light that is inside it, nor the light on a [`ShLit`](super::ShLit) object that is
/// inside it. So the building that it stands for is still lit.
///
/// The light fades over the first 1.5 m that it travels inside a box, or over the whole of a thinner one, so corners
/// are soft. Light is taken at one point for each object and each probe, so on terrain it can reach up to one probe's
/// spacing past a thin wall. Each box is tested against the objects and probes of every light that reaches it, so give
/// them to large things near the camera.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component)]
#[require(Transform)]
#[doc(alias("light occluder", "shadow", "light leak"))]
pub struct ShBlocker {
    centre: Vec3,
    half_size: Vec3,
}

impl ShBlocker {
    /// The box between two corners, in the entity's own space.
    pub fn from_corners(a: Vec3, b: Vec3) -> Self {
        Self { centre: a.midpoint(b), half_size: (a - b).abs() / 2.0 }
    }

    pub(super) fn placed(&self, transform: &GlobalTransform) -> PlacedBlocker {
        let (scale, rotation, _) = transform.to_scale_rotation_translation();
        let centre = transform.transform_point(self.centre);
        let from_world = Affine3A::from_rotation_translation(rotation, centre).inverse();
        PlacedBlocker { from_world, half_size: (self.half_size * scale.abs()).into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PlacedBlocker {
    /// Into the box's own axes, which are still in metres.
    from_world: Affine3A,
    half_size: Vec3A,
}

impl Hash for PlacedBlocker {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.from_world.to_cols_array().map(f32::to_bits).hash(state);
        self.half_size.to_array().map(f32::to_bits).hash(state);
    }
}

/// What takes the light. They differ in what a box round them does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Receiver {
    /// The box does not shade it.
    Object,
    /// It lights the ground and walls round the box, so it counts as being at the nearest of the box's sides.
    Probe,
}

impl PlacedBlocker {
    /// Whether it can stop any of a light that reaches `metres` from `light`.
    pub fn is_near(&self, light: Vec3, metres: f32) -> bool {
        let outside = self.from_world.transform_point3a(light.into()).abs() - self.half_size;
        outside.max_element() > 0.0 && outside.max(Vec3A::ZERO).length_squared() < metres * metres
    }

    fn transmittance(&self, light: Vec3, point: Vec3, receiver: Receiver) -> f32 {
        let [light, mut point] =
            [light, point].map(|at| self.from_world.transform_point3a(at.into()));
        let depth = self.half_size - point.abs();
        if depth.min_element() > 0.0 {
            if receiver == Receiver::Object {
                return 1.0;
            }
            let axis = if depth.x < depth.z { 0 } else { 2 };
            point[axis] = (self.half_size[axis] + CLEARANCE_METRES).copysign(point[axis]);
        }
        // The slab test, in shares of the way from the light.
        let way = point - light;
        let [a, b] = [-self.half_size, self.half_size].map(|side| (side - light) / way);
        let inside = a.max(b).min_element().min(1.0) - a.min(b).max_element().max(0.0);
        let opaque = OPAQUE_METRES.min(2.0 * self.half_size.min_element());
        if inside > 0.0 { (1.0 - inside * way.length() / opaque).max(0.0) } else { 1.0 }
    }
}

/// The share of a light that reaches a point, from 0 to 1.
pub(super) fn transmittance(
    blockers: &[PlacedBlocker],
    light: Vec3,
    point: Vec3,
    receiver: Receiver,
) -> f32 {
    let mut share = 1.0;
    for blocker in blockers {
        share *= blocker.transmittance(light, point, receiver);
        if share == 0.0 {
            break;
        }
    }
    share
}
