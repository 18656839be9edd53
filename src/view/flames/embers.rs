//! Draws the flying embers that start new fires where they land, and sparks, which are only
//! decoration.

use bevy::prelude::*;

use super::tongues::{ORANGE, YELLOW};
use super::visible_fires::VisibleFires;
use crate::frame::{Ember, TICKS_PER_SECOND};
use crate::rng::Stream;
use crate::view::scene::{Emitter, particle_life, random_offset};

/// An ember's trail has this many streaks, each over this share of its flight.
const TRAIL_STREAKS: u8 = 6;
const STREAK_SHARE: f32 = 0.05;
const SPARK_METRES: f32 = 70.0;

/// Each has a trail, and lights the place where it will land more brightly as it nears.
pub fn emit_embers(mut out: Emitter) {
    let frame = out.view.frame.clone();
    for &Ember { from, flight, thrown_tick, flight_ticks, .. } in &frame.embers {
        let from = out.view.eye.to(from);
        let ticks = out.view.fire_seconds() * TICKS_PER_SECOND as f64 - thrown_tick as f64;
        let age = (ticks / f64::from(flight_ticks.max(1))).clamp(0.0, 1.0) as f32;
        let height = |age: f32| age * (1.0 - age) * (12.0 + flight.length()) + 1.5 * (1.0 - age);
        let arc = |age: f32| from + flight * age + Vec3::Y * height(age);
        let radius = 0.04 + arc(age).length() * 0.0016;
        for n in (0..TRAIL_STREAKS).map(f32::from).take_while(|n| n * STREAK_SHARE < age) {
            let (at, fade) = (age - n * STREAK_SHARE, 1.0 - n / f32::from(TRAIL_STREAKS));
            let color = ORANGE.lerp(YELLOW * 1.5, fade * fade).extend(0.3) * fade;
            out.streak(
                arc(at),
                radius * (0.4 + 0.6 * fade),
                arc(at - STREAK_SHARE) - arc(at),
                color,
            );
        }
        let glow = (ORANGE * 0.6 * age * age).extend(0.0);
        out.puff(arc(1.0) + Vec3::Y * 0.4, 0.3 + 0.5 * age, 1.0, glow);
    }
}

pub fn emit_sparks(mut out: Emitter, fires: Res<VisibleFires>) {
    const SECONDS: f32 = 2.6;
    let most: f32 = out.graphics.either(7.0, 16.0);
    for cluster in &fires.clusters {
        let foot = out.view.eye.to(cluster.middle);
        let count = most * cluster.strength / (cluster.strength + 25.0)
            * (1.0 - foot.length() / SPARK_METRES);
        for n in 0..count as u64 {
            let (age, mut rng) =
                particle_life(cluster.stream.with(n), out.view.fire_seconds(), SECONDS.into());
            let (start, stray) =
                (random_offset(&mut rng) * vec3(3.5, 1.0, 3.5), random_offset(&mut rng));
            let path = |age: f32| {
                let swirl = stray * (1.5 * age + 0.4 * ops::sin(9.0 * age));
                let drift = out.view.wind * SECONDS * age * age;
                foot + start + swirl + Vec3::Y * (2.0 + 9.0 * age) + drift
            };
            let color = YELLOW.lerp(ORANGE, age).extend(0.3) * (4.0 * age * (1.0 - age)).sqrt();
            let radius = 0.008 + foot.length() * 0.0011;
            out.streak(path(age), radius, path(age - 0.025) - path(age), color);
        }
    }
}

/// Beside a fire, sparks stream past the player's face.
pub fn emit_close_sparks(mut out: Emitter, fires: Res<VisibleFires>) {
    const SECONDS: f32 = 1.1;
    let count = if out.graphics.is_calm { 0.0 } else { fires.heat_at(out.view.eye) * 420.0 };
    for n in 0..count as u64 {
        let stream = Stream::named("close sparks").with(n);
        let (age, mut rng) = particle_life(stream, out.view.fire_seconds(), SECONDS.into());
        let velocity = out.view.wind * 1.3 + random_offset(&mut rng) * 1.6 + Vec3::Y * 2.2;
        let position = out.in_the_air(&mut rng, velocity * SECONDS * age);
        let fade = (4.0 * age * (1.0 - age)).min(position.length() - 0.6).max(0.0);
        out.streak(position, 0.009, velocity * -0.035, YELLOW.lerp(ORANGE, age).extend(0.3) * fade);
    }
}
