//! Particles for an echo: the dotted path ahead of it, and the motes that rise from it as it fades.

use bevy::prelude::*;

use crate::frame::{Echo, TICKS_PER_SECOND};
use crate::rng::Stream;
use crate::view::scene::{Emitter, ViewState, palette, particle_life, random_offset};

const FADING_SECONDS: f64 = 1.2;
const DOTS_PER_WAYPOINT: u8 = 3;
/// The path dims to nothing this far ahead.
const AHEAD_SECONDS: f64 = 11.0;

fn seconds_until(view: &ViewState, tick: u64) -> f64 {
    tick as f64 / TICKS_PER_SECOND as f64 - view.seconds()
}

/// How solid an echo is. It falls from 1 to nearly 0 as its inputs end.
pub fn presence(view: &ViewState, echo: Echo) -> f32 {
    (seconds_until(view, echo.last_tick) / FADING_SECONDS).clamp(0.02, 1.0) as f32
}

fn glow(echo: Echo) -> Vec4 {
    palette::linear(palette::ECHOES[usize::from(echo.lane)]).extend(0.6)
}

pub fn emit(mut out: Emitter) {
    let frame = out.view.frame.clone();
    for (actor, echo) in frame.echo_actors() {
        let (feet, gone) =
            (out.view.eye.to(out.view.pose(actor).0), 1.0 - presence(&out.view, echo));
        for n in (0..10 + (gone * 40.0) as u64).filter(|_| feet.length() > 2.5) {
            let stream = Stream::named("echoes").with(actor.id.0).with(n);
            let (age, mut rng) = particle_life(stream, out.view.seconds(), 1.5);
            let mote = random_offset(&mut rng) * vec3(0.4, 0.8, 0.4) + Vec3::Y * (0.9 + age);
            out.streak(feet + mote, 0.025, Vec3::Y * 0.1, glow(echo) * (1.0 - age));
        }
        let path: Vec<_> = frame.waypoints.iter().filter(|point| point.lane == echo.lane).collect();
        for [from, to] in path.array_windows().filter(|[from, to]| from.position != to.position) {
            for share in (0..DOTS_PER_WAYPOINT).map(|n| f32::from(n) / f32::from(DOTS_PER_WAYPOINT))
            {
                let [start, end] = [from, to].map(|point| seconds_until(&out.view, point.tick));
                let ahead = start.lerp(end, share.into()) / AHEAD_SECONDS;
                let at = out.view.eye.to(from.position.lerp(to.position, share)) + Vec3::Y * 0.3;
                if (0.0..1.0).contains(&ahead) {
                    let color = glow(echo) * (1.0 - ahead * ahead) as f32;
                    out.puff(at, 0.05 + 0.004 * at.length(), 3.0, color);
                }
            }
        }
    }
}
