//! Tests of the plugin in a small host: moving in time, its file, verifying, and the checks.

use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use serde::{Deserialize, Serialize};

use super::*;

#[derive(Resource, Clone, Debug, Default, Serialize, Deserialize)]
struct Coins(u32);

/// It depends on every input so far, on their order, and on the tick's clock.
#[derive(Resource, Clone, Default, Serialize)]
struct Score(u64);

fn earn(coins: Res<Coins>, time: Res<Time>, mut score: ResMut<Score>) {
    score.0 = checksum(&(score.0, coins.0, time.elapsed(), time.delta()));
}

fn host(plugin: RewindPlugin<Coins>) -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, plugin)).init_resource::<Score>().rewind_resource::<Score>();
    app.add_systems(RewindUpdate, earn).insert_resource(TimeUpdateStrategy::FixedTimesteps(1));
    app
}

fn timeline(app: &mut App) -> Mut<'_, Timeline> {
    app.world_mut().resource_mut()
}

/// Plays on up to `end`, and returns the score after each tick.
fn play(app: &mut App, end: u64, coins: u32) -> Vec<u64> {
    let mut scores = Vec::new();
    while timeline(app).tick() < end {
        let tick = timeline(app).tick();
        app.insert_resource(Coins(coins + tick as u32)).update();
        scores.extend((timeline(app).tick() > tick).then(|| app.world().resource::<Score>().0));
    }
    scores
}

fn go(app: &mut App, request: impl FnOnce(&mut Timeline)) -> u64 {
    request(&mut timeline(app));
    while timeline(app).is_seeking() {
        app.update();
    }
    app.world().resource::<Score>().0
}

fn bytes_of(app: &App) -> Vec<u8> {
    let mut bytes = Vec::new();
    app.world().resource::<Recording<Coins>>().write(&mut bytes).unwrap();
    bytes
}

fn recording_of(ticks: u64) -> Recording<Coins> {
    let mut app = host(default());
    play(&mut app, ticks, 1);
    Recording::read(&bytes_of(&app)[..]).unwrap()
}

#[test]
fn a_seek_lands_on_any_tick_and_replays_from_there_whatever_is_pressed() {
    let app = &mut host(default());
    let scores = play(app, 3000, 1);
    for tick in [2999, 1, 1777, 1778, 60, 3000, 900] {
        assert_eq!(go(app, |it| it.seek(tick)), scores[tick as usize - 1]);
    }
    assert_eq!(play(app, 3000, 99), scores[900..]);
    assert_eq!(go(app, |it| it.seek(0)), 0);
    assert_eq!((timeline(app).length(), timeline(app).divergence()), (3000, None));
}

#[test]
fn a_rewind_forgets_what_it_undoes_in_memory_and_in_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("play");
    let app = &mut host(RewindPlugin::default().recording_to(&file));
    let first = play(app, 100, 1);
    assert_eq!(go(app, |it| it.rewind(55)), first[44]);
    let second = play(app, 100, 1000);
    assert_ne!(second[54], first[99]);
    assert_eq!(go(app, |it| it.seek(95)), second[49]);
    // The app is still running, as it would be at a crash.
    let (recording, straight) = (Recording::<Coins>::open(&file).unwrap(), &mut host(default()));
    assert_eq!((recording.damage(), verify(straight, recording).unwrap()), (None, 100));
    assert_eq!(straight.world().resource::<Score>().0, second[54]);
}

#[test]
fn a_system_in_the_tick_may_ask_for_a_rewind() {
    let app = &mut host(default());
    let die = |coins: Res<Coins>, mut timeline: ResMut<Timeline>| {
        if coins.0 == 777 {
            timeline.rewind(10);
        }
    };
    let scores = play(app.add_systems(RewindUpdate, die), 50, 1);
    app.insert_resource(Coins(777)).update();
    assert_eq!((go(app, |_| ()), timeline(app).length()), (scores[39], 40));
}

#[test]
fn a_press_waits_for_its_tick_and_counts_once() {
    let app = &mut host(RewindPlugin::default().paused());
    app.insert_resource(Coins(5));
    (0..3).for_each(|_| app.update());
    timeline(app).is_paused = false;
    (0..2).for_each(|_| app.update());
    assert!(app.world().resource::<Recording<Coins>>().inputs().map(|it| it.0).eq([5, 0]));
}

#[test]
fn an_earlier_file_is_never_written_over_and_play_goes_on() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "precious").unwrap();
    let app = &mut host(RewindPlugin::default().recording_to(file.path()));
    assert_eq!(play(app, 3, 1).len(), 3);
    assert!(timeline(app).problem().unwrap().to_string().contains("exists"));
    assert_eq!(std::fs::read(file).unwrap(), b"precious");
}

