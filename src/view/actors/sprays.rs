//! The particles that a tool throws while it is in use: clods, burning drips, or a jet of water with its splash.

use bevy::prelude::*;

use super::tools::{Spray, SpraySource};
use crate::frame::WaterJet;
use crate::rng::{HashRng, Stream};
use crate::view::scene::{Emitter, particle_life, random_offset};

/// Both ends are vectors from the eye.
pub fn emit(out: &mut Emitter, spray: &Spray, from: Vec3, target: Vec3, stream: Stream) {
    let (spread, wind) = (spray.spread_metres, out.view.frame.weather.wind);
    let is_water = spray.source == SpraySource::Nozzle;
    let color = if is_water { spray.color * out.water_color().extend(1.0) } else { spray.color };
    let core = WaterJet::landing(from, target, wind);
    for n in 0..spray.count {
        let (age, mut rng) = particle_life(stream.with(n), out.view.seconds(), 0.5);
        let stray = random_offset(&mut rng).with_y(0.0) * spread;
        if is_water {
            // Drops keep to the stream at first, and then break away from it.
            let arc = |age: f32| {
                core.point(age) + (stray + Vec3::Y * stray.x * (1.0 - age)) * age.powi(3)
            };
            let radius = (0.003 + 0.02 * age) * rng.between(0.6, 1.3);
            out.streak(arc(age), radius, arc(age * 0.975) - arc(age), color);
        } else {
            let jet = WaterJet::landing(from, target + stray, wind);
            let arc = |age: f32| jet.point(age) + Vec3::Y * age * (1.0 - age) * spread * 2.0;
            out.streak(arc(age), 0.01 + 0.03 * age, arc(age * 0.95) - arc(age), color);
        }
    }
    if is_water {
        emit_stream(out, core, color, stream.at(1, 0));
        emit_splash(out, target, spread, color, stream.at(2, 0));
    }
}

/// The unbroken stream: overlapping slugs of water that swell and thin out as they fly.
fn emit_stream(out: &mut Emitter, jet: WaterJet, color: Vec4, stream: Stream) {
    const SLUGS: u8 = 44;
    let phase = out.view.seconds() * 2.0;
    for n in 0..SLUGS {
        let lives = phase + f64::from(n) / f64::from(SLUGS);
        let mut rng = HashRng::new(lives as u64, stream.with(n.into()));
        // They lie closer together near the nozzle, which the eye is near too.
        let age = (lives.fract() as f32).powi(2);
        let radius = (0.022 + 0.2 * age) * rng.between(0.8, 1.2);
        let position = jet.point(age) + random_offset(&mut rng) * 0.1 * age;
        let tail = jet.point((age * 1.12 + 0.012).min(1.0)) - jet.point(age);
        out.smear(position, radius, tail, color * (0.7 - 0.52 * age.sqrt()));
    }
}

/// Drops that bounce where it lands, and the mist that drifts from there.
fn emit_splash(out: &mut Emitter, target: Vec3, spread: f32, color: Vec4, stream: Stream) {
    for n in 0..44 {
        let (age, mut rng) = particle_life(stream.with(n), out.view.seconds(), 0.7);
        let (start, throw) = (random_offset(&mut rng).with_y(0.0), random_offset(&mut rng));
        let start = target + start * spread * 0.5;
        if n < 8 {
            let position = start + (out.view.wind * 0.3 + Vec3::Y * 0.7) * age + Vec3::Y * 0.2;
            out.puff(position, 0.4 + 0.6 * age, 1.0, color * age * (1.0 - age));
        } else {
            let arc = |age: f32| start + throw.with_y((2.6 + throw.y) * (1.0 - age)) * age;
            out.streak(arc(age), 0.018, arc(age - 0.04) - arc(age), color * (1.0 - age * age));
        }
    }
}

/// The sprays of the crew and of echoes. A ghost's work belongs to another run, and shows nothing.
pub fn emit_others(mut out: Emitter) {
    let frame = out.view.frame.clone();
    for worker in &frame.actors {
        let Some((tool, aim)) = worker.work() else { continue };
        let Some(spray) = &tool.look().spray else { continue };
        let (feet, turn) = out.view.pose(worker);
        let (feet, stream) = (out.view.eye.to(feet), Stream::named("crew").with(worker.id.0));
        let target = feet + aim;
        let nozzle = feet + turn * vec3(0.1, 1.05, -0.9);
        let from = if spray.source == SpraySource::Ground { target } else { nozzle };
        emit(&mut out, spray, from, target, stream);
    }
}
