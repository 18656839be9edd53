//! The embers that start spot fires, and sparks that only show.

use bevy::prelude::*;

use super::survey::VisibleFires;
use super::tongues::{ORANGE, YELLOW};
use crate::frame::{Ember, TICKS_PER_SECOND};
use crate::view::particles::{Emitter, life, scatter};

/// An ember's trail has this many streaks, each over this share of its flight.
const TRAIL: (u8, f32) = (6, 0.05);
const SPARK_METRES: f32 = 70.0;

/// Each has a trail, and lights the place where it will land more brightly as it nears.
pub(super) fn emit_embers(mut out: Emitter) {
    let frame = out.view.frame.clone();
    for &Ember { from, flight, thrown_tick, flight_ticks, .. } in &frame.embers {
        let from = out.view.eye.to(from);
        let ticks = out.view.fire_seconds() * TICKS_PER_SECOND as f64 - thrown_tick as f64;
        let age = (ticks / f64::from(flight_ticks.max(1))).clamp(0.0, 1.0) as f32;
        let height = |age: f32| age * (1.0 - age) * (12.0 + flight.length()) + 1.5 * (1.0 - age);
        let arc = |age: f32| from + flight * age + Vec3::Y * height(age);
        let radius = 0.04 + arc(age).length() * 0.0016;
        for n in (0..TRAIL.0).map(f32::from).take_while(|n| n * TRAIL.1 < age) {
            let (at, fade) = (age - n * TRAIL.1, 1.0 - n / f32::from(TRAIL.0));
            let color = ORANGE.lerp(YELLOW * 1.5, fade * fade).extend(0.3) * fade;
            out.streak(arc(at), radius * (0.4 + 0.6 * fade), arc(at - TRAIL.1) - arc(at), color);
        }
        out.puff(
            arc(1.0) + Vec3::Y * 0.4,
            0.3 + 0.5 * age,
            1.0,
            (ORANGE * 0.6 * age * age).extend(0.0),
        );
    }
}

pub(super) fn emit_sparks(mut out: Emitter, fires: Res<VisibleFires>) {
    const SECONDS: f32 = 2.6;
    let most: f32 = out.graphics.either(7.0, 16.0);
    for block in &fires.blocks {
        let foot = out.view.eye.to(block.middle);
        let count =
            most * block.strength / (block.strength + 25.0) * (1.0 - foot.length() / SPARK_METRES);
        for n in 0..count as u64 {
            let (age, mut rng) =
                life(block.stream.with(n), out.view.fire_seconds(), SECONDS.into());
            let (start, stray) = (scatter(&mut rng) * vec3(3.5, 1.0, 3.5), scatter(&mut rng));
            let path = |age: f32| {
                let swirl = stray * (1.5 * age + 0.4 * ops::sin(9.0 * age));
                foot + start
                    + swirl
                    + Vec3::Y * (2.0 + 9.0 * age)
                    + out.view.wind * SECONDS * age * age
            };
            let color = YELLOW.lerp(ORANGE, age).extend(0.3) * (4.0 * age * (1.0 - age)).sqrt();
            out.streak(
                path(age),
                0.008 + foot.length() * 0.0011,
                path(age - 0.025) - path(age),
                color,
            );
        }
    }
}
