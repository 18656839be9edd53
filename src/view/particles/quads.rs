//! The frame's particles as quads, sorted from far to near.

use std::f32::consts::SQRT_2;

use bevy::math::FloatOrd;
use bevy::prelude::*;

use super::emitter::{Particle, Particles};
use crate::view::ViewState;
use crate::view::draws::{DrawList, QuadVertex, Sight};
use crate::view::materials::GameMaterial;
use crate::view::stages::Stages;

pub(super) fn draw(
    view: Res<ViewState>,
    sight: Res<Sight>,
    stages: Res<Stages>,
    mut particles: ResMut<Particles>,
    mut list: ResMut<DrawList>,
) {
    let (turn, Particles { seen, heat }) = (view.eye.rotation(), &mut *particles);
    let ahead = turn * Vec3::NEG_Z;
    for (material, particles) in [(GameMaterial::Particles, seen), (GameMaterial::Heat, heat)] {
        let is_drawn = stages.draws(material);
        particles.retain(|Particle { position, radius, tail, .. }| {
            let reach = (radius + tail.length()) * SQRT_2;
            is_drawn && position.dot(ahead) > 0.05 && sight.reaches(sight.eye + position, reach)
        });
        // Ties are settled by place, since the systems that emit run in any order.
        particles.sort_by_key(|p| [-p.position.dot(ahead), p.position.x].map(FloatOrd));
        let draw =
            list.add_quads(material, particles.drain(..).map(|particle| quad(particle, turn)));
        list.eye.draws.push(draw);
    }
}

/// A diamond just large enough for its disc.
fn quad(
    Particle { position, radius, tail, color, hardness }: Particle,
    turn: Quat,
) -> [QuadVertex; 4] {
    [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|corner| corner * SQRT_2).map(|corner| {
        let position = position + turn * corner.extend(0.0) * radius + tail * corner.y.max(0.0);
        // A hard particle is drawn out to the diamond's own points.
        let within = corner * if hardness > 2.0 { 0.72 } else { 1.0 };
        [position.extend(0.0), within.extend(hardness).extend(0.0), color]
    })
}
