//! Screen space: x and y in pixels from the top left, and depth from 1 at the near plane to 0.

use bevy::math::{DMat4, DVec3, DVec4, UVec2, Vec3, Vec4};

use super::buffer::{greater, lesser};

/// Everything is given this much benefit of the doubt, in pixels. It covers the snapping of
/// vertices here and on the GPU, and rounding.
pub const MARGIN: f32 = 1.0 / 64.0;
/// A box grows by this share of its distance from zero and the camera's: sixteen times the
/// rounding of an `f32`.
pub const PADDING: f32 = 1.0 / (1 << 20) as f32;

/// An orthographic camera judges detail as if all stood this many pixels' widths away, which is
/// how far a perspective one has it.
const FLAT_DISTANCE_PIXELS: f64 = 166.0;

/// What it takes to put boxes of some space on the screen.
#[derive(Clone, Debug)]
pub struct Lens {
    pub size: UVec2,
    /// The rows of the matrix from that space to the screen.
    pub rows: [Vec4; 4],
    /// The middle of the near plane.
    pub origin: Vec3,
    /// How far that is from zero, along its furthest axis.
    pub reach: f32,
}

impl Lens {
    #[inline]
    pub fn new(size: UVec2, screen_from_space: &DMat4, space_from_screen: &DMat4) -> Self {
        let rows = screen_from_space.as_mat4().transpose();
        let origin = *space_from_screen * (size.as_dvec2() / 2.0).extend(1.0).extend(1.0);
        let origin = (origin.truncate() / origin.w).as_vec3();
        let rows = [rows.x_axis, rows.y_axis, rows.z_axis, rows.w_axis];
        Self { size, rows, origin, reach: origin.abs().max_element() }
    }
}

#[derive(Clone, Debug)]
pub struct View {
    pub lens: Lens,
    pub screen_from_world: DMat4,
    pub world_from_screen: DMat4,
    /// A point, or for an orthographic camera the way to it, with a w of zero.
    pub eye: DVec4,
    /// Something that moves toward the eye by a small share s of its distance gains s (a d + b) in
    /// depth, where d is its depth and these are `[a, b]`.
    pub depth_scale: [f32; 2],
    pub is_mirrored: bool,
}

impl View {
    pub fn new(size: UVec2, clip_from_world: DMat4) -> Self {
        let half = size.as_dvec2() / 2.0;
        let screen_from_clip = DMat4::from_translation(half.extend(0.0))
            * DMat4::from_scale(DVec3::new(half.x, -half.y, 1.0));
        let screen_from_world = screen_from_clip * clip_from_world;
        let world_from_screen = screen_from_world.inverse();
        let toward = world_from_screen.z_axis;
        let (eye, depth_scale) = if screen_from_world.row(3).truncate() == DVec3::ZERO {
            let scale = FLAT_DISTANCE_PIXELS * world_from_screen.y_axis.length() / toward.length();
            (toward * scale, [0.0, scale as f32])
        } else {
            (toward / toward.w.abs(), [1.0, 0.0])
        };
        Self {
            lens: Lens::new(size, &screen_from_world, &world_from_screen),
            screen_from_world,
            world_from_screen,
            eye,
            depth_scale,
            is_mirrored: clip_from_world.determinant() < 0.0,
        }
    }
}

/// The pixels that a box might touch, ends included, and the depths that it lies between.
///
/// For a box that reaches behind the camera, it is the whole screen at infinite depth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Footprint {
    pub left: i32,
    pub right: i32,
    pub top: i32,
    pub bottom: i32,
    pub nearest: f32,
    pub farthest: f32,
}

impl Footprint {
    #[inline]
    pub fn is_empty(&self) -> bool {
        (self.left > self.right) | (self.top > self.bottom)
    }

    /// What is known of something that lies within both.
    #[inline]
    pub fn within(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            right: self.right.min(other.right),
            top: self.top.max(other.top),
            bottom: self.bottom.min(other.bottom),
            nearest: lesser(self.nearest, other.nearest),
            farthest: greater(self.farthest, other.farthest),
        }
    }
}
