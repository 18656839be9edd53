//! Particles for smoke that is too fine for the puffs: falling ash, steam, and smouldering stumps.

use bevy::prelude::*;

use crate::frame::Burn;
use crate::rng::Stream;
use crate::view::flames::VisibleFires;
use crate::view::scene::{Emitter, particle_life, random_offset};
use crate::view::sky::SmokeCover;
use crate::view::terrain::{Terrain, metres_to};
use crate::world::corner;

/// Beyond this, the puffs are all the smoke there is.
const WISP_METRES: f32 = 45.0;

pub fn emit_ash(mut out: Emitter, smoke_cover: Res<SmokeCover>) {
    const SECONDS: f32 = 9.0;
    let flakes = ((smoke_cover.0 - 0.15) * out.graphics.either(380.0, 760.0)) as u64;
    let fall = out.view.wind * 0.6 - Vec3::Y * 0.7;
    let color = (out.smoke_color() * 1.3).extend(0.9);
    for n in 0..flakes {
        let (age, mut rng) =
            particle_life(Stream::named("ash").with(n), out.view.seconds(), SECONDS.into());
        let flutter = random_offset(&mut rng) * 0.25 * ops::sin(age * 30.0);
        let position = out.in_the_air(&mut rng, fall * SECONDS * age + flutter);
        let fade = (age * (1.0 - age) * 12.0).min(position.length() - 0.5).clamp(0.0, 1.0);
        out.streak(position, 0.014, flutter * 0.05, color * fade);
    }
}

/// A thread of three puffs, `metres` tall.
fn wisp(out: &mut Emitter, foot: Vec3, metres: f32, color: Vec4, stream: Stream) {
    let fade = (4.0 - 4.0 * foot.length() / WISP_METRES).min(1.0);
    for n in (0..3).take_while(|_| fade > 0.0) {
        let (age, mut rng) = particle_life(stream.with(n), out.view.fire_seconds(), metres.into());
        let way = Vec3::Y + out.view.wind * 0.3 * age + random_offset(&mut rng) * 0.15;
        let (position, radius) = (foot + way * metres * age, metres * (0.05 + 0.2 * age));
        let clear_of_eye = (position.length() / radius - 2.0).clamp(0.0, 1.0);
        let cover = fade * clear_of_eye * (age * 6.0).min(1.0) * (1.0 - age);
        out.puff(position, radius, 1.0, color * cover);
    }
}

pub fn emit_steam(mut out: Emitter, fires: Res<VisibleFires>) {
    let white = (Vec3::splat(out.smoke_color().x * 1.6 + 0.22)).extend(1.0) * 0.7;
    for steam in fires.steam.iter().filter(|steam| steam.stream.to_bits().is_multiple_of(2)) {
        let foot = out.view.eye.to(steam.foot);
        wisp(&mut out, foot, 4.5, white, steam.stream);
    }
}

/// Trees that have burnt out smoulder until the rain.
pub fn emit_stump_smoke(mut out: Emitter, terrain: Res<Terrain>) {
    let frame = out.view.frame.clone();
    let dry = 1.0 - frame.weather.rain;
    let color = out.smoke_color().extend(1.0) * 0.55 * dry;
    for (key, loaded) in terrain.in_range() {
        let is_near = metres_to(key, out.view.eye.position) < WISP_METRES;
        let Some(patch) = frame.burn.patch(key).filter(|_| is_near) else { continue };
        for thing in &loaded.chunk.things {
            let is_wooden = thing.kind.is_tree() || thing.is_building();
            if is_wooden && Burn(patch[thing.root_cell()]).used() == Burn::BURNT_OUT {
                let foot = out.view.eye.to(corner(key)) + loaded.chunk.foot(thing) + Vec3::Y * 0.2;
                let stream =
                    Stream::named("stumps").at(key.x, key.z).with(thing.root_cell() as u64);
                wisp(&mut out, foot, 5.0, color, stream);
                // The glow is in front of the trunk, which would hide it.
                let glow = vec4(0.8, 0.13, 0.01, 0.0) * dry;
                out.puff(foot - foot.normalize_or_zero() * 0.5, 0.22, 1.0, glow);
            }
        }
    }
}
