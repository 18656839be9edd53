//! What each particle is at this moment.
//!
//! None has any state. Its age is the clock plus a hashed phase, and all else about it is hashed
//! from which life it is in. So they run backward in a rewind, and a seek needs no warming up.

use bevy::prelude::*;

use super::blazes::Blazes;
use super::particles::Particle;
use super::sky::Daylight;
use super::{Effect, Graphics, Shown, actors};
use crate::rng::{HashRng, Stream};
use crate::sim::{Actor, ActorKind, STEPS_PER_METRE, TICKS_PER_SECOND, Tool};

const YELLOW: Vec3 = vec3(1.5, 0.78, 0.14);
const ORANGE: Vec3 = vec3(1.25, 0.26, 0.025);
const RED: Vec3 = vec3(0.5, 0.045, 0.008);
/// A flame is fire for this share of its life, and smoke for the rest.
const ALIGHT: f32 = 0.6;

pub(super) struct Emitter<'a> {
    shown: &'a Shown,
    graphics: &'a Graphics,
    wind: Vec3,
    smoke: Vec3,
    particles: Vec<Particle>,
}

/// The age, from 0 to 1, of something that lives again every `period`, and the dice of this life.
fn life(stream: Stream, seconds: f64, period: f64) -> (f32, HashRng) {
    let lives = seconds / period + HashRng::new(0, stream).unit_f64();
    (lives.fract() as f32, HashRng::new(lives as u64 + 1, stream))
}

fn scatter(rng: &mut HashRng) -> Vec3 {
    Vec3::from([(); 3].map(|()| rng.between(-1.0, 1.0)))
}

impl<'a> Emitter<'a> {
    pub fn all(
        shown: &'a Shown,
        graphics: &'a Graphics,
        blazes: &Blazes,
        daylight: &Daylight,
    ) -> Vec<Particle> {
        let smoke = vec3(0.5, 0.42, 0.38) * daylight.haze.y + daylight.sunlight * 0.06;
        let mut emitter =
            Self { shown, graphics, wind: shown.steady_wind(), smoke, particles: Vec::new() };
        if graphics.has(Effect::Flames) {
            emitter.flames(blazes);
            shown.frame.actors.iter().for_each(|actor| emitter.actor(actor));
        }
        if graphics.has(Effect::Smoke) {
            emitter.plumes(blazes);
        }
        emitter.tool();
        emitter.rain();
        emitter.particles
    }

    fn dot(&mut self, position: Vec3, radius: f32, tail: Vec3, color: Vec4) {
        self.particles.push(Particle { position, radius, tail, color, hardness: 3.0 });
    }

    /// One tongue, `metres` tall, which ages into a wisp of smoke if it `smokes`.
    fn flame(&mut self, foot: Vec3, metres: f32, stream: Stream, smokes: bool) {
        let (age, mut rng) = life(stream, self.shown.fire_seconds(), 1.2);
        let (stray, age) = (scatter(&mut rng), if smokes { age } else { age * ALIGHT });
        let metres = metres * (1.0 + 0.3 * stray.y);
        let lean = (Vec3::Y + self.wind * 0.13 + stray.with_y(0.0) * 0.2).normalize();
        let position = foot
            + stray.with_y(0.0) * (metres * 0.8).min(0.5)
            + lean * metres * (0.12 + 1.5 * age * age);
        let clear_of_eye = (position.length() / metres - 0.6).clamp(0.0, 1.0);
        if age < ALIGHT {
            let heat = age / ALIGHT;
            let color = if heat < 0.45 {
                YELLOW.lerp(ORANGE, heat / 0.45)
            } else {
                ORANGE.lerp(RED, (heat - 0.45) / 0.55)
            };
            let size = metres * (heat * 5.0 + 0.3).min(1.0) * (1.0 - 0.65 * heat) * clear_of_eye;
            self.dot(
                position,
                size * 0.24,
                lean * size * 0.55,
                (color * 0.7).extend(0.25 + 0.45 * heat),
            );
        } else {
            let aged = (age - ALIGHT) / (1.0 - ALIGHT);
            let color = (RED * 0.5).lerp(self.smoke, (aged * 3.0).min(1.0)).extend(1.0)
                * 0.55
                * (1.0 - aged);
            self.particles.push(Particle {
                position,
                radius: metres * (0.12 + 0.35 * aged) * clear_of_eye,
                color,
                hardness: 1.3,
                ..default()
            });
        }
    }

