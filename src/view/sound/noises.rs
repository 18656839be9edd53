//! The continuous noises, such as the fire's roar and the wind. They are made a sample at a time, by filtering
//! white noise.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::clips::SAMPLES_PER_SECOND;
use crate::rng::{HashRng, Stream};

/// How loud each is, from 0 to 1. A pair is for the left and the right.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct Ambience {
    pub roar: Vec2,
    /// The air takes high notes first, so this is heard only near the flames.
    pub crackle: Vec2,
    pub steam: Vec2,
    pub wind: Vec2,
    /// Bulldozers and aircraft.
    pub engines: Vec2,
    pub spray: f32,
    pub rain: f32,
    pub rewind: f32,
}

/// Moves each level a share of the way to its goal. The last of the way is taken at once, or a level
/// would dwindle for ever among the tiny numbers that a processor is slow with.
pub fn approach(levels: &mut [f32], goals: &[f32], share: f32) {
    for (level, goal) in levels.iter_mut().zip(goals) {
        *level = if (goal - *level).abs() < 1e-4 { *goal } else { level.lerp(*goal, share) };
    }
}

/// Moves `state` toward `input` as a filter that passes what is below `hertz`.
fn low_pass(state: &mut Vec2, input: Vec2, hertz: f32) -> Vec2 {
    let step = TAU * hertz / SAMPLES_PER_SECOND as f32;
    *state += (input - *state) * (step / (1.0 + step));
    *state
}

/// Each ear has noise of its own, which makes a sound wide.
pub struct Noises {
    rng: HashRng,
    filters: [Vec2; 7],
    /// The loudness of the latest snap of the fire, and of the latest raindrop.
    snap: Vec2,
    drop: Vec2,
    /// The phases of the rewind's swell and of its tone, from 0 to 1.
    phases: Vec2,
    /// The phase of an engine's beat.
    beat: f32,
}

impl Default for Noises {
    fn default() -> Self {
        let (filters, snap, drop, phases, beat) = default();
        Self { rng: HashRng::new(0, Stream::named("ambience")), filters, snap, drop, phases, beat }
    }
}

impl Noises {
    /// The fire's and the weather's next sample, and that of the player's own doings.
    pub fn next(&mut self, now: &Ambience) -> [Vec2; 2] {
        let rng = &mut self.rng;
        let white = vec2(rng.between(-1.0, 1.0), rng.between(-1.0, 1.0));
        let [deep, deeper, flutter, middle, gust, breath, bright] = &mut self.filters;
        let deep = low_pass(deeper, low_pass(deep, white, 260.0), 260.0);
        let flutter = low_pass(flutter, white, 5.0);
        let middle = low_pass(middle, white, 1100.0);
        let hiss = white - low_pass(bright, white, 3500.0);
        let pitch = 250.0 + 900.0 * now.wind.max_element();
        let howl = low_pass(gust, white, pitch);
        let howl = howl - low_pass(breath, howl, pitch * 0.7);

        let mut strike = |level: Vec2, one_in: u64, decay: f32| {
            let new = rng.chance(1, one_in).then(|| vec2(rng.unit_f32(), rng.unit_f32()).powf(3.0));
            new.unwrap_or((level * decay).max(Vec2::splat(1e-9)))
        };
        (self.snap, self.drop) = (strike(self.snap, 1300, 0.988), strike(self.drop, 160, 0.95));
        let fire = (deep * 2.6 + middle * 0.2) * (1.0 + flutter * 22.0) * now.roar
            + white * self.snap * 0.55 * now.crackle;
        let weather =
            howl * 0.9 * now.wind + (middle * 0.25 + hiss * (0.04 + self.drop * 0.3)) * now.rain;

        self.beat = (self.beat + 17.0 / SAMPLES_PER_SECOND as f32).fract();
        let engines = (deep * 3.0 * (1.0 - self.beat).powi(2)
            + 0.07 * ops::sin(5.0 * TAU * self.beat))
            * now.engines;
        // Like a struck note played backward: it swells, rises, and is cut off.
        let swell = self.phases.x;
        let hertz = vec2(
            1.2 + 3.0 * now.rewind,
            (110.0 + 160.0 * now.rewind) * (1.0 + 0.5 * swell * swell),
        );
        self.phases = (self.phases + hertz / SAMPLES_PER_SECOND as f32).fract();
        let tone = ops::sin(TAU * self.phases.y) + 0.4 * ops::sin(3.0 * TAU * self.phases.y);
        let envelope = 0.25 + swell.powi(3) * ((1.0 - swell) * 30.0).min(1.0);
        let rewind = (middle * 0.5 + tone * 0.1) * envelope * (now.rewind * 3.0).min(1.0);
        [
            fire + weather + engines + hiss * 0.22 * now.steam,
            (hiss * 0.07 + middle * 0.22) * now.spray + rewind,
        ]
    }
}
