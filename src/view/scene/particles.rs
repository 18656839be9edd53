//! Making particles.
//!
//! None has any state. Its age is the clock plus a hashed phase, and all else about it is hashed
//! from which life it is in. So they run backward in a rewind, and a seek needs no warming up.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use crate::rng::{HashRng, Stream};
use crate::view::sky::Daylight;
use crate::view::{Graphics, ViewState};
use crate::world::corner;

#[derive(Clone, Copy, Default)]
pub(super) struct Particle {
    /// From the eye.
    pub position: Vec3,
    pub radius: f32,
    /// Added to its top corner, which draws it out into a tongue or a streak.
    pub tail: Vec3,
    /// Premultiplied: with no alpha it adds light, and with alpha it covers.
    pub color: Vec4,
    /// 1 is a soft ball, and more gives it an edge.
    pub hardness: f32,
}

/// Those of this frame.
#[derive(Resource, Default)]
pub(super) struct Particles {
    pub seen: Vec<Particle>,
    /// Hot air, which only bends the light.
    pub heat: Vec<Particle>,
}

/// For systems in `ViewSystems::Effects`. Colours are premultiplied, and places are from the eye.
#[derive(SystemParam)]
pub struct Emitter<'w> {
    pub view: Res<'w, ViewState>,
    pub graphics: Res<'w, Graphics>,
    daylight: Res<'w, Daylight>,
    particles: ResMut<'w, Particles>,
}

impl Emitter<'_> {
    /// With an edge, and drawn out along `tail`.
    pub fn streak(&mut self, position: Vec3, radius: f32, tail: Vec3, color: Vec4) {
        self.particles.seen.push(Particle { position, radius, tail, color, hardness: 3.0 });
    }

    pub fn puff(&mut self, position: Vec3, radius: f32, hardness: f32, color: Vec4) {
        self.particles.seen.push(Particle { position, radius, tail: Vec3::ZERO, color, hardness });
    }

    /// Shimmer, from 0 to 1.
    pub fn heat(&mut self, position: Vec3, radius: f32, strength: f32) {
        let (tail, color) = (Vec3::Y * radius, Vec4::splat(strength));
        let shimmer = Particle { position, radius, tail, color, hardness: 1.0 };
        self.particles.heat.extend((!self.graphics.is_calm).then_some(shimmer));
    }

    /// A random place in a box that repeats round the eye, once it has been `moved`. So it stays put as one walks.
    pub fn in_the_air(&self, rng: &mut HashRng, moved: Vec3) -> Vec3 {
        /// It divides a chunk, so nothing jumps when the eye enters the next.
        const BOX_METRES: f32 = 16.0;
        let place = self.view.eye.to(corner(self.view.eye.chunk())) + scatter(rng) * BOX_METRES;
        (place + moved).rem_euclid(Vec3::splat(BOX_METRES)) - BOX_METRES / 2.0
    }

    pub fn smoke_color(&self) -> Vec3 {
        vec3(0.5, 0.42, 0.38) * self.daylight.haze.y + self.daylight.sunlight * 0.06
    }
}

/// The age, from 0 to 1, of something that lives again every `period`, and the dice of this life.
pub fn life(stream: Stream, seconds: f64, period: f64) -> (f32, HashRng) {
    let lives = seconds / period + HashRng::new(0, stream).unit_f64();
    (lives.fract() as f32, HashRng::new(lives as u64 + 1, stream))
}

pub fn scatter(rng: &mut HashRng) -> Vec3 {
    Vec3::from([(); 3].map(|()| rng.between(-1.0, 1.0)))
}
