//! The data that shaders are given about a camera, a shadow map, an instance and a quad. Each struct
//! must match the one of the same name in `common.wgsl`.

use bevy::math::Affine3A;
use bevy::mesh::VertexFormat;
use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct ShadowMap {
    /// Takes a point to texels in x and y, and to steps of depth toward the sun in z.
    pub map_from_world: Mat4,
    /// The world vector that is one texel to the right in the map.
    pub across: Vec3,
    pub steps_per_metre: f32,
    /// The world vector that is one texel up.
    pub up: Vec3,
    /// The distance from the eye at which its shadows have faded away.
    pub metres: f32,
}

/// A camera's matrices and position.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub struct Lens {
    pub clip_from_world: Mat4,
    pub world_from_clip: Mat4,
    pub position: Vec3,
    /// The distance at which depth is 1.
    pub near: f32,
    /// The picture's rightward direction.
    pub right: Vec4,
}

impl Lens {
    pub fn new(clip_from_view: Mat4, world_from_view: Affine3A) -> Self {
        Self {
            clip_from_world: clip_from_view * Mat4::from(world_from_view.inverse()),
            world_from_clip: Mat4::from(world_from_view) * clip_from_view.inverse(),
            position: world_from_view.translation.into(),
            near: clip_from_view.w_axis.z,
            right: world_from_view.x_axis.extend(0.0),
        }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct Instance {
    /// The rows of its transform.
    rows: [Vec4; 3],
    /// A factor on its colours.
    pub tint: f32,
    /// How far its level of detail may be from the true surface, in metres.
    pub error: f32,
    /// The object's number in shadow maps, which tells it from its neighbours.
    pub id: f32,
    /// An index whose meaning is up to the material, such as a slot in the lighting buffer.
    pub tag: f32,
}

impl Instance {
    pub fn new(transform: Affine3A, id: u16) -> Self {
        let matrix = Mat4::from(transform);
        Self { rows: [0, 1, 2].map(|n| matrix.row(n)), tint: 1.0, id: id.into(), ..default() }
    }

    pub fn transform_point(&self, point: Vec3) -> Vec3 {
        self.rows.map(|row| row.dot(point.extend(1.0))).into()
    }

    pub fn position(&self) -> Vec3 {
        self.rows.map(|row| row.w).into()
    }
}

/// Four vertices that are made anew in each frame. The material's shader says what the three
/// attributes of a vertex mean.
pub type Quad = [[Vec4; 3]; 4];

/// The vertex layout of a material that draws [`Quad`]s.
pub const QUAD_VERTEX: &[VertexFormat] = &[VertexFormat::Float32x4; 3];

/// The corners of a square round the origin, counter-clockwise from the bottom left.
pub const QUAD_CORNERS: [Vec2; 4] = [Vec2::NEG_ONE, vec2(1.0, -1.0), Vec2::ONE, vec2(-1.0, 1.0)];

/// A quad that covers its target. A vertex's first attribute is its place in clip space, and `values`.
pub fn screen_quad(values: Vec2) -> Quad {
    QUAD_CORNERS.map(|at| [vec4(at.x, at.y, values.x, values.y), Vec4::ZERO, Vec4::ZERO])
}
