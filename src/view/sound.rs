//! Fire, water and voices, made from noise and streamed like everything else.

use std::f32::consts::TAU;
use std::time::Duration;

use bevy::audio::Volume;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::blazes::Blazes;
use super::content::{Content, Item};
use super::{Shown, ViewSystems};
use crate::rng::{HashRng, Stream};
use crate::sim::{ActorKind, Tool};
use crate::streaming::{Lateness, Streamer, Verdict, Want};

const SAMPLES_PER_SECOND: u32 = 22_050;
const WAVE_HEADER_BYTES: u32 = 44;
/// The fire's roar is a stream of this many different pieces, which overlap as they fade.
const FIRE_PIECES: u8 = 8;
const FADE_SECONDS: f32 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Clip {
    Fire(u8),
    Spray,
    Shout(u8),
    Burst,
}

impl Clip {
    fn seconds(self) -> f32 {
        match self {
            Self::Fire(_) | Self::Burst => 1.2,
            Self::Spray => 0.35,
            Self::Shout(_) => 0.6,
        }
    }

    fn samples(self) -> u32 {
        (self.seconds() * SAMPLES_PER_SECOND as f32) as u32
    }

    pub(super) fn bytes(self) -> u64 {
        (WAVE_HEADER_BYTES + 2 * self.samples()).into()
    }

    /// A WAV file of 16-bit mono.
    pub(super) fn synthesise(self) -> Vec<u8> {
        let data_bytes = 2 * self.samples();
        let format = [16, 1 | 1 << 16, SAMPLES_PER_SECOND, 2 * SAMPLES_PER_SECOND, 2 | 16 << 16]
            .map(u32::to_le_bytes)
            .concat();
        let riff_bytes = (WAVE_HEADER_BYTES - 8 + data_bytes).to_le_bytes();
        let mut wave =
            [b"RIFF", &riff_bytes[..], b"WAVEfmt ", &format, b"data", &data_bytes.to_le_bytes()]
                .concat();

        let mut rng = HashRng::new(
            if let Self::Fire(piece) = self { piece.into() } else { 0 },
            Stream::named("sound"),
        );
        let (mut rumble, mut crackle) = (0.0, 0.0);
        for sample in 0..self.samples() {
            let (time, hiss) = (sample as f32 / SAMPLES_PER_SECOND as f32, rng.between(-1.0, 1.0));
            rumble += (hiss - rumble) * 0.03;
            crackle = if rng.chance(1, 1100) { rng.unit_f32().powi(2) } else { crackle * 0.985 };
            let value = match self {
                Self::Fire(_) => rumble * 2.2 + hiss * crackle * 0.6,
                Self::Spray => (hiss - rumble) * 0.16,
                Self::Burst => rumble * 9.0 * ops::exp(-time * 4.0),
                // A falling cry, with the strongest harmonics where an open vowel has them.
                Self::Shout(voice) => {
                    let phase = TAU
                        * (190.0 + 45.0 * f32::from(voice))
                        * (time * 1.25 - time * time * 0.35);
                    [0.5, 0.7, 1.0, 0.6, 0.25]
                        .iter()
                        .zip(1u8..)
                        .map(|(gain, n)| gain * ops::sin(phase * f32::from(n)))
                        .sum::<f32>()
                        * 0.14
                }
            };
            let fade_in = if self == Self::Burst { 1.0 } else { time / FADE_SECONDS };
            let fade = fade_in.min((self.seconds() - time) / FADE_SECONDS).min(1.0).sqrt();
            wave.extend(((value * fade * f32::from(i16::MAX)) as i16).to_le_bytes());
        }
        wave
    }
}

struct Cue {
    clip: Clip,
    lateness: Lateness,
    volume: f32,
    due: Duration,
}

#[derive(Resource, Default)]
struct Sounds {
    resident: HashMap<Clip, Handle<AudioSource>>,
    cues: Vec<Cue>,
    /// When the next piece of each running sound must start.
    fire_due: Duration,
    spray_due: Duration,
    fire_piece: u8,
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Sounds>().add_systems(Update, (listen, play).chain().after(ViewSystems));
}

