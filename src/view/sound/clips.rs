//! The short sounds that play once: footsteps, shouts, tools at work, things that fall, and the bell. Each is synthesised
//! from noise and sine waves when streaming asks for it.

use std::f32::consts::TAU;
use std::sync::Arc;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use crate::rng::{HashRng, Stream};

pub const SAMPLES_PER_SECOND: u32 = 32_000;

/// What a footstep lands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Footing {
    Grass,
    Gravel,
    Stone,
    Water,
    Ash,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Clip {
    /// With whether it is the left foot's.
    Step(Footing, bool),
    Shout(u8),
    Burst,
    Bell,
    /// One stroke of the shovel, the axe or the torch.
    Dig,
    Chop,
    Flare,
    /// A tree or a fence creaks and falls.
    Timber,
    /// A house falls in.
    Collapse,
    /// The player takes up a tool, a hose or a cart, or puts one down.
    Clink,
    /// An echo appears or fades.
    Chime,
}

/// The samples of each clip that has been streamed in.
#[derive(Resource, Default)]
pub struct ClipCache(pub HashMap<Clip, Arc<[f32]>>);

/// A church bell's partials: each one's pitch over the strike note's, its strength, and the seconds
/// in which it dies by a factor of e. The minor third is what makes it a bell.
const BELL: [(f32, f32, f32); 7] = [
    (0.5, 0.5, 1.1),
    (1.0, 0.7, 0.8),
    (1.19, 0.6, 0.6),
    (1.5, 0.25, 0.4),
    (2.0, 0.8, 0.45),
    (3.01, 0.4, 0.2),
    (4.14, 0.25, 0.1),
];
const BELL_HERTZ: f32 = 392.0;

impl Clip {
    fn seconds(self) -> f32 {
        match self {
            Self::Step(..) => 0.28,
            Self::Shout(_) => 0.6,
            Self::Burst => 1.2,
            Self::Bell | Self::Collapse => 3.5,
            Self::Dig | Self::Chop | Self::Flare | Self::Clink => 0.33,
            Self::Timber | Self::Chime => 2.0,
        }
    }

    fn samples(self) -> u32 {
        (self.seconds() * SAMPLES_PER_SECOND as f32) as u32
    }

    pub fn bytes(self) -> u64 {
        u64::from(self.samples()) * size_of::<f32>() as u64
    }

    pub fn synthesise(self) -> Vec<f32> {
        let is_left = matches!(self, Self::Step(_, true));
        let mut rng = HashRng::new(is_left.into(), Stream::named("sound"));
        let (mut rumble, mut body, mut grit) = (0.0, 0.0, 0.0);
        let sample = |n: u32| {
            let (time, hiss) = (n as f32 / SAMPLES_PER_SECOND as f32, rng.between(-1.0, 1.0));
            rumble += (hiss - rumble) * 0.02;
            body += (hiss - body) * 0.25;
            grit = if rng.chance(1, 90) { rng.unit_f32() } else { grit * 0.97 };
            let dying = |seconds: f32| ops::exp(-time / seconds);
            let tone = |hertz: f32| ops::sin(TAU * hertz * time);
            let thud = tone(if is_left { 78.0 } else { 86.0 }) * dying(0.025) * 0.2;
            let swell = (time * 60.0).min(1.0);
            let value = match self {
                Self::Step(Footing::Grass, _) => {
                    thud * 0.6 + (hiss - body) * swell * dying(0.05) * 0.07
                }
                Self::Step(Footing::Gravel, _) => thud + body * grit * swell * dying(0.06) * 0.7,
                Self::Step(Footing::Stone, _) => {
                    thud + (body * 0.5 + tone(900.0) * 0.08) * dying(0.01)
                }
                Self::Step(Footing::Ash, _) => {
                    thud * 0.5 + (rumble + hiss * grit * 0.1) * swell * dying(0.07)
                }
                // A bubble's pitch rises as it nears the top.
                Self::Step(Footing::Water, _) => {
                    (body * 0.3 + tone(380.0 + 2200.0 * time) * 0.07) * swell * dying(0.08)
                }
                Self::Burst => rumble * 6.0 * dying(0.25) + body * dying(0.03),
                // The blade bites, and then the soil that it threw comes down.
                Self::Dig => {
                    let patter = body * grit * (time * 8.0 - 1.0).clamp(0.0, 1.0) * dying(0.2);
                    thud + ((hiss - body) * 0.2 + tone(1900.0) * 0.02) * swell * dying(0.05)
                        + patter
                }
                Self::Chop => {
                    let wood = tone(210.0) * 0.4 + tone(470.0) * 0.25 + tone(1130.0) * 0.1;
                    wood * dying(0.035) + body * dying(0.008)
                }
                Self::Flare => (rumble * 2.5 + body * 0.08) * (time * 12.0).min(1.0) * dying(0.16),
                Self::Clink => {
                    (tone(1320.0) + tone(2110.0) * 0.6) * 0.05 * dying(0.03) + thud * 0.5
                }
                // Fibres part faster and faster, and then the crown meets the ground.
                Self::Timber => {
                    let creak = (time * (30.0 + 55.0 * time)).fract().powi(6) * tone(340.0) * 0.3;
                    let crash = (rumble * 4.5 + body * grit) * ops::exp((1.0 - time) / 0.25);
                    if time < 1.0 { creak + body * grit * 0.2 * time } else { crash }
                }
                // Beams crack over a long rumble, which swells as each wall lands.
                Self::Collapse => {
                    let landings = 1.0 - 0.6 * (time * 1.7).fract();
                    (rumble * 5.0 * landings + body * grit * 0.9)
                        * (time * 8.0).min(1.0)
                        * dying(1.1)
                }
                Self::Chime => {
                    let chord: f32 = [660.0, 880.0, 884.0, 1320.0].map(tone).iter().sum();
                    chord * 0.06 * (time * 5.0).min(1.0) * dying(0.5)
                }
                Self::Bell => {
                    let partial = |(pitch, gain, life): (f32, f32, f32)| {
                        gain * tone(BELL_HERTZ * pitch) * dying(life)
                    };
                    BELL.map(partial).iter().sum::<f32>() * 0.25
                }
                // A falling cry, with the strongest harmonics where an open vowel has them.
                Self::Shout(voice) => {
                    let hertz = (190.0 + 45.0 * f32::from(voice)) * (1.25 - time * 0.35);
                    let gains = [0.5, 0.7, 1.0, 0.6, 0.25].iter().zip(1u8..);
                    let cry: f32 = gains.map(|(gain, n)| gain * tone(hertz * f32::from(n))).sum();
                    cry * 0.14 * (time * 10.0).min(1.0)
                }
            };
            // It fades in and out quickly, so that neither end clicks.
            value * (time * 1000.0).min((self.seconds() - time) * 10.0).min(1.0)
        };
        (0..self.samples()).map(sample).collect()
    }
}
