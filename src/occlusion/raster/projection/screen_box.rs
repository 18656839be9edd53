//! The bounds of something in screen space: a rectangle of pixels and a range of depths.

use crate::occlusion::raster::depth_buffer::{fast_max, fast_min};

/// The pixels that a box might touch, ends included, and the depths that it lies between.
///
/// A box that reaches behind the camera takes the whole screen, and is infinitely near.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ScreenBox {
    pub left: i32,
    pub right: i32,
    pub top: i32,
    pub bottom: i32,
    pub nearest: f32,
    pub farthest: f32,
}

impl ScreenBox {
    #[inline]
    pub fn is_empty(&self) -> bool {
        (self.left > self.right) | (self.top > self.bottom)
    }

    /// The part that lies within both.
    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            right: self.right.min(other.right),
            top: self.top.max(other.top),
            bottom: self.bottom.min(other.bottom),
            nearest: fast_min(self.nearest, other.nearest),
            farthest: fast_max(self.farthest, other.farthest),
        }
    }
}
