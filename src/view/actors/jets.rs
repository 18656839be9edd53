//! The drops of a jet, or of whatever else a tool throws.

use bevy::prelude::*;

use crate::rng::Stream;
use crate::sim::{Jet, Order, Tool};
use crate::view::meshes::{Spray, ToolModel};
use crate::view::particles::{Emitter, life, scatter};

/// Both its ends are from the eye.
pub(super) fn emit(out: &mut Emitter, spray: &Spray, [from, target]: [Vec3; 2], stream: Stream) {
    let (spread, wind) = (spray.radii.0, out.view.frame.gauges.wind());
    for n in 0..spray.count {
        let (age, mut rng) = life(stream.with(n), out.view.seconds(), 0.5);
        let jet = Jet::landing(from, target + scatter(&mut rng).with_y(0.0) * spread, wind);
        let arc = |age: f32| jet.point(age) + Vec3::Y * age * (1.0 - age) * spread;
        out.streak(arc(age), 0.008 + 0.04 * age, arc(age + 0.04) - arc(age), spray.color);
    }
}

pub(super) fn emit_crew_jets(mut out: Emitter) {
    for villager in out.view.frame.clone().villagers().filter(|villager| villager.size != [0; 3]) {
        let (feet, turn) = out.view.pose(villager);
        let (feet, is_digging) = (out.view.eye.to(feet), villager.order() == Some(Order::Dig));
        let (target, tool) =
            (feet + villager.size(), if is_digging { Tool::Shovel } else { Tool::Water });
        let from = if is_digging { target } else { feet + turn * vec3(0.1, 1.05, -0.9) };
        ToolModel::of(tool).spray.inspect(|spray| {
            emit(&mut out, spray, [from, target], Stream::named("crew").with(villager.id as u64))
        });
    }
}
