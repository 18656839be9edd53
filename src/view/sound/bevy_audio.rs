//! Plays the mixer through Bevy's audio, as one endless source. It is used everywhere but on Linux, and there
//! too with the `sound` feature.

use std::num::NonZero;
use std::time::Duration;

use bevy::audio::{AddAudioSource, ChannelCount, Decodable, SampleRate, Source};
use bevy::diagnostic::FrameCount;
use bevy::prelude::*;

use super::clips::SAMPLES_PER_SECOND;
use super::mixer::Speakers;

/// The frames that are mixed at a time.
const BLOCK: usize = 256;
/// Bevy does not say that it has no device. It only never starts a source.
const STARTED_BY_FRAME: u32 = 10;

pub fn plugin(app: &mut App) {
    let start =
        |mut commands: Commands, speakers: Res<Speakers>, mut sources: ResMut<Assets<Speakers>>| {
            commands.spawn(AudioPlayer(sources.add(speakers.clone())));
        };
    let check = |frames: Res<FrameCount>, sinks: Query<&AudioSink>, speakers: Res<Speakers>| {
        if frames.0 == STARTED_BY_FRAME && sinks.is_empty() {
            speakers.lock().problem = Some("there is no sound device".into());
        }
    };
    app.add_audio_source::<Speakers>().add_systems(Startup, start).add_systems(Update, check);
}

pub struct Samples {
    speakers: Speakers,
    block: [[f32; 2]; BLOCK],
    next: usize,
}

impl Decodable for Speakers {
    type Decoder = Samples;

    fn decoder(&self) -> Samples {
        Samples { speakers: self.clone(), block: [[0.0; 2]; BLOCK], next: 0 }
    }
}

impl Iterator for Samples {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.next == 0 {
            self.speakers.lock().mix(&mut self.block);
        }
        let sample = self.block.as_flattened()[self.next];
        self.next = (self.next + 1) % (2 * BLOCK);
        Some(sample)
    }
}

impl Source for Samples {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        const { NonZero::new(2).unwrap() }
    }

    fn sample_rate(&self) -> SampleRate {
        const { NonZero::new(SAMPLES_PER_SECOND).unwrap() }
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
