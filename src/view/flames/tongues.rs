//! Particles for small flames, for the burst of a barrel, and for the hot air that shimmers over the fire.

use bevy::prelude::*;

use super::visible_fires::VisibleFires;
use crate::frame::ActorKind;
use crate::rng::{HashRng, Stream};
use crate::view::scene::{Emitter, particle_life, random_offset};

pub const YELLOW: Vec3 = vec3(1.5, 0.78, 0.14);
pub const ORANGE: Vec3 = vec3(1.25, 0.26, 0.025);
const RED: Vec3 = vec3(0.5, 0.045, 0.008);
/// A flame is fire for this share of its life, and smoke for the rest.
const ALIGHT: f32 = 0.6;
/// The air over flames shimmers out to this distance.
const SHIMMER_METRES: f32 = 60.0;

/// Emits one flame, `metres` tall. If it `smokes`, it ages into a wisp of smoke.
pub fn tongue(out: &mut Emitter, foot: Vec3, metres: f32, stream: Stream, smokes: bool) {
    let (age, mut rng) = particle_life(stream, out.view.fire_seconds(), 1.2);
    let (stray, age) = (random_offset(&mut rng), if smokes { age } else { age * ALIGHT });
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

pub fn emit_heat(mut out: Emitter, fires: Res<VisibleFires>) {
    for cluster in &fires.clusters {
        let (foot, share) =
            (out.view.eye.to(cluster.centre), cluster.strength / (cluster.strength + 12.0));
        let strength = share * (1.0 - foot.length() / SHIMMER_METRES);
        if strength > 0.0 {
            out.heat(foot + Vec3::Y * 3.0, 1.5 + 4.0 * share, strength);
        }
    }
}

pub fn emit_actor_flames(mut out: Emitter) {
    for actor in &out.view.frame.clone().actors {
        let at = out.view.eye.to(out.view.pose(actor).0);
        let stream = Stream::named("actors").with(actor.id.0);
        match actor.kind {
            ActorKind::Burst { age_ticks } => burst(&mut out, age_ticks, at, stream),
            ActorKind::Piece(piece) if piece.is_alight => {
                let (turn, size) = (out.view.pose(actor).1, piece.size.min(Vec3::splat(8.0)));
                for n in 0..10 {
                    let foot =
                        at + turn * (random_offset(&mut HashRng::new(n, stream)) * size * 0.42);
                    tongue(&mut out, foot, 0.9, stream.with(n), n < 2);
                }
            }
            _ if actor.is_alight() => (0..5)
                .for_each(|n| tongue(&mut out, at + Vec3::Y * 0.2, 1.2, stream.with(n), n < 2)),
            _ => {}
        }
    }
}

fn burst(out: &mut Emitter, age_ticks: u32, at: Vec3, stream: Stream) {
    let age = (age_ticks as f32 + out.view.blend) / 70.0;
    let fire = YELLOW.extend(0.2).lerp(ORANGE.extend(0.5), (age * 4.0).min(1.0));
    let color = fire.lerp(out.smoke_color().extend(1.0), (age * 1.6).min(1.0)) * (1.0 - age);
    for n in (0..24).take_while(|_| (0.0..1.0).contains(&age)) {
        let spread = random_offset(&mut HashRng::new(n, stream)) * 3.2 * age.sqrt();
        out.puff(at + spread + Vec3::Y * 5.0 * age, 0.7 + 1.4 * age, 1.8, color);
    }
}
