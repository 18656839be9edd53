//! Tests the panning, volume and fading of sound by mixing it into a buffer, and checks when
//! footsteps and the bell play.

use std::sync::Arc;

use bevy::prelude::*;

use super::ambience::at_eye;
use super::clips::{Clip, Footing, SAMPLES_PER_SECOND};
use super::events::Cues;
use super::mixer::{Mixer, Volumes};
use crate::fire::Cell;
use crate::frame::{Actor, ActorId, ActorKind, Frame, Mood, Piece, Status, Tool, Villager};
use crate::rng::Stream;
use crate::view::flames::{FireCluster, VisibleFires};
use crate::view::scene::ViewState;
use crate::world::{ChunkStore, ground_position};

const FULL: Volumes = Volumes { master: 1.0, ambience: 1.0, effects: 1.0 };

/// The root mean square in each ear, and the share of that which is in high notes.
fn measure(frames: &[[f32; 2]]) -> (Vec2, f32) {
    let power: Vec2 = frames.iter().map(|frame| Vec2::from(*frame).powf(2.0)).sum();
    let changes: f32 =
        frames.windows(2).map(|pair| Vec2::from(pair[0]).distance_squared(pair[1].into())).sum();
    ((power / frames.len() as f32).map(f32::sqrt), changes / power.element_sum())
}

/// Two seconds of a front of ten clusters, whose middle is at `place` from an eye that looks north.
fn hear(view: &ViewState, place: Vec3, strength: f32, volumes: Volumes) -> Vec<[f32; 2]> {
    let mut fires = VisibleFires::default();
    fires.clusters.extend((-5..5i8).map(|n| {
        let centre = view.eye.position + (place + Vec3::Z * 4.0 * f32::from(n));
        FireCluster { centre, middle: centre, strength, stream: Stream::named("test") }
    }));
    let (mut mixer, mut frames) =
        (Mixer::default(), vec![[0.0; 2]; 2 * SAMPLES_PER_SECOND as usize]);
    (mixer.volumes, mixer.wanted) = (volumes, at_eye(view, &fires));
    mixer.mix(&mut frames);
    frames
}

#[test]
fn a_front_is_heard_on_its_side_and_by_its_size_and_distance() {
    let front = |x: f32, strength: f32| measure(&hear(&default(), Vec3::X * x, strength, FULL));
    let [(near, near_highs), (far, far_highs), (small, _), (left, _)] =
        [front(10.0, 40.0), front(120.0, 40.0), front(10.0, 2.0), front(-10.0, 40.0)];
    assert!(near.y > 1.5 * near.x && left.x > 1.5 * left.y, "{near} {left}");
    assert!(
        near.y > 0.1 && near.y > 3.0 * far.y && far.y > 0.01 && near.y > 2.0 * small.y,
        "{near} {far} {small}"
    );
    assert!(near_highs > 1.5 * far_highs, "{near_highs} {far_highs}");
}

#[test]
fn nothing_clips_and_each_volume_silences_its_own() {
    let (still, rewinding) = (ViewState::default(), ViewState { rewind_speed: 4.0, ..default() });
    assert!(
        hear(&still, Vec3::X, 1e5, FULL).as_flattened().iter().all(|sample| sample.abs() < 1.0)
    );
    let is_heard =
        |view, strength, volumes| measure(&hear(view, Vec3::X, strength, volumes)).0 != Vec2::ZERO;
    let sliders = [
        FULL,
        Volumes { master: 0.0, ..FULL },
        Volumes { ambience: 0.0, ..FULL },
        Volumes { effects: 0.0, ..FULL },
    ];
    assert_eq!(sliders.map(|volumes| is_heard(&still, 40.0, volumes)), [true, false, false, true]);
    assert_eq!(
        sliders.map(|volumes| is_heard(&rewinding, 0.0, volumes)),
        [true, false, true, false]
    );
    assert!(!is_heard(&still, 0.0, FULL));
}

