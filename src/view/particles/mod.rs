//! Particles, for any feature to emit, and the rain.

mod emitter;
mod quads;

use bevy::prelude::*;

pub(super) use self::emitter::{Emitter, life, scatter};
use super::ViewSystems;
use crate::rng::Stream;
use crate::world::corner;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<emitter::Particles>()
        .add_systems(Update, emit_rain.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, quads::draw.in_set(ViewSystems::Draws));
}

/// Each streak falls through a box that repeats round the eye, so rain stays put as one walks.
fn emit_rain(mut out: Emitter) {
    const BOX_METRES: f32 = 16.0;
    const COLOR: Vec4 = vec4(0.2, 0.24, 0.32, 0.35);
    let drops = out.view.frame.gauges.rain.clamp(0, 100) as u64 * out.graphics.either(6, 14);
    let (eye, fall) =
        (out.view.eye.to(corner(out.view.eye.chunk())), out.view.wind - Vec3::Y * 11.0);
    for n in 0..drops {
        let (age, mut rng) = life(Stream::named("rain").with(n), out.view.seconds(), 1.4);
        let fallen = eye + scatter(&mut rng) * BOX_METRES + fall * 1.4 * age;
        let position = fallen.rem_euclid(Vec3::splat(BOX_METRES)) - BOX_METRES / 2.0;
        out.streak(position, 0.003 + 0.0008 * position.length(), -fall * 0.03, COLOR);
    }
}
