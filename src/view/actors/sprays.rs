//! The drops of a jet, or of whatever else a tool throws.

use bevy::prelude::*;

use crate::frame::WaterJet;
use crate::rng::Stream;
use crate::view::meshes::{Spray, SpraySource, ToolModel};
use crate::view::particles::{Emitter, life, scatter};

/// Both its ends are from the eye.
pub(super) fn emit(out: &mut Emitter, spray: &Spray, [from, target]: [Vec3; 2], stream: Stream) {
    let (spread, wind) = (spray.radii.0, out.view.frame.weather.wind);
    for n in 0..spray.count {
        let (age, mut rng) = life(stream.with(n), out.view.seconds(), 0.5);
        let jet = WaterJet::landing(from, target + scatter(&mut rng).with_y(0.0) * spread, wind);
        let arc = |age: f32| jet.point(age) + Vec3::Y * age * (1.0 - age) * spread;
        out.streak(arc(age), 0.008 + 0.04 * age, arc(age + 0.04) - arc(age), spray.color);
    }
}

/// Those of the crew and of echoes. A ghost's work is of another run, and shows nothing.
pub(super) fn emit_others(mut out: Emitter) {
    let frame = out.view.frame.clone();
    for worker in &frame.actors {
        let Some((tool, aim)) = worker.work() else { continue };
        let Some(spray) = ToolModel::of(tool).spray else { continue };
        let (feet, turn) = out.view.pose(worker);
        let (feet, stream) = (out.view.eye.to(feet), Stream::named("crew").with(worker.id.0));
        let target = feet + aim;
        let from = if spray.source == SpraySource::Ground {
            target
        } else {
            feet + turn * vec3(0.1, 1.05, -0.9)
        };
        emit(&mut out, &spray, [from, target], stream);
    }
}