#[test]
fn verifying_names_the_first_tick_and_the_part_that_differ() {
    let cheat = |timeline: Res<Timeline>, mut score: ResMut<Score>| score.0 ^= timeline.tick() / 41;
    let app = &mut host(default());
    let error = verify(app.add_systems(RewindUpdate, cheat), recording_of(100)).unwrap_err();
    assert_eq!(error.to_string(), "after tick 42, the state differs from the recording in: Score");
}

#[test]
fn a_file_with_any_byte_changed_or_cut_off_is_read_up_to_there_or_refused() {
    let app = &mut host(default());
    play(app, 6, 1);
    let (bytes, mut lengths) = (bytes_of(app), Vec::new());
    for place in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[place] ^= 0x10;
        let [cut, changed] =
            [&bytes[..place], &changed].map(|it| Recording::<Coins>::read(it).ok());
        assert_eq!(cut.as_ref().map(Recording::length), changed.as_ref().map(Recording::length));
        if let Some(recording) = changed {
            assert!(recording.damage().is_some());
            assert!(recording.inputs().map(|it| it.0).eq(1..=recording.length() as u32));
            lengths.push(recording.length());
        }
    }
    lengths.dedup();
    assert_eq!(lengths, [0, 1, 2, 3, 4, 5]);
}

/// A record is its kind, a byte of length and its payload. Checksums are put on after the damage, which they would stop at the door.
#[test]
fn damaged_recordings_never_panic() {
    const MAGIC: &[u8] = b"BBREWIND\r\n\x1a\n";
    let mut app = host(default());
    play(&mut app, 5, 1);
    let (file, mut framing, mut sample) = (bytes_of(&app), Framing::default(), Vec::new());
    let mut rest = &file[..];
    framing.read_preamble(&mut rest, MAGIC).unwrap();
    while let Ok((kind, payload)) = framing.read_record(&mut rest, u8::MAX.into()) {
        sample.extend([kind, payload.len() as u8].into_iter().chain(payload));
    }
    crate::fuzzing::fuzz(&[sample], |mut rest| {
        let mut framing = Framing::default();
        let mut file = framing.preamble(MAGIC, 1);
        while let [kind, length, tail @ ..] = rest {
            let payload;
            (payload, rest) = tail.split_at(tail.len().min((*length).into()));
            file.extend(framing.record(*kind, payload));
        }
        Recording::read(&file[..]).is_ok_and(|recording: Recording<Coins>| {
            verify(&mut host(default()), recording).is_ok()
        })
    });
}

#[test]
fn a_recording_of_another_game_is_refused_with_the_cause() {
    let refusal = |change: fn(&mut App) -> &mut App| {
        verify(change(&mut host(default())), recording_of(2)).unwrap_err().to_string()
    };
    let more = refusal(|app| app.rewind_component::<Transform>());
    assert!(more.ends_with("it lacks `Transform`, which is registered here"), "{more}");
    let slower = refusal(|app| app.insert_resource(Time::<Fixed>::from_hz(50.0)));
    assert!(slower.ends_with("its timestep is 15.625ms, not 20ms"), "{slower}");

    let mut bytes = Vec::new();
    recording_of(2).write(&mut bytes).unwrap();
    #[derive(Resource, Clone, Debug, Default, Serialize, Deserialize)]
    struct Coins(u32, bool);
    let wider = Recording::<Coins>::read(&bytes[..]).unwrap_err().to_string();
    assert!(wider.ends_with("its `Coins` has other fields"), "{wider}");
    let foreign =
        Recording::<Coins>::read(&b"seed = 1, and more text"[..]).unwrap_err().to_string();
    assert!(foreign.ends_with("it is another kind of file"), "{foreign}");
}

#[derive(Component, Clone, Default, Serialize)]
struct Stamina(u32);

fn findings(set_up: impl FnOnce(&mut App) -> &mut App) -> Vec<Finding> {
    let mut app = host(RewindPlugin::default().with_checks());
    play(set_up(&mut app), 3, 1);
    timeline(&mut app).findings().cloned().collect()
}