    /// With distance, fewer cells show a flame and each is larger.
    fn flames(&mut self, blazes: &Blazes) {
        let full_metres: f32 = self.graphics.either(20.0, 45.0);
        for flame in &blazes.flames {
            let foot = self.shown.eye.to(flame.foot);
            let share = (full_metres / foot.length()).min(1.0);
            let lot = (flame.stream.to_bits() % 1024) as f32 / 1024.0;
            if lot < share * share.sqrt() * (flame.metres / 1.5) {
                let smokes = flame.stream.to_bits() >> 60 < self.graphics.either(2, 6);
                self.flame(foot, flame.metres / share.sqrt().sqrt(), flame.stream, smokes);
            }
            // Close by, one tongue to the square metre would look thin.
            for extra in (0..2).take_while(|_| foot.length() < full_metres * (0.45 + 0.3 * lot)) {
                self.flame(foot, flame.metres * 0.6, flame.stream.with(extra), false);
            }
        }
    }

    fn plumes(&mut self, blazes: &Blazes) {
        const PUFFS: u8 = 7;
        const PERIOD: f64 = 11.0;
        // Only some blocks smoke, each in a column of evenly spaced puffs.
        let smoking = blazes
            .blocks
            .iter()
            .filter(|block| block.stream.to_bits() % 16 < self.graphics.either(2, 5));
        for (block, puff) in smoking.flat_map(|block| (0..PUFFS).map(move |puff| (block, puff))) {
            let (age, mut rng) = life(
                block.stream,
                self.shown.fire_seconds() + PERIOD * f64::from(puff) / f64::from(PUFFS),
                PERIOD,
            );
            rng.seek(u64::from(puff) * 3);
            let rise = Vec3::Y * (3.0 + 32.0 * age)
                + self.wind * 5.0 * age * age
                + scatter(&mut rng) * (0.5 + 4.0 * age);
            let (position, radius) = (self.shown.eye.to(block.centre) + rise, 3.5 + 11.0 * age);
            // One that would fill the screen thins to nothing, which also spares the fill rate.
            let clear_of_eye =
                (position.length() / radius - self.graphics.either(3.5, 1.5)).clamp(0.0, 1.0);
            let cover = block.strength / (block.strength + 10.0)
                * (age * 8.0).min(1.0)
                * (1.0 - age * age)
                * clear_of_eye;
            let color = (self.smoke * (0.5 + age) + ORANGE * 0.1 * (1.0 - age).powi(4)).extend(1.0)
                * cover
                * self.graphics.either(0.6, 0.45);
            if cover > 0.03 {
                self.particles.push(Particle {
                    position,
                    radius,
                    color,
                    hardness: 1.0,
                    ..default()
                });
            }
        }
    }

    fn actor(&mut self, actor: &Actor) {
        let (at, stream) = (
            self.shown.eye.to(self.shown.pose(actor).0),
            Stream::named("actors").with(actor.id as u64),
        );
        match actor.kind() {
            ActorKind::Crate | ActorKind::Barrel if actor.state > 0 => {
                (0..5).for_each(|n| self.flame(at + Vec3::Y * 0.2, 1.2, stream.with(n), n < 2))
            }
            ActorKind::Ember => {
                let [x, y, z, thrown] = actor.pose.map(|value| value as f64);
                let flight = bevy::math::dvec3(x, y, z).as_vec3() / STEPS_PER_METRE;
                let age = ((self.shown.fire_seconds() * TICKS_PER_SECOND as f64 - thrown)
                    / actor.state.max(1) as f64)
                    .clamp(0.0, 1.0) as f32;
                let arc = |age: f32| {
                    at + flight * age
                        + Vec3::Y
                            * (age * (1.0 - age) * (12.0 + flight.length()) + 1.5 * (1.0 - age))
                };
                self.dot(
                    arc(age),
                    0.05 + at.length() * 0.002,
                    arc(age - 0.04) - arc(age),
                    (YELLOW * 1.5).extend(0.3),
                );
            }
            ActorKind::Burst => {
                let age = (actor.state as f32 + self.shown.blend) / 70.0;
                for n in (0..24).take_while(|_| (0.0..1.0).contains(&age)) {
                    let position = at
                        + scatter(&mut HashRng::new(n, stream)) * 3.2 * age.sqrt()
                        + Vec3::Y * 5.0 * age;
                    let color = YELLOW
                        .extend(0.2)
                        .lerp(ORANGE.extend(0.5), (age * 4.0).min(1.0))
                        .lerp(self.smoke.extend(1.0), (age * 1.6).min(1.0));
                    self.particles.push(Particle {
                        position,
                        radius: 0.7 + 1.4 * age,
                        color: color * (1.0 - age),
                        hardness: 1.8,
                        ..default()
                    });
                }
            }
            _ => {}
        }
    }

