//! What shaders are told. Each struct has a twin of the same name in `common.wgsl`.

use bevy::math::Affine3A;
use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};
use strum::VariantArray;

use crate::world::Cover;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub struct Globals {
    pub sun: Vec3,
    pub seconds: f32,
    pub sunlight: Vec3,
    pub overcast: f32,
    pub zenith: Vec3,
    pub cloud_blend: f32,
    pub sunset: Vec3,
    pub ground_height: f32,
    pub haze: Vec3,
    pub darkness: f32,
    pub map_corner: Vec2,
    pub map_scale: f32,
    pub layer_scale: f32,
    pub lamp: Vec3,
    pub grass_metres: f32,
    pub beam: Vec4,
    pub cloud_shift: Vec2,
    /// How far a landscape is drawn, or 0 where there is none.
    pub horizon_metres: f32,
    /// Unlike `seconds`, which are the fire's, these run while the fire is switched off.
    pub world_seconds: f32,
    /// The player's, whichever view is drawn.
    pub eye: Vec3,
    pub rain: f32,
    /// The box that reflections are corrected against: its least x and z and its greatest, from the eye.
    pub room: Vec4,
    pub ground_slides: Vec4,
    pub far_shadows: ShadowMap,
    pub near_shadows: ShadowMap,
    pub cover_colors: [Vec4; Cover::VARIANTS.len()],
    pub cover_shares: [Vec4; Cover::VARIANTS.len()],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct ShadowMap {
    /// To texels, and to steps of depth toward the sun.
    pub map_from_world: Mat4,
    /// One texel across, in the world.
    pub across: Vec3,
    pub steps_per_metre: f32,
    /// One texel up.
    pub up: Vec3,
    /// How far from the eye its shadows have faded away.
    pub metres: f32,
}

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
    /// Tells it from its neighbours in a shadow map.
    pub id: f32,
    /// A loose thing's light in the harmonics' buffer, or a chunk's tile of the ground.
    pub tag: f32,
}

impl Instance {
    pub fn new(transform: Affine3A, id: u16) -> Self {
        let matrix = Mat4::from(transform);
        Self { rows: [0, 1, 2].map(|n| matrix.row(n)), tint: 1.0, id: id.into(), ..default() }
    }

    pub fn place(&self, point: Vec3) -> Vec3 {
        self.rows.map(|row| row.dot(point.extend(1.0))).into()
    }

    pub fn position(&self) -> Vec3 {
        self.rows.map(|row| row.w).into()
    }
}

/// A corner of a quad that is made anew in each frame. The material's shader says what the parts are.
pub type QuadVertex = [Vec4; 3];

/// One that covers its target. Each corner has its place in clip space, and then `values`.
pub fn screen_quad(values: Vec2) -> [QuadVertex; 4] {
    [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
        .map(|(x, y)| [vec4(x, y, values.x, values.y), Vec4::ZERO, Vec4::ZERO])
}
