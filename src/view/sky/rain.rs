//! Raindrops, as particles around the camera.

use bevy::prelude::*;

use crate::rng::Stream;
use crate::view::scene::{Emitter, particle_life};

pub fn emit_rain(mut out: Emitter) {
    const COLOR: Vec4 = vec4(0.2, 0.24, 0.32, 0.35);
    let drops = (out.view.frame.weather.rain * 100.0).round() as u64 * out.graphics.either(6, 14);
    let fall = out.view.wind - Vec3::Y * 11.0;
    for n in 0..drops {
        let (age, mut rng) = particle_life(Stream::named("rain").with(n), out.view.seconds(), 1.4);
        let position = out.in_the_air(&mut rng, fall * 1.4 * age);
        // One that passed the eye would be as thick as a pole.
        let fade = (position.length() - 1.5).clamp(0.0, 1.0);
        out.streak(position, 0.003 + 0.0008 * position.length(), -fall * 0.03, COLOR * fade);
    }
}
