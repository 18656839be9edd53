//! Which sounds play when. They are streamed like everything else.

mod clips;

use std::time::Duration;

use bevy::audio::Volume;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

pub use self::clips::Clip;
use self::clips::FADE_SECONDS;
use super::blazes::Blazes;
use super::content::{Content, Item};
use super::{Shown, ViewSystems};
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
            (ActorKind::Villager, _)
                if actor.mood() == Mood::Fleeing && was.mood() != Mood::Fleeing =>
            {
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
