//! Makes this frame's puffs of smoke and their quads, and works out how much of the sky they hide from the camera.

use bevy::prelude::*;

use super::far_sources::FarSmokeSources;
use super::plumes::{Puff, puffs};
use super::sources::SmokeSources;
use crate::render::{DrawList, QUAD_CORNERS, Quad, Stages};
use crate::view::scene::{ViewState, materials};
use crate::view::sky::SmokeCover;

/// The cover changes in this many steps, so that most frames leave the daylight and the impostors as they are.
const COVER_STEPS: f32 = 40.0;

#[derive(Resource, Default)]
pub struct Smoke(Vec<Puff>);

pub fn make_puffs(
    view: Res<ViewState>,
    sources: Res<SmokeSources>,
    far: Res<FarSmokeSources>,
    stages: Res<Stages>,
    mut smoke: ResMut<Smoke>,
    mut smoke_cover: ResMut<SmokeCover>,
) {
    let is_drawn = stages.draws(&materials::SMOKE);
    smoke.0 =
        puffs(&view, sources.iter().chain(far.sources.iter().copied()).take_while(|_| is_drawn));
    let hidden = |ray: Vec3| {
        let thickness: f32 = smoke.0.iter().map(|puff| puff.thickness_along(ray)).sum();
        1.0 - ops::exp(-thickness)
    };
    let rays = [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z, Vec3::ZERO];
    let mean = rays.map(|way| hidden((way + Vec3::Y * 0.6).normalize())).iter().sum::<f32>() / 5.0;
    smoke_cover.0 = (mean * COVER_STEPS).round() / COVER_STEPS;
}

/// `smoke.wgsl` places the corners, since the eye and the sun draw the same quads.
fn quad(puff: &Puff) -> Quad {
    let look = vec4(puff.thickness, puff.albedo, puff.glow, puff.roughness);
    let ball = puff.centre.extend(puff.radius);
    QUAD_CORNERS.map(|at| [ball, vec4(at.x, at.y, puff.pattern.x, puff.pattern.y), look])
}

pub fn draw(smoke: Res<Smoke>, mut list: ResMut<DrawList>) {
    // Other stages read the smoke's targets, so even a clear sky must write them, with an empty quad.
    list.draw_quads(&materials::SMOKE, smoke.0.iter().map(quad).chain([default()]));
}
