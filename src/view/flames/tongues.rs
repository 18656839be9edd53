use bevy::math::dvec3;
use bevy::prelude::*;

use super::survey::VisibleFires;
use crate::rng::{HashRng, Stream};
use crate::sim::{Actor, ActorKind, STEPS_PER_METRE, TICKS_PER_SECOND};
use crate::view::particles::{Emitter, life, scatter};

const YELLOW: Vec3 = vec3(1.5, 0.78, 0.14);
pub const ORANGE: Vec3 = vec3(1.25, 0.26, 0.025);
const RED: Vec3 = vec3(0.5, 0.045, 0.008);
/// A flame is fire for this share of its life, and smoke for the rest.
const ALIGHT: f32 = 0.6;
/// The air over flames shimmers out to this distance.
const SHIMMER_METRES: f32 = 40.0;

/// One flame, `metres` tall, which ages into a wisp of smoke if it `smokes`.
pub fn tongue(out: &mut Emitter, foot: Vec3, metres: f32, stream: Stream, smokes: bool) {
    let (age, mut rng) = life(stream, out.view.fire_seconds(), 1.2);
    let (stray, age) = (scatter(&mut rng), if smokes { age } else { age * ALIGHT });
    let (metres, aside) = (metres * (1.0 + 0.3 * stray.y), stray.with_y(0.0));
    let lean = (Vec3::Y + out.view.wind * 0.13 + aside * 0.2).normalize();
    let position =
        foot + aside * (metres * 0.8).min(0.5) + lean * metres * (0.12 + 1.5 * age * age);
    let clear_of_eye = (position.length() / metres - 0.6).clamp(0.0, 1.0);
    if age < ALIGHT {
        let heat = age / ALIGHT;
        let color = match heat {
            ..0.45 => YELLOW.lerp(ORANGE, heat / 0.45),
            _ => ORANGE.lerp(RED, (heat - 0.45) / 0.55),
        };
        let size = metres * (heat * 5.0 + 0.3).min(1.0) * (1.0 - 0.65 * heat) * clear_of_eye;
        let color = (color * 0.7).extend(0.25 + 0.45 * heat);
        out.streak(position, size * 0.24, lean * size * 0.55, color);
    } else {
        let aged = (age - ALIGHT) / (1.0 - ALIGHT);
        let color = (RED * 0.5).lerp(out.smoke_color(), (aged * 3.0).min(1.0)).extend(1.0) * 0.55;
        out.puff(position, metres * (0.12 + 0.35 * aged) * clear_of_eye, 1.3, color * (1.0 - aged));
    }
}

/// With distance, fewer cells show a flame and each is larger.
pub(super) fn emit_ground_flames(mut out: Emitter, fires: Res<VisibleFires>) {
    let full_metres: f32 = out.graphics.either(20.0, 45.0);
    for flame in &fires.flames {
        let foot = out.view.eye.to(flame.foot);
        let share = (full_metres / foot.length()).min(1.0);
        let lot = (flame.stream.to_bits() % 1024) as f32 / 1024.0;
        if lot < share * share.sqrt() * (flame.metres / 1.5) {
            let smokes = flame.stream.to_bits() >> 60 < out.graphics.either(2, 6);
            tongue(&mut out, foot, flame.metres / share.sqrt().sqrt(), flame.stream, smokes);
        }
        if lot < 0.25 && foot.length() < SHIMMER_METRES {
            let strength = 0.5 * (1.0 - foot.length() / SHIMMER_METRES);
            out.heat(foot + Vec3::Y * flame.metres * 1.4, flame.metres * 1.2, strength);
        }
        // Close by, one tongue to the square metre would look thin.
        for extra in (0..2).take_while(|_| foot.length() < full_metres * (0.45 + 0.3 * lot)) {
            tongue(&mut out, foot, flame.metres * 0.6, flame.stream.with(extra), false);
        }
    }
}

pub(super) fn emit_actor_flames(mut out: Emitter) {
    for actor in &out.view.frame.clone().actors {
        let at = out.view.eye.to(out.view.pose(actor).0);
        let stream = Stream::named("actors").with(actor.id as u64);
        match actor.kind() {
            ActorKind::Ember => ember(&mut out, actor, at),
            ActorKind::Burst => burst(&mut out, actor, at, stream),
            _ if actor.is_alight() => (0..5)
                .for_each(|n| tongue(&mut out, at + Vec3::Y * 0.2, 1.2, stream.with(n), n < 2)),
            _ => {}
        }
    }
}

fn ember(out: &mut Emitter, actor: &Actor, from: Vec3) {
    let [x, y, z, thrown] = actor.pose.map(|value| value as f64);
    let flight = dvec3(x, y, z).as_vec3() / STEPS_PER_METRE;
    let ticks = out.view.fire_seconds() * TICKS_PER_SECOND as f64 - thrown;
    let age = (ticks / actor.state.max(1) as f64).clamp(0.0, 1.0) as f32;
    let height = |age: f32| age * (1.0 - age) * (12.0 + flight.length()) + 1.5 * (1.0 - age);
    let arc = |age: f32| from + flight * age + Vec3::Y * height(age);
    let radius = 0.05 + from.length() * 0.002;
    out.streak(arc(age), radius, arc(age - 0.04) - arc(age), (YELLOW * 1.5).extend(0.3));
}

fn burst(out: &mut Emitter, actor: &Actor, at: Vec3, stream: Stream) {
    let age = (actor.state as f32 + out.view.blend) / 70.0;
    let fire = YELLOW.extend(0.2).lerp(ORANGE.extend(0.5), (age * 4.0).min(1.0));
    let color = fire.lerp(out.smoke_color().extend(1.0), (age * 1.6).min(1.0)) * (1.0 - age);
    for n in (0..24).take_while(|_| (0.0..1.0).contains(&age)) {
        let spread = scatter(&mut HashRng::new(n, stream)) * 3.2 * age.sqrt();
        out.puff(at + spread + Vec3::Y * 5.0 * age, 0.7 + 1.4 * age, 1.8, color);
    }
}
