//! Tests that a session keeps every frame when its temporary file is lost, can be saved from
//! memory, and ends cleanly at its size limits.

use std::io::{Seek, Write};
use std::sync::Arc;

use super::*;
use crate::frame::ActorId;
use crate::position::WorldPosition;
use crate::session::codec::{PackedFrame, key_changes};
use crate::session::file::{Kind, Message, write_all};
use crate::session::track::Archive;
use crate::session::{Header, Summary, Track, Verdict, read, verify_file};
use crate::sim::{Command, Scenario, TickInput};
use crate::world::ChunkKey;

const FIELD: &str = "home_village = false\nfire = [{ x = 30, z = 0 }]";
/// It has three key frames, and cuts before, at and after one.
const WINDING: &str = "walk 11\nrewind 1\nturn 90\nwalk 3\nrewind 5\nwalk 14\nrewind 1\nwait 1";

fn field() -> Start {
    Start { scenario: Scenario::parse("field", FIELD).unwrap(), ..Start::default() }
}

fn every_frame(recording: &mut Recording) -> Vec<Arc<Frame>> {
    (0..=recording.length()).rev().map(|tick| recording.track.frame(tick)).collect()
}

#[test]
fn play_goes_on_with_every_frame_when_the_temporary_file_is_lost_or_changed() {
    let mut live = play(LiveSession::new(&field(), None), WINDING);
    let played = every_frame(&mut live.recording);
    let mut file = live.recording.track.spill();
    file.rewind().and_then(|()| file.write_all(&[0x55; 4000])).unwrap();
    assert!(every_frame(&mut live.recording) == played);

    let mut live = play(LiveSession::new(&field(), None), WINDING);
    live.recording.track.spill().set_len(0).unwrap();
    let live = play(live, "rewind 20\nwalk 1");
    assert!(*live.frame() == played[played.len() - 1 - 180]);
    assert!(!live.recording.track.has_lost_frames());
}

#[test]
fn a_replay_is_read_again_or_simulated_again_when_the_temporary_file_is_lost() {
    let released = include_bytes!("../../../tests/fixtures/version-2.backburn").to_vec();
    let (_, own) = record_from(&field(), WINDING);
    for (bytes, is_file_lost, is_whole) in
        [(&released, false, true), (&own, true, true), (&released, true, false)]
    {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let mut recording = read(file.path(), |_, _| {}).unwrap();
        let stored = every_frame(&mut recording);
        recording.track.spill().set_len(0).unwrap();
        if is_file_lost {
            file.as_file().set_len(0).unwrap();
        }
        assert_eq!(every_frame(&mut recording) == stored, is_whole);
        assert_eq!(recording.track.has_lost_frames(), !is_whole);
    }
}

#[test]
fn reading_through_finds_what_opening_does_wherever_the_file_is_cut() {
    let (live, bytes) = record_from(&field(), &format!("travel 5 5\n{WINDING}"));
    let file = tempfile::NamedTempFile::new().unwrap();
    for tenths in 6..=10 {
        std::fs::write(&file, &bytes[..bytes.len() * tenths / 10]).unwrap();
        let found = Summary::read(file.path(), |_, _| {}).unwrap();
        let opened = read(file.path(), |_, _| {}).unwrap();
        assert_eq!(
            (found.ticks, found.status, found.damage),
            (opened.length(), opened.track.last().status, opened.damage)
        );
    }
    let Ok((found, Verdict::Matches(again))) = verify_file(file.path(), None, |_, _| {}) else {
        panic!("it should verify")
    };
    assert_eq!(
        (found.status, again.state_hash()),
        (live.frame().status, live.simulation().state_hash())
    );
}

#[test]
fn a_session_that_was_not_recorded_is_saved_whole_without_what_was_rewound() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut live) =
        (folder.path().join("best/run"), play(LiveSession::new(&field(), None), WINDING));
    live.recording.save(&path).unwrap();
    let mut saved = read(&path, |_, _| {}).unwrap();
    assert!(saved.damage.is_none() && saved.ticks == live.recording.ticks);
    assert!(every_frame(&mut saved) == every_frame(&mut live.recording));
}

#[test]
fn the_land_of_a_replay_is_the_files_own() {
    let (live, bytes) = record_from(&field(), "travel 900 0\nwait 0.1");
    let mut recording = open(&bytes).unwrap();
    for key in [(0, 0), (28, -8), (-8, 8), (36, 0)].map(|(x, z)| ChunkKey { x, z }) {
        assert!(recording.store.load(key).heights == live.recording.store.load(key).heights);
    }
    // With the same records under another seed, the generator would give other land.
    recording.header.seed += 1;
    let file = tempfile::NamedTempFile::new().unwrap();
    recording.save(file.path()).unwrap();
    let store = read(file.path(), |_, _| {}).unwrap().store;
    let is_same = |x| {
        let key = ChunkKey { x, z: 0 };
        store.load(key).heights == live.recording.store.load(key).heights
    };
    assert_eq!([8, 9].map(is_same), [true, false]);
}

