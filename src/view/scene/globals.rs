//! The values that every shader can read as `globals`. They are cleared at the start of each frame,
//! and each feature then writes its own.

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};
use strum::VariantArray;

use super::order::ViewSystems;
use super::state::ViewState;
use crate::position::RenderOrigin;
use crate::render::{DrawList, ShadowMap};
use crate::world::Cover;

/// The clocks in shaders start again after this many seconds, which keeps them precise in `f32`.
const CLOCK_SECONDS: f64 = 600.0;

/// It must match the struct in `common.wgsl`, where the fields are explained. Their order packs them
/// with no padding. Positions are in render space.
#[repr(C)]
#[derive(Resource, Clone, Copy, Debug, Default, Pod, Zeroable)]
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
    pub horizon_metres: f32,
    pub world_seconds: f32,
    pub eye: Vec3,
    pub rain: f32,
    pub parallax_box: Vec4,
    pub ground_morphs: Vec4,
    pub far_shadows: ShadowMap,
    pub near_shadows: ShadowMap,
    pub cover_colors: [Vec4; Cover::VARIANTS.len()],
    pub wind: Vec2,
    pub dense_grass_metres: f32,
    pub chunk_metres: f32,
    /// The last two parts are padding.
    pub clear_air: Vec4,
}

pub fn plugin(app: &mut App) {
    let clear = |mut globals: ResMut<Globals>| *globals = default();
    let submit = |globals: Res<Globals>, mut list: ResMut<DrawList>| {
        list.globals = bytemuck::cast_slice(&[*globals]).to_vec();
    };
    app.init_resource::<Globals>()
        .add_systems(First, clear)
        .add_systems(PostUpdate, write_time_and_eye.in_set(ViewSystems::RenderSpace))
        .add_systems(PostUpdate, submit.after(ViewSystems::Draws));
}

fn write_time_and_eye(
    view: Res<ViewState>,
    origin: Res<RenderOrigin>,
    mut globals: ResMut<Globals>,
) {
    globals.seconds = (view.fire_seconds() % CLOCK_SECONDS) as f32;
    globals.world_seconds = (view.seconds() % CLOCK_SECONDS) as f32;
    globals.wind = view.wind_at(view.eye.position).xz();
    globals.eye = view.to_render(&origin, view.eye.position);
    globals.ground_height = view.to_render(&origin, view.feet()).y;
}
