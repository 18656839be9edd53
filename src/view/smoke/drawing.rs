//! The frame's puffs, the gloom that they cast on the eye, and their quads.

use bevy::prelude::*;

use super::far::FarHearths;
use super::hearths::Hearths;
use super::plumes::{Puff, puffs};
use crate::view::ViewState;
use crate::view::draws::{DrawList, QuadVertex};
use crate::view::materials::GameMaterial;
use crate::view::sky::Gloom;
use crate::view::stages::Stages;

/// The gloom changes in steps, so that most frames leave the daylight and the impostors as they are.
const GLOOM_STEPS: f32 = 40.0;

#[derive(Resource, Default)]
pub struct Smoke(Vec<Puff>);

pub fn rise(
    view: Res<ViewState>,
    hearths: Res<Hearths>,
    far: Res<FarHearths>,
    stages: Res<Stages>,
    mut smoke: ResMut<Smoke>,
    mut gloom: ResMut<Gloom>,
) {
    let is_drawn = stages.draws(GameMaterial::Smoke);
    smoke.0 =
        puffs(&view, hearths.iter().chain(far.hearths.iter().copied()).take_while(|_| is_drawn));
    let hidden = |ray: Vec3| {
        let thickness: f32 = smoke.0.iter().map(|puff| puff.thickness_along(ray)).sum();
        1.0 - ops::exp(-thickness)
    };
    let rays = [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z, Vec3::ZERO];
    let mean = rays.map(|way| hidden((way + Vec3::Y * 0.6).normalize())).iter().sum::<f32>() / 5.0;
    gloom.0 = (mean * GLOOM_STEPS).round() / GLOOM_STEPS;
}

/// `smoke.wgsl` places the corners, since the eye and the sun draw the same quads.
fn quad(puff: &Puff) -> [QuadVertex; 4] {
    let look = vec4(puff.thickness, puff.albedo, puff.glow, puff.roughness);
    [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| {
        [puff.centre.extend(puff.radius), vec4(x, y, puff.pattern.x, puff.pattern.y), look]
    })
}

pub fn draw(smoke: Res<Smoke>, mut list: ResMut<DrawList>) {
    // The world reads the smoke's targets, so even a clear sky must write them.
    let draw = list.add_quads(GameMaterial::Smoke, smoke.0.iter().map(quad).chain([default()]));
    list.eye.draws.push(draw);
}
