//! Draws the sun's shadow maps, for whichever of them the stages have.
//!
//! The far map holds all that stands still, and is cached. What moves is drawn either over a copy of
//! that, or into a finer map of all that is near the eye, in every frame.

use bevy::math::I64Vec3;
use bevy::prelude::*;

use super::shadow_casters::ShadowCasters;
use crate::fire::Cell;
use crate::render::{
    CachedShadowMap, CameraCulling, DrawList, ShadowContents, ShadowFrustum, Stages, TargetRegion,
    ViewDraws, ViewKind,
};
use crate::view::scene::Globals;
use crate::world::ground_position;

/// The far map is centred on a grid of this many metres, so that walking seldom changes it. It reaches that
/// much further than its shadows do.
const GRID_METRES: i64 = 16;

pub fn draw_far(
    casters: ShadowCasters,
    stages: Res<Stages>,
    mut globals: ResMut<Globals>,
    mut list: ResMut<DrawList>,
    mut map: Local<CachedShadowMap>,
) {
    let Some((stage, pixels)) = stages.view(ViewKind::FarSun) else { return };
    let (view, origin) = (&casters.chunks.view, &casters.chunks.origin);
    map.invalidate_unless(stages.generation());
    if !map.is_redrawing() && globals.sunlight != Vec3::ZERO {
        let grid = I64Vec3::splat(GRID_METRES);
        let middle = view.eye.position.whole_metres().div_euclid(grid) * grid + grid / 2;
        let middle = ground_position(Cell::new(middle.x, middle.z)) + Vec3::Y * middle.y as f32;
        let (centre, metres) = (view.to_render(origin, middle), stage.metres + GRID_METRES as f32);
        let frustum = ShadowFrustum::new(globals.sun, centre, metres, pixels.x);
        let (origin, signature) = (origin.position(), casters.signature(frustum));
        let wanted = ShadowContents { frustum, origin, casters: signature };
        map.request(wanted, || casters.still(frustum, stage, 1));
    }
    map.draw_step(&mut list);
    let Some(frustum) = map.frustum(origin.position()) else { return };
    globals.far_shadows = frustum.map(stage.metres);
    if stages.view(ViewKind::MovingSun).is_some() {
        let (lens, draws) = (frustum.lens(), casters.moving(frustum));
        list.views.push(ViewDraws::new(ViewKind::MovingSun, lens, TargetRegion::Whole, draws));
    }
}

pub fn draw_near(
    casters: ShadowCasters,
    stages: Res<Stages>,
    culling: Res<CameraCulling>,
    mut globals: ResMut<Globals>,
    mut list: ResMut<DrawList>,
) {
    let is_sunny = globals.sunlight != Vec3::ZERO;
    let Some((stage, pixels)) = stages.view(ViewKind::NearSun).filter(|_| is_sunny) else { return };
    let frustum = ShadowFrustum::new(globals.sun, culling.eye, stage.metres, pixels.x);
    let mut draws = casters.still(frustum, stage, 0);
    draws.extend(casters.moving(frustum));
    list.views.push(ViewDraws::new(ViewKind::NearSun, frustum.lens(), TargetRegion::Whole, draws));
    globals.near_shadows = frustum.map(stage.metres);
}