/// Records `frame` as the second tick, and gives why the recording stopped and what the file holds.
fn record_with(input: &TickInput, frame: &Frame) -> (Option<String>, Recording) {
    let (start, file) = (field(), tempfile::NamedTempFile::new().unwrap());
    let mut recorder = Recorder::create(file.path()).unwrap();
    let mut track = Track::new(PackedFrame::default(), Archive::in_memory());
    recorder.begin(&Header::new(&start), &start.scenario.store(), &PackedFrame::default());
    let plain = (&TickInput::default(), &Frame::default());
    for (tick, (input, frame)) in (1..).zip([plain, (input, frame), (plain.0, frame)]) {
        let frame = Frame { tick, ..frame.clone() };
        recorder.tick(input, Default::default(), track.push(input, &frame), frame.player.feet);
    }
    assert!(*track.frame(2) == Frame { tick: 2, ..frame.clone() });
    recorder.finish();
    (recorder.failure().map(|why| why.to_string()), read(file.path(), |_, _| {}).unwrap())
}

fn frame_of(actors: u64, patches: i64) -> Frame {
    let actors = (1..=actors)
        .map(|id| Actor::new(ActorId(id), ActorKind::Stump, WorldPosition::ZERO))
        .collect();
    let mut frame = Frame { actors, ..Frame::default() };
    let patch = std::array::from_fn(|cell| u8::from(cell == 5));
    (0..patches).for_each(|n| frame.burn.set(ChunkKey { x: n % 200, z: n / 200 }, patch));
    frame
}

#[test]
fn a_frame_at_the_limits_is_stored_and_one_past_them_ends_the_file_soundly() {
    let (plain, large) = (TickInput::default(), frame_of(65_536, 16_384));
    let (failure, mut stored) = record_with(&plain, &large);
    assert_eq!((failure, &stored.damage), (None, &None));
    assert!(*stored.track.frame(2) == Frame { tick: 2, ..large });

    let busy = TickInput { commands: vec![Command::Interact; 65], ..TickInput::default() };
    let mut fallen = frame_of(1, 0);
    fallen.actors[0].position += bevy::math::Vec3::NEG_Y * 2f32.powi(31);
    for (input, frame, limit) in [
        (&plain, frame_of(65_537, 0), "65,536 actors"),
        (&plain, frame_of(0, 33_000), "16,384 squares"),
        (&plain, fallen, "the edge of the world"),
        (&busy, Frame::default(), "a tick's input"),
    ] {
        let (failure, stored) = record_with(input, &frame);
        assert!(failure.as_ref().is_some_and(|why| why.contains(limit)), "{failure:?}");
        assert_eq!((stored.length(), stored.damage), (1, None));
    }
}

#[test]
fn records_that_pack_too_well_or_are_too_long_never_make_a_file_look_damaged() {
    let header = serde_json::to_vec(&Header::new(&field())).unwrap();
    let first = key_changes(&PackedFrame::default(), &PackedFrame::default()).0;
    let file = tempfile::NamedTempFile::new().unwrap();
    // A cut's tick may have anything after it.
    let cuts = [14, 14, 14, 17].map(|mebibytes| (Kind::Cut, vec![0; mebibytes << 20]));
    let records = [(Kind::Header, header), (Kind::Key, first)].into_iter().chain(cuts);
    let (sender, messages) = async_channel::unbounded();
    records.for_each(|(kind, payload)| sender.try_send(Message::Record(kind, payload)).unwrap());
    sender.close();
    let mut sink = crate::platform::storage::Appender::open(file.path()).unwrap();
    let outcome = bevy::tasks::block_on(write_all(&mut sink, messages));
    assert!(outcome.unwrap_err().contains("16 MiB"));
    assert_eq!(Summary::read(file.path(), |_, _| {}).unwrap().damage, None);
}

#[test]
fn a_script_stops_where_a_fire_on_generated_land_passes_its_limit() {
    for (hectares, ticks) in [(5000, 60), (5001, 0)] {
        let mut live = LiveSession::new(&field(), None);
        let mut frame = Frame::clone(live.frame());
        frame.fire.cells_burnt = hectares * 10_000;
        live.recording.track =
            Track::new(PackedFrame::new(&frame, &PackedFrame::default()), Archive::in_memory());
        let live = play(live, "wait 1");
        assert_eq!(live.recording.length(), ticks);
        assert_eq!(live.limit_reached().is_some_and(|why| why.contains("5,000")), ticks == 0);
    }
}
