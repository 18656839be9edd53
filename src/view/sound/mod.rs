//! Which sounds play when. They are streamed like everything else.

use std::time::Duration;

use bevy::audio::Volume;
use bevy::prelude::*;

use super::clips::{Clip, ClipCache, FADE_SECONDS};
use super::flames::VisibleFires;
use super::{GameSource, StreamKey, ViewState, ViewSystems};
use crate::sim::{ActorKind, Mood, Tool};
use crate::streaming::{Lateness, Streamer, Verdict, Want};

/// The fire's roar is a stream of this many different pieces, which overlap as they fade.
const FIRE_PIECES: u8 = 8;

struct Cue {
    clip: Clip,
    lateness: Lateness,
    volume: f32,
    due: Duration,
}

#[derive(Resource, Default)]
struct Sounds {
    cues: Vec<Cue>,
    /// When the next piece of each running sound must start.
    fire_due: Duration,
    spray_due: Duration,
    fire_piece: u8,
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Sounds>()
        .add_systems(Update, (listen, play).chain().after(ViewSystems::Finish));
}

fn listen(
    (time, view, fires): (Res<Time<Real>>, Res<ViewState>, Res<VisibleFires>),
    (mut sounds, mut streamer): (ResMut<Sounds>, ResMut<Streamer<GameSource>>),
    mut heard: Local<std::sync::Arc<crate::sim::Frame>>,
) {
    let (now, before) = (time.elapsed(), std::mem::replace(&mut *heard, view.frame.clone()));
    let length = |clip: Clip| Duration::from_secs_f32(clip.seconds() - FADE_SECONDS);
    let roar = Clip::Fire(sounds.fire_piece);
    let fill = sounds.fire_due.saturating_sub(now).div_duration_f32(length(roar));
    let buffered = Lateness::Buffered { fill };
    streamer.prod(&StreamKey::Sound(roar), Want::new(buffered.priority(1.0), 0));
    streamer.prod(&StreamKey::Sound(Clip::Spray), Want::new(1.0, 0));
    // A pause, a rewind and a seek are silent.
    if !(1..=30).contains(&view.frame.tick.saturating_sub(before.tick)) {
        return;
    }

    let nearness = |position, metres: f32| metres / (view.eye.to(position).length() + metres);
    let heard = fires.blocks.iter().map(|fire| fire.strength * nearness(fire.centre, 4.0).powi(2));
    let loudness: f32 = heard.sum();
    let cue = |clip, lateness, volume| Cue { clip, lateness, volume, due: now };
    if now >= sounds.fire_due && loudness > 0.0 {
        sounds.cues.retain(|cue| !matches!(cue.clip, Clip::Fire(_)));
        sounds.cues.push(cue(roar, buffered, (loudness / (loudness + 12.0)).sqrt()));
        sounds.fire_due = now + length(roar);
        sounds.fire_piece = (sounds.fire_piece + 1) % FIRE_PIECES;
    }
    let is_spraying = view.frame.gauges.tool() == Tool::Water && view.frame.gauges.is_using != 0;
    if now >= sounds.spray_due && is_spraying {
        sounds.cues.push(cue(Clip::Spray, Lateness::Skip, 1.0));
        sounds.spray_due = now + length(Clip::Spray);
    }
    for actor in &view.frame.actors {
        let Some(was) = before.actor(actor.id) else { continue };
        let has_fled = actor.mood() == Mood::Fleeing && was.mood() != Mood::Fleeing;
        let clip = match actor.kind() {
            ActorKind::Villager if has_fled => Clip::Shout(actor.id as u8 % 4),
            ActorKind::Burst if was.kind() != ActorKind::Burst => Clip::Burst,
            _ => continue,
        };
        sounds.cues.push(cue(clip, Lateness::WithinASecond, nearness(actor.position(), 25.0)));
    }
}

fn play(
    mut commands: Commands,
    (time, clips, mut sources): (Res<Time<Real>>, Res<ClipCache>, ResMut<Assets<AudioSource>>),
    (mut sounds, mut streamer): (ResMut<Sounds>, ResMut<Streamer<GameSource>>),
) {
    sounds.cues.retain(|cue| {
        let key = StreamKey::Sound(cue.clip);
        streamer.prod(&key, Want::new(cue.lateness.priority(20.0), 0));
        let verdict = cue.lateness.judge(streamer.level(&key), 0, time.elapsed() - cue.due);
        if let Some(wave) = clips.0.get(&cue.clip).filter(|_| verdict == Verdict::Use) {
            let player = AudioPlayer::new(sources.add(AudioSource { bytes: wave.clone() }));
            let volume = Volume::Linear(cue.volume);
            commands.spawn((player, PlaybackSettings::DESPAWN.with_volume(volume)));
        }
        verdict == Verdict::Wait
    });
}