    fn tool(&mut self) {
        let (shown, gauges) = (self.shown, &self.shown.frame.gauges);
        let target = shown.eye.to(shown.feet())
            + shown.previous.gauges.aim().lerp(gauges.aim(), shown.blend);
        let nozzle = if shown.is_first_person {
            actors::hand(shown).transform_point(vec3(0.0, 0.04, -0.55))
        } else {
            shown.eye.to(shown.feet()) + Vec3::Y
        };
        let (count, color, spread, ring) = match gauges.tool() {
            Tool::Water => (130, vec4(0.36, 0.52, 0.75, 0.55), 1.5, 2.3),
            Tool::Shovel => (12, vec4(0.1, 0.06, 0.03, 1.0), 1.0, 1.5),
            Tool::Torch => (10, YELLOW.extend(0.3), 0.1, 0.5),
            Tool::Hand => return,
        };
        for n in (0..count).take_while(|_| gauges.is_using != 0) {
            let (age, mut rng) = life(Stream::named("tool").with(n), shown.seconds(), 0.5);
            let (from, to) = (
                if gauges.tool() == Tool::Shovel { target } else { nozzle },
                target + scatter(&mut rng).with_y(0.0) * spread,
            );
            let arc = |age: f32| {
                from.lerp(to, age)
                    + Vec3::Y * age * (1.0 - age) * (0.3 * from.distance(to) + spread)
            };
            self.dot(arc(age), 0.008 + 0.04 * age, arc(age + 0.04) - arc(age), color);
        }
        if shown.is_first_person {
            if gauges.tool() == Tool::Torch {
                (0..3).for_each(|n| {
                    self.flame(
                        nozzle * actors::TOOL_SCALE,
                        0.026,
                        Stream::named("wick").with(n),
                        false,
                    )
                });
            }
            // A ring on the ground shows where the tool acts.
            for n in 0..20u8 {
                let spoke = Vec2::from_angle(f32::from(n) * std::f32::consts::TAU / 20.0) * ring;
                let position = shown.eye.to(shown
                    .atlas
                    .ground(shown.eye.position + (target + spoke.extend(0.0).xzy())))
                    + Vec3::Y * 0.08;
                self.dot(position, position.length() * 0.0035, Vec3::ZERO, Vec4::splat(0.45));
            }
        }
    }

    /// Each streak falls through a box that repeats round the eye, so rain stays put as one walks.
    fn rain(&mut self) {
        const BOX_METRES: f32 = 16.0;
        let drops = self.shown.frame.gauges.rain.clamp(0, 100) as u64 * self.graphics.either(6, 14);
        let eye = self.shown.eye.to(crate::world::corner(self.shown.eye.chunk()));
        let fall = self.wind - Vec3::Y * 11.0;
        for n in 0..drops {
            let (age, mut rng) = life(Stream::named("rain").with(n), self.shown.seconds(), 1.4);
            let position = (eye + scatter(&mut rng) * BOX_METRES + fall * 1.4 * age)
                .rem_euclid(Vec3::splat(BOX_METRES))
                - BOX_METRES / 2.0;
            self.dot(
                position,
                0.003 + 0.0008 * position.length(),
                -fall * 0.03,
                vec4(0.2, 0.24, 0.32, 0.35),
            );
        }
    }
}
