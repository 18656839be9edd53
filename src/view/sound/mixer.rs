//! Mixes the noises and the clips that are playing into one stream of stereo samples, at the player's volumes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::prelude::*;

use super::clips::SAMPLES_PER_SECOND;
use super::noises::{Ambience, Noises, approach};

/// Loudness follows the game within about this time, so that it never clicks.
const EASING_SECONDS: f32 = 0.06;
/// With more clips than this at once, the oldest is dropped.
const MAX_VOICES: usize = 24;

/// Each is from 0 to 1, as its slider stands.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Volumes {
    pub master: f32,
    /// Fire, wind and rain.
    pub ambience: f32,
    /// Steps, tools, voices, the bell and the rewind.
    pub effects: f32,
}

struct Voice {
    samples: Arc<[f32]>,
    played: usize,
    gains: Vec2,
}

#[derive(Default)]
pub struct Mixer {
    pub volumes: Volumes,
    /// Why there is no sound, until the game has said so.
    pub problem: Option<String>,
    pub(super) wanted: Ambience,
    heard: Ambience,
    /// The gains of the ambience and of the effects, which ease toward `volumes`.
    gains: [f32; 2],
    noises: Noises,
    voices: Vec<Voice>,
}

impl Mixer {
    pub fn play(&mut self, samples: Arc<[f32]>, gains: Vec2) {
        self.voices.drain(..self.voices.len().saturating_sub(MAX_VOICES - 1));
        self.voices.push(Voice { samples, played: 0, gains });
    }

    /// Left and right, from -1 to 1.
    pub(super) fn mix(&mut self, frames: &mut [[f32; 2]]) {
        // Loudness is heard by ratios, so a slider's value is squared.
        let Volumes { master, ambience, effects } = self.volumes;
        let gains = [ambience, effects].map(|own| (master * own).powi(2));
        let share = 1.0 / (EASING_SECONDS * SAMPLES_PER_SECOND as f32);
        for frame in frames {
            let heard = bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.heard));
            approach(heard, bytemuck::cast_slice(&[self.wanted]), share);
            approach(&mut self.gains, &gains, share);
            let [world, mut own] = self.noises.next(&self.heard);
            for voice in &mut self.voices {
                own += voice.gains * voice.samples.get(voice.played).unwrap_or(&0.0);
                voice.played += 1;
            }
            // A soft limiter keeps the sum from clipping.
            let sum = world * self.gains[0] + own * self.gains[1];
            *frame = (sum / (1.0 + sum * sum).map(f32::sqrt)).into();
        }
        self.voices.retain(|voice| voice.played < voice.samples.len());
    }
}

/// The mixer, shared with the device's thread.
#[derive(Resource, Asset, TypePath, Clone, Default)]
pub struct Speakers(Arc<Mutex<Mixer>>);

impl Speakers {
    pub fn lock(&self) -> MutexGuard<'_, Mixer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
