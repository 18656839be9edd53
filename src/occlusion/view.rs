//! Screen space: x and y in pixels from the top left, and depth from 1 at the near plane to 0.

use bevy::math::{DMat4, DVec3, DVec4, Mat4, UVec2, Vec4};

/// Everything is given this much benefit of the doubt, in pixels. It covers the snapping of
/// vertices here and on the GPU, and rounding.
pub(super) const MARGIN: f32 = 1.0 / 64.0;
/// A box grows by this share of its distance from zero and the camera's: sixteen times the
/// rounding of an `f32`.
pub(super) const PADDING: f32 = 1.0 / (1 << 20) as f32;

#[derive(Clone, Debug)]
pub(super) struct View {
    pub size: UVec2,
    pub screen_from_world: DMat4,
    pub world_from_screen: DMat4,
    /// The rows of `screen_from_world`.
    pub rows: [Vec4; 4],
    /// How far the camera is from zero, along its furthest axis.
    pub reach: f32,
}

impl View {
    pub fn new(size: UVec2, clip_from_world: DMat4) -> Self {
        let half = size.as_dvec2() / 2.0;
        let screen_from_clip = DMat4::from_translation(half.extend(0.0))
            * DMat4::from_scale(DVec3::new(half.x, -half.y, 1.0));
        let screen_from_world = screen_from_clip * clip_from_world;
        let world_from_screen = screen_from_world.inverse();
        let rounded: Mat4 = screen_from_world.as_mat4();
        let near_corner = world_from_screen * DVec4::new(0.0, 0.0, 1.0, 1.0);
        Self {
            size,
            screen_from_world,
            world_from_screen,
            rows: [0, 1, 2, 3].map(|row| rounded.row(row)),
            reach: (near_corner.truncate() / near_corner.w).abs().max_element() as f32,
        }
    }
}

/// The pixels that a box might touch, ends included, and its nearest depth.
///
/// It is empty for a box off the screen. For one that reaches behind the camera, it is the whole
/// screen at infinite depth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Footprint {
    pub left: i32,
    pub right: i32,
    pub top: i32,
    pub bottom: i32,
    pub nearest: f32,
}

impl Footprint {
    #[inline]
    pub fn is_empty(&self) -> bool {
        (self.left > self.right) | (self.top > self.bottom)
    }

    /// Whether it fits in eight pixels by four, where a precise test would gain next to nothing.
    #[inline]
    pub fn is_small(&self) -> bool {
        (self.right - self.left < 8) & (self.bottom - self.top < 4)
    }
}
