//! The camera, as matrices between the world and screen space.
//!
//! In screen space, x and y are in pixels of the depth buffer from its top left. Depth is reversed:
//! 1 at the near plane, and 0 infinitely far away.

use bevy::math::{DMat4, DVec3, DVec4, UVec2, Vec3, Vec4};

/// The safety margin in pixels: occluders shrink by it, and tested boxes grow by it. It covers
/// rounding here, and the snapping of vertices to sub-pixels on the GPU.
pub const MARGIN: f32 = 1.0 / 64.0;
/// A box grows by this share of its own and the camera's distance from the origin, to cover
/// rounding. It is sixteen times the precision of an `f32`.
pub const PADDING: f32 = 1.0 / (1 << 20) as f32;

/// An orthographic camera has no distance by which to choose a level of detail, so it takes
/// everything to be this many pixel widths away. That is the focal length of a typical perspective
/// camera, in pixels of the default buffer.
const ORTHOGRAPHIC_DISTANCE_PIXELS: f64 = 166.0;

/// Projects boxes onto the screen in `f32`, from world space or from one mesh's local space.
#[derive(Clone, Debug)]
pub struct Projector {
    /// The size of the depth buffer in pixels.
    pub size: UVec2,
    /// The rows of the matrix from that space to the screen.
    pub rows: [Vec4; 4],
    /// The middle of the near plane, in that space.
    pub origin: Vec3,
    /// The largest absolute coordinate of `origin`, which bounds its rounding error.
    pub reach: f32,
}

impl Projector {
    #[inline]
    pub fn new(size: UVec2, screen_from_space: &DMat4, space_from_screen: &DMat4) -> Self {
        let rows = screen_from_space.as_mat4().transpose();
        let origin = *space_from_screen * (size.as_dvec2() / 2.0).extend(1.0).extend(1.0);
        let origin = (origin.truncate() / origin.w).as_vec3();
        let rows = [rows.x_axis, rows.y_axis, rows.z_axis, rows.w_axis];
        Self { size, rows, origin, reach: origin.abs().max_element() }
    }
}

/// One frame's camera in world space.
#[derive(Clone, Debug)]
pub struct View {
    pub projector: Projector,
    pub screen_from_world: DMat4,
    pub world_from_screen: DMat4,
    /// In homogeneous coordinates: a point, or for an orthographic camera the direction toward it,
    /// with a w of zero.
    pub eye: DVec4,
    /// Something that moves toward the eye by a small share s of its distance gains s (a d + b) in
    /// depth, where d is its depth and these are `[a, b]`.
    pub depth_scale: [f32; 2],
    /// Whether the camera mirrors the picture, which reverses the winding of every triangle.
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
            let scale =
                ORTHOGRAPHIC_DISTANCE_PIXELS * world_from_screen.y_axis.length() / toward.length();
            (toward * scale, [0.0, scale as f32])
        } else {
            (toward / toward.w.abs(), [1.0, 0.0])
        };
        Self {
            projector: Projector::new(size, &screen_from_world, &world_from_screen),
            screen_from_world,
            world_from_screen,
            eye,
            depth_scale,
            is_mirrored: clip_from_world.determinant() < 0.0,
        }
    }
}
