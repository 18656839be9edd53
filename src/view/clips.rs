//! Fire, water and voices, made from noise.

use std::f32::consts::TAU;
use std::sync::Arc;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use crate::rng::{HashRng, Stream};

const SAMPLES_PER_SECOND: u32 = 22_050;
const WAVE_HEADER_BYTES: u32 = 44;
/// Each clip fades in and out over this long, so pieces that overlap by it join without a seam.
pub(super) const FADE_SECONDS: f32 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Clip {
    Fire(u8),
    Spray,
    Shout(u8),
    Burst,
}

/// The WAV file of each clip that has been streamed in.
#[derive(Resource, Default)]
pub(super) struct ClipCache(pub HashMap<Clip, Arc<[u8]>>);

impl Clip {
    pub(super) fn seconds(self) -> f32 {
        match self {
            Self::Fire(_) | Self::Burst => 1.2,
            Self::Spray => 0.35,
            Self::Shout(_) => 0.6,
        }
    }

    fn samples(self) -> u32 {
        (self.seconds() * SAMPLES_PER_SECOND as f32) as u32
    }

    pub fn bytes(self) -> u64 {
        (WAVE_HEADER_BYTES + 2 * self.samples()).into()
    }

    /// A WAV file of 16-bit mono.
    pub fn synthesise(self) -> Vec<u8> {
        let data_bytes = 2 * self.samples();
        let format = [16, 1 | 1 << 16, SAMPLES_PER_SECOND, 2 * SAMPLES_PER_SECOND, 2 | 16 << 16];
        let format = format.map(u32::to_le_bytes).concat();
        let riff_bytes = (WAVE_HEADER_BYTES - 8 + data_bytes).to_le_bytes();
        let data = data_bytes.to_le_bytes();
        let mut wave = [b"RIFF", &riff_bytes[..], b"WAVEfmt ", &format, b"data", &data].concat();

        let seed = if let Self::Fire(piece) = self { piece.into() } else { 0 };
        let mut rng = HashRng::new(seed, Stream::named("sound"));
        let (mut rumble, mut crackle) = (0.0, 0.0);
        for sample in 0..self.samples() {
            let (time, hiss) = (sample as f32 / SAMPLES_PER_SECOND as f32, rng.between(-1.0, 1.0));
            rumble += (hiss - rumble) * 0.03;
            crackle = if rng.chance(1, 1100) { rng.unit_f32().powi(2) } else { crackle * 0.985 };
            let value = match self {
                Self::Fire(_) => rumble * 2.2 + hiss * crackle * 0.6,
                Self::Spray => (hiss - rumble) * 0.16,
                Self::Burst => rumble * 6.0 * ops::exp(-time * 4.0),
                // A falling cry, with the strongest harmonics where an open vowel has them.
                Self::Shout(voice) => {
                    let hertz = 190.0 + 45.0 * f32::from(voice);
                    let phase = TAU * hertz * (time * 1.25 - time * time * 0.35);
                    let gains = [0.5, 0.7, 1.0, 0.6, 0.25].iter().zip(1u8..);
                    gains.map(|(gain, n)| gain * ops::sin(phase * f32::from(n))).sum::<f32>() * 0.14
                }
            };
            let fade_in = if self == Self::Burst { 1.0 } else { time / FADE_SECONDS };
            let fade = fade_in.min((self.seconds() - time) / FADE_SECONDS).min(1.0).sqrt();
            wave.extend(((value * fade * f32::from(i16::MAX)) as i16).to_le_bytes());
        }
        wave
    }
}