#[test]
fn a_sound_that_ends_fades_to_true_silence() {
    let (mut mixer, mut frames) = (Mixer::default(), vec![[0.0; 2]; SAMPLES_PER_SECOND as usize]);
    mixer.volumes = FULL;
    for rain in [1.0, 0.0] {
        mixer.wanted.rain = rain;
        mixer.mix(&mut frames);
    }
    assert!(
        measure(&frames[..300]).0.x > 0.01
            && frames[24_000..].iter().all(|frame| *frame == [0.0; 2])
    );
}

#[test]
fn a_clip_plays_once_with_its_gains() {
    let (mut mixer, bell) = (Mixer::default(), Clip::Bell.synthesise());
    let mut frames = vec![[0.0; 2]; bell.len() + 100];
    assert_eq!(size_of_val(&*bell) as u64, Clip::Bell.bytes());
    mixer.volumes = FULL;
    mixer.mix(&mut frames);
    mixer.play(bell.as_slice().into(), vec2(0.1, 0.0));
    frames.chunks_mut(700).for_each(|block| mixer.mix(block));
    let wanted = bell.iter().chain(&[0.0; 100]);
    assert!(
        frames
            .iter()
            .zip(wanted)
            .all(|([left, right], bell)| (left - bell * 0.1).abs() < 1e-3 && *right == 0.0)
    );
}

/// The clips of a walk north from a cell, a metre in each of these ticks.
fn walk(start: Cell, ticks: impl Iterator<Item = u64>, actors: &[Actor]) -> Vec<Clip> {
    let (store, mut cues) = (ChunkStore::generated(1), Cues::default());
    let heard = (0..).zip(ticks).flat_map(|(metres, tick)| {
        let mut status = Status::default();
        status.player.feet = store.ground(ground_position(start.offset(0, -metres)));
        let frame = Arc::new(Frame { tick, status, actors: actors.into(), ..default() });
        cues.advance(&ViewState { store: store.clone(), frame, ..default() })
    });
    heard.map(|cue| cue.clip).collect()
}

#[test]
fn steps_sound_of_the_ground_and_a_rewind_has_none() {
    for (start, footing) in
        [(Cell::new(16, 20), Footing::Stone), (Cell::new(-22, -42), Footing::Water)]
    {
        assert_eq!(walk(start, 100..105, &[]), [true, false].map(|foot| Clip::Step(footing, foot)));
        assert_eq!(walk(start, (100..105).rev(), &[]), []);
    }
}

#[test]
fn the_bell_rings_while_a_villager_flees() {
    for (mood, strokes) in [(Mood::AtEase, 0), (Mood::Fleeing, 3)] {
        let villager =
            Actor::new(default(), ActorKind::Villager(Villager { mood, ..default() }), default());
        let clips = walk(Cell::new(16, 20), (100..400).step_by(20), &[villager]);
        assert_eq!(clips.iter().filter(|clip| **clip == Clip::Bell).count(), strokes);
    }
}

#[test]
fn the_axe_a_falling_tree_and_a_falling_house_are_each_heard_and_none_is_too_loud() {
    let slab = ActorKind::Piece(Piece { is_alight: true, ..default() });
    let fallen = [(1, ActorKind::Stump), (2, slab), (3, slab)];
    let fallen = fallen.map(|(id, kind)| Actor::new(ActorId(id), kind, default()));
    let (store, mut cues) = (ChunkStore::generated(1), Cues::default());
    let heard = (100..160).flat_map(|tick| {
        let mut status = Status::default();
        (status.player.tool, status.player.is_using) = (Tool::Axe, true);
        let actors = if tick < 130 { &[] } else { &fallen[..] };
        let frame = Arc::new(Frame { tick, status, actors: actors.into(), ..default() });
        cues.advance(&ViewState { store: store.clone(), frame, ..default() })
    });
    let clips = Vec::from_iter(heard.map(|cue| cue.clip));
    assert_eq!(clips, [Clip::Chop, Clip::Timber, Clip::Collapse, Clip::Chop]);
    for clip in clips.into_iter().chain([Clip::Dig, Clip::Flare, Clip::Clink, Clip::Chime]) {
        let peak = clip.synthesise().into_iter().map(f32::abs).fold(0.0, f32::max);
        assert!((0.08..1.6).contains(&peak), "{clip:?} peaks at {peak}");
    }
}
