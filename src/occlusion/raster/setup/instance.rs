//! One occluder in one frame: a prepared mesh with its transform, and what drawing learns about it.

use bevy::math::Affine3A;

use crate::occlusion::mesh::{ClusterTree, Sides};
use crate::occlusion::raster::projection::{LocalView, ScreenBox};

/// A prepared mesh, placed in the world.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub tree: &'a ClusterTree,
    pub transform: &'a Affine3A,
    pub sides: Sides,
}

impl Instance<'_> {
    /// If it is not known which sides the GPU draws, only a convex solid that is clear of the near
    /// plane is safe to draw.
    #[inline(always)]
    pub fn may_be_drawn(&self, area: ScreenBox) -> bool {
        self.sides != Sides::Unknown || self.tree.clusters[0].convex.is_some() && area.nearest < 1.0
    }
}

/// The root cluster of an instance that is on the screen, with that instance's index.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub instance: usize,
    pub area: ScreenBox,
}

/// An instance that has passed its first occlusion test, and so has been set up for drawing.
#[derive(Clone, Debug)]
pub struct ActiveInstance {
    pub index: usize,
    pub local: LocalView,
    pub contact: Contact,
}

/// How an instance touches others. It does not depend on the order in which they were compared, so
/// every thread finds the same.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contact {
    /// How many of its boundary vertices another instance has too.
    pub shared: u8,
    /// A bit for each of its caps that lies against a cap of another instance, and so cannot be
    /// seen.
    pub buried: u8,
}

impl Contact {
    /// Whether it may share a boundary edge with another instance, which takes two vertices.
    #[inline(always)]
    pub fn touches(self) -> bool {
        self.shared >= 2
    }
}
