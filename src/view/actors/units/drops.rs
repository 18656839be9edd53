//! The curtain of water or red retardant that falls behind an aircraft.

use bevy::prelude::*;

use super::machines::BUCKET_METRES;
use crate::frame::{Stage, Unit};
use crate::rng::{HashRng, Stream};
use crate::view::scene::{Emitter, random_offset};
use crate::world::cell_middle;

/// A cloud is let go for each so many metres of the line.
const CLOUD_METRES: f32 = 1.5;
const RETARDANT: Vec3 = vec3(1.0, 0.16, 0.1);

pub fn emit(mut out: Emitter) {
    let frame = out.view.frame.clone();
    for (actor, deployment) in frame
        .unit_actors()
        .filter(|(_, it)| it.unit.is_aircraft() && it.stage != Stage::Coming && !it.has_left)
    {
        let ((position, turn), is_tanker) = (out.view.pose(actor), deployment.unit == Unit::Tanker);
        let (back, spec) = (turn * Vec3::Z, deployment.unit.spec());
        // A cloud has reached the ground when the aircraft is this far past it.
        let trail_metres = if is_tanker { 170.0 } else { 55.0 };
        let color = (out.water_color() * if is_tanker { RETARDANT } else { Vec3::ONE }).extend(1.0);
        let start = cell_middle(deployment.assignment(actor.position).from);
        let flown = (start - position).as_vec3().dot(back);
        for n in 0..(spec.max_metres as f32 / CLOUD_METRES) as u32 {
            let behind = flown - n as f32 * CLOUD_METRES;
            let age = behind / trail_metres;
            if (0.0..1.0).contains(&age) {
                let mut rng = HashRng::new(actor.id.0, Stream::named("drops").with(n.into()));
                let top = position
                    + back * behind
                    + Vec3::NEG_Y * if is_tanker { 2.0 } else { BUCKET_METRES };
                let falling = top.lerp(out.view.store.rough_ground(top), age.powf(1.4));
                let spread = spec.width_metres as f32 * (0.05 + 0.3 * age);
                let at = out.view.eye.to(falling) + random_offset(&mut rng) * spread;
                out.smear(at, spread, Vec3::Y * spread * age, color * 0.45 * (1.0 - age * age));
            }
        }
    }
}