pub(super) fn store(clip: Clip, wave: Option<Vec<u8>>) -> impl Command {
    move |world: &mut World| {
        let source = wave.and_then(|wave| {
            Some(
                world
                    .get_resource_mut::<Assets<AudioSource>>()?
                    .add(AudioSource { bytes: wave.into() }),
            )
        });
        let resident = &mut world.resource_mut::<Sounds>().into_inner().resident;
        match source {
            Some(source) => resident.insert(clip, source),
            None => resident.remove(&clip),
        };
    }
}

fn listen(
    (time, shown, blazes): (Res<Time<Real>>, Res<Shown>, Res<Blazes>),
    (mut sounds, mut streamer): (ResMut<Sounds>, ResMut<Streamer<Content>>),
    mut heard: Local<std::sync::Arc<crate::sim::Frame>>,
) {
    let (now, before) = (time.elapsed(), std::mem::replace(&mut *heard, shown.frame.clone()));
    let length = |clip: Clip| Duration::from_secs_f32(clip.seconds() - FADE_SECONDS);
    let roar = Clip::Fire(sounds.fire_piece);
    let buffered = Lateness::Buffered {
        fill: sounds.fire_due.saturating_sub(now).div_duration_f32(length(roar)),
    };
    streamer.prod(&Item::Sound(roar), Want::new(buffered.priority(1.0), 0));
    streamer.prod(&Item::Sound(Clip::Spray), Want::new(1.0, 0));
    // A pause, a rewind and a seek are silent.
    if !(1..=30).contains(&shown.frame.tick.saturating_sub(before.tick)) {
        return;
    }

    let nearness = |position, metres: f32| metres / (shown.eye.to(position).length() + metres);
    let loudness: f32 = blazes
        .blocks
        .iter()
        .map(|block| block.strength * nearness(block.centre, 4.0).powi(2))
        .sum();
    if now >= sounds.fire_due && loudness > 0.0 {
        sounds.cues.retain(|cue| !matches!(cue.clip, Clip::Fire(_)));
        sounds.cues.push(Cue {
            clip: roar,
            lateness: buffered,
            volume: (loudness / (loudness + 12.0)).sqrt(),
            due: now,
        });
        (sounds.fire_due, sounds.fire_piece) =
            (now + length(roar), (sounds.fire_piece + 1) % FIRE_PIECES);
    }
    if now >= sounds.spray_due
        && shown.frame.gauges.tool() == Tool::Water
        && shown.frame.gauges.is_using != 0
    {
        sounds.cues.push(Cue {
            clip: Clip::Spray,
            lateness: Lateness::Skip,
            volume: 1.0,
            due: now,
        });
        sounds.spray_due = now + length(Clip::Spray);
    }
    for (actor, was) in
        shown.frame.actors.iter().filter_map(|actor| Some((actor, before.actor(actor.id)?)))
    {
        let clip = match (actor.kind(), was.kind()) {
            (ActorKind::Villager, _) if actor.state == 1 && was.state != 1 => {
                Clip::Shout(actor.id as u8 % 4)
            }
            (ActorKind::Burst, ActorKind::Barrel) => Clip::Burst,
            _ => continue,
        };
        sounds.cues.push(Cue {
            clip,
            lateness: Lateness::WithinASecond,
            volume: nearness(actor.position(), 25.0),
            due: now,
        });
    }
}

fn play(
    mut commands: Commands,
    time: Res<Time<Real>>,
    sounds: ResMut<Sounds>,
    mut streamer: ResMut<Streamer<Content>>,
) {
    let Sounds { resident, cues, .. } = sounds.into_inner();
    cues.retain(|cue| {
        let item = Item::Sound(cue.clip);
        streamer.prod(&item, Want::new(cue.lateness.priority(20.0), 0));
        let verdict = cue.lateness.judge(streamer.level(&item), 0, time.elapsed() - cue.due);
        if let Some(source) = resident.get(&cue.clip).filter(|_| verdict == Verdict::Use) {
            commands.spawn((
                AudioPlayer::new(source.clone()),
                PlaybackSettings::DESPAWN.with_volume(Volume::Linear(cue.volume)),
            ));
        }
        verdict == Verdict::Wait
    });
}
