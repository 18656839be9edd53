//! The particles that a tool throws while it is in use, which fly along the arc of a jet of water.

use bevy::prelude::*;

use super::tools::{Spray, SpraySource};
use crate::frame::WaterJet;
use crate::rng::Stream;
use crate::view::scene::{Emitter, particle_life, random_offset};

/// Both ends are vectors from the eye.
pub fn emit(out: &mut Emitter, spray: &Spray, from: Vec3, target: Vec3, stream: Stream) {
    let (spread, wind) = (spray.spread_metres, out.view.frame.weather.wind);
    for n in 0..spray.count {
        let (age, mut rng) = particle_life(stream.with(n), out.view.seconds(), 0.5);
        let jet =
            WaterJet::landing(from, target + random_offset(&mut rng).with_y(0.0) * spread, wind);
        let arc = |age: f32| jet.point(age) + Vec3::Y * age * (1.0 - age) * spread;
        out.streak(arc(age), 0.008 + 0.04 * age, arc(age + 0.04) - arc(age), spray.color);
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
