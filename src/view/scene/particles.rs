//! Particles, which any feature can emit.
//!
//! A particle has no state, and is emitted again in every frame. Its age is the clock plus a hashed
//! phase, and all else about it is hashed from the number of the life that it is in. So particles run
//! backward in a rewind, and need no warming up after a seek. They are drawn as quads, from far to near.

use std::f32::consts::SQRT_2;

use bevy::ecs::system::SystemParam;
use bevy::math::FloatOrd;
use bevy::prelude::*;

use super::globals::Globals;
use super::graphics::Graphics;
use super::materials;
use super::order::ViewSystems;
use super::state::ViewState;
use crate::render::{CameraCulling, DrawList, QUAD_CORNERS, Quad, Stages};
use crate::rng::{HashRng, Stream};
use crate::world::corner;

#[derive(Clone, Copy, Default)]
struct Particle {
    /// The vector from the eye.
    position: Vec3,
    radius: f32,
    /// It is drawn out this way, into a tongue or a streak.
    tail: Vec3,
    /// Premultiplied: with no alpha it adds light, and with alpha it covers.
    color: Vec4,
    /// 1 is a soft ball, and more gives it an edge.
    hardness: f32,
}

/// This frame's particles.
#[derive(Resource, Default)]
struct Particles {
    seen: Vec<Particle>,
    /// Hot air, which only bends the light.
    heat: Vec<Particle>,
}

/// Use it in [`ViewSystems::Effects`]. Colours are premultiplied, and positions are vectors from the eye.
#[derive(SystemParam)]
pub struct Emitter<'w> {
    pub view: Res<'w, ViewState>,
    pub graphics: Res<'w, Graphics>,
    globals: Res<'w, Globals>,
    particles: ResMut<'w, Particles>,
}

impl Emitter<'_> {
    /// Emits a particle with a hard edge, which is drawn out along `tail`.
    pub fn streak(&mut self, position: Vec3, radius: f32, tail: Vec3, color: Vec4) {
        self.particles.seen.push(Particle { position, radius, tail, color, hardness: 3.0 });
    }

    /// The same, with a soft edge.
    pub fn smear(&mut self, position: Vec3, radius: f32, tail: Vec3, color: Vec4) {
        self.particles.seen.push(Particle { position, radius, tail, color, hardness: 1.3 });
    }

    /// Emits a round particle. With a `hardness` of 1 it is a soft ball, and more gives it an edge.
    pub fn puff(&mut self, position: Vec3, radius: f32, hardness: f32, color: Vec4) {
        self.particles.seen.push(Particle { position, radius, tail: Vec3::ZERO, color, hardness });
    }

    /// Emits hot air that makes the picture shimmer, with a strength from 0 to 1.
    pub fn heat(&mut self, position: Vec3, radius: f32, strength: f32) {
        let (tail, color) = (Vec3::Y * radius, Vec4::splat(strength));
        let shimmer = Particle { position, radius, tail, color, hardness: 1.0 };
        self.particles.heat.extend((!self.graphics.is_calm).then_some(shimmer));
    }

    /// A random place near the eye, displaced by `moved`. The places repeat on a grid that is fixed in the
    /// world, so rain and ash do not follow the player.
    pub fn in_the_air(&self, rng: &mut HashRng, moved: Vec3) -> Vec3 {
        /// The grid's spacing. It divides a chunk, so nothing jumps when the eye enters the next.
        const BOX_METRES: f32 = 16.0;
        let place =
            self.view.eye.to(corner(self.view.eye.chunk())) + random_offset(rng) * BOX_METRES;
        (place + moved).rem_euclid(Vec3::splat(BOX_METRES)) - BOX_METRES / 2.0
    }

    /// The colour of white water in the present daylight.
    pub fn water_color(&self) -> Vec3 {
        (vec3(0.2, 0.25, 0.3) + self.globals.haze * 0.7 + self.globals.sunlight * 0.25)
            .min(Vec3::ONE)
    }

    /// The colour of thin smoke in the present daylight.
    pub fn smoke_color(&self) -> Vec3 {
        vec3(0.5, 0.42, 0.38) * self.globals.haze.y + self.globals.sunlight * 0.06
    }
}

/// For a particle that is born again every `period` seconds, gives its age from 0 to 1, and a random
/// generator that is the same throughout this life.
pub fn particle_life(stream: Stream, seconds: f64, period: f64) -> (f32, HashRng) {
    let lives = seconds / period + HashRng::new(0, stream).unit_f64();
    (lives.fract() as f32, HashRng::new(lives as u64 + 1, stream))
}

/// A random point from -1 to 1 on each axis.
pub fn random_offset(rng: &mut HashRng) -> Vec3 {
    Vec3::from([(); 3].map(|()| rng.between(-1.0, 1.0)))
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Particles>().add_systems(PostUpdate, draw.in_set(ViewSystems::Draws));
}

fn draw(
    view: Res<ViewState>,
    culling: Res<CameraCulling>,
    stages: Res<Stages>,
    mut particles: ResMut<Particles>,
    mut list: ResMut<DrawList>,
) {
    let (turn, Particles { seen, heat }) = (view.eye.rotation(), &mut *particles);
    let ahead = turn * Vec3::NEG_Z;
    for (material, particles) in [(&materials::PARTICLES, seen), (&materials::HEAT, heat)] {
        let is_drawn = stages.draws(material);
        particles.retain(|Particle { position, radius, tail, .. }| {
            let (centre, reach) = (culling.eye + position, (radius + tail.length()) * SQRT_2);
            is_drawn && position.dot(ahead) > 0.05 && culling.is_in_frustum(centre, reach)
        });
        // Position breaks ties, since the systems that emit run in any order.
        particles.sort_by_key(|p| [-p.position.dot(ahead), p.position.x].map(FloatOrd));
        list.draw_quads(material, particles.drain(..).map(|particle| quad(particle, turn)));
    }
}

/// A quad that faces the eye. One with a tail is drawn out along that, and narrows toward its end.
fn quad(Particle { position, radius, tail, color, hardness }: Particle, turn: Quat) -> Quad {
    let toward = position.normalize_or(Vec3::Z);
    let along = tail.reject_from_normalized(toward).normalize_or(turn * Vec3::Y);
    let taper = 1.0 - 0.5 * (tail.length() / radius).min(1.0);
    QUAD_CORNERS.map(|corner| {
        let (width, end) = if corner.y > 0.0 { (taper, tail * SQRT_2) } else { (1.0, Vec3::ZERO) };
        let offset = (toward.cross(along) * corner.x * width + along * corner.y) * radius + end;
        [(position + offset).extend(0.0), corner.extend(hardness).extend(0.0), color]
    })
}