#[test]
fn the_checks_name_a_type_that_is_not_registered_or_whose_entity_is_not_rewindable() {
    let tire = |mut all: Query<&mut Stamina>| all.iter_mut().for_each(|mut it| it.0 += 1);
    for (is_registered, is_rewindable) in [(true, true), (true, false), (false, true)] {
        let found = findings(|app| {
            if is_registered {
                app.rewind_component::<Stamina>();
            }
            let mut runner = app.world_mut().spawn(Stamina(0));
            is_rewindable.then(|| runner.insert(Rewindable));
            app.add_systems(RewindUpdate, tire)
        });
        let expected = Finding::Unregistered(std::any::type_name::<Stamina>().into());
        assert_eq!(found, Vec::from_iter((is_registered != is_rewindable).then_some(expected)));
    }
}

#[test]
fn the_checks_find_a_local_a_write_from_outside_and_a_reliance_on_query_order() {
    let count = |mut runs: Local<u64>, mut score: ResMut<Score>| {
        *runs += 1;
        score.0 = score.0.wrapping_add(*runs);
    };
    let not_repeatable = [Finding::NotRepeatable("Score".into())];
    assert_eq!(findings(|app| app.add_systems(RewindUpdate, count)), not_repeatable);
    assert_eq!(
        findings(|app| app.add_systems(Update, count)),
        [Finding::ChangedOutsideTick("Score".into())]
    );

    let first = |all: Query<&RewindId>, mut score: ResMut<Score>| {
        score.0 ^= u64::from(all.iter().next().unwrap().0)
    };
    let found = findings(|app| {
        app.world_mut().spawn_batch([Rewindable; 2]);
        app.add_systems(RewindUpdate, first)
    });
    assert_eq!(found, not_repeatable);
}

#[test]
fn a_move_while_the_level_loads_does_not_begin_the_timeline() {
    let app = &mut host(RewindPlugin::default().paused());
    go(app, |it| it.rewind(2));
    let house = app.world_mut().spawn(Rewindable).id();
    timeline(app).is_paused = false;
    play(app, 5, 1);
    go(app, |it| it.rewind(5));
    assert!(app.world().get_entity(house).is_ok());
}

#[test]
fn cutting_in_every_frame_takes_over_and_plays_on() {
    let app = &mut host(RewindPlugin::default().replaying(recording_of(50)));
    play(app, 10, 1);
    app.add_systems(PreUpdate, |mut timeline: ResMut<Timeline>| timeline.cut());
    (0..11).for_each(|_| app.update());
    assert_eq!((timeline(app).tick(), timeline(app).length()), (20, 20));
}

#[test]
fn a_tick_may_read_a_global_transform() {
    let walk = |mut walker: Single<(&mut Transform, &GlobalTransform)>| {
        walker.0.translation.x = walker.1.translation().x + 1.0;
    };
    let app = &mut host(default());
    app.add_plugins(TransformPlugin)
        .rewind_component::<Transform>()
        .add_systems(RewindUpdate, walk);
    let walker = app.world_mut().spawn((Rewindable, Transform::default())).id();
    play(app, 100, 1);
    go(app, |it| it.seek(45));
    assert_eq!(app.world().get::<Transform>(walker).unwrap().translation.x, 45.0);
}

#[cfg(feature = "position")]
#[test]
fn a_walker_with_a_world_position_is_found_again_across_jumps_of_the_origin() {
    use crate::position::{FixedPointPlugin, OriginFocus, WorldPosition};
    let walk = |mut walker: Single<&mut Transform, With<Rewindable>>| walker.translation.x += 3.0;
    for is_followed in [true, false] {
        let app = &mut host(RewindPlugin::default().with_checks());
        app.add_plugins((TransformPlugin, FixedPointPlugin)).add_systems(RewindUpdate, walk);
        let start = WorldPosition::from_metres(1 << 40, 0, 0).unwrap();
        let [walker, post, camera] = [(); 3].map(|()| app.world_mut().spawn(start).id());
        app.world_mut().entity_mut(walker).insert(Rewindable);
        app.world_mut().entity_mut(if is_followed { walker } else { camera }).insert(OriginFocus);
        play(app, 140, 1);
        for tick in [45, 131, 0, 89] {
            *app.world_mut().get_mut::<WorldPosition>(camera).unwrap() += Vec3::Z * 200.0;
            go(app, |it| it.seek(tick));
            let drawn = |entity| app.world().get::<GlobalTransform>(entity).unwrap().translation();
            assert_eq!(drawn(walker) - drawn(post), Vec3::X * 3.0 * tick as f32);
            assert_eq!(app.world().get(walker), Some(&(start + Vec3::X * 3.0 * tick as f32)));
        }
        let timeline = timeline(app);
        assert_eq!((timeline.divergence(), timeline.findings().next()), (None, None));
    }
}
