//! Tests with session files that are truncated, corrupt or oversized, and with full disks.

use std::cell::RefCell;

use bevy::tasks::block_on;

use super::*;
use crate::frame::Switches;
use crate::fuzzing::{fuzz, in_file};
use crate::rewind::{Framing, Snapshot};
use crate::rng::{HashRng, Stream};
use crate::session::codec::{Cursor, Put, put_input, take_chunk, take_input};
use crate::session::file::{Kind, MAGIC, MAX_RECORD_BYTES};
use crate::session::header::FORMAT_VERSION;
use crate::session::pack::Proof;
use crate::sim::{Scenario, Simulation};
use crate::world::chunk_at;

#[test]
fn any_cut_or_changed_byte_is_noticed_and_what_came_before_opens() {
    let (live, file) = record("tool torch\nwalk-use 2\nwait 10");
    assert_eq!(open(&file).unwrap().damage, None);
    let mut rng = HashRng::new(1, Stream::default());
    for at in (0..40)
        .chain(file.len() - 12..file.len())
        .chain((0..60).map(|_| rng.below(file.len() as u64) as usize))
    {
        let mut changed = file.clone();
        changed[at] ^= 1 << (at % 8);
        let [cut, changed] = [open(&file[..at]).ok(), open(&changed).ok()];
        assert_eq!(cut.as_ref().map(Recording::length), changed.as_ref().map(Recording::length));
        assert!(at < 2000 || cut.is_some());
        for recording in cut.into_iter().chain(changed) {
            assert!(
                recording.damage.is_some() && live.recording.ticks.starts_with(&recording.ticks),
                "byte {at}"
            );
        }
    }
}

fn records(file: &[u8]) -> Vec<(Kind, Vec<u8>)> {
    let mut rest = &file[20..];
    let next = || {
        let length = u32::from_le_bytes(*rest.first_chunk()?) as usize;
        let record = rest.split_off(..length + 9)?;
        Some((
            Kind::from_repr(record[4]).unwrap(),
            miniz_oxide::inflate::decompress_to_vec(&record[5..5 + length]).unwrap(),
        ))
    };
    std::iter::from_fn(next).collect()
}

fn pack(payload: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec(payload, 6)
}

fn sealed(records: &[(Kind, Vec<u8>)]) -> Vec<u8> {
    let mut framing = Framing::default();
    framing
        .preamble(&MAGIC, FORMAT_VERSION)
        .into_iter()
        .chain(
            records.iter().flat_map(|(kind, payload)| framing.record(*kind as u8, &pack(payload))),
        )
        .collect()
}

const SHORT_LEVEL: &str =
    "home_village = false\ngoal = { rain_at = 1 }\nmission = { title = 'Vale' }";

/// A kind, a length and a plain payload for each record. The scenario has a test of its own.
fn unsealed(records: Vec<(Kind, Vec<u8>)>) -> Vec<u8> {
    let mut out = Vec::new();
    for (kind, mut payload) in records {
        if kind == Kind::Header {
            let mut header: serde_json::Value = serde_json::from_slice(&payload).unwrap();
            header["scenario"] = SHORT_LEVEL.into();
            payload = header.to_string().into_bytes();
        }
        out.put_unsigned(kind as u64);
        out.put_unsigned(payload.len() as u64);
        out.extend(payload);
    }
    out
}

/// The first record of each kind, with one chunk of land.
fn shortened(file: &[u8]) -> Vec<(Kind, Vec<u8>)> {
    let (mut records, mut kinds) = (records(file), [0, 1, 2, 3, 4, 5, 6, 7].map(Kind::from_repr));
    records.retain(|(kind, _)| kinds[*kind as usize].take().is_some() && *kind != Kind::Cut);
    for (_, land) in records.iter_mut().filter(|(kind, _)| *kind == Kind::Land) {
        let mut rest = Cursor(land);
        take_chunk(&mut rest, 2).unwrap();
        land.truncate(land.len() - rest.0.len());
    }
    records
}

/// Checksums would stop nearly all damage at the door, so they are put on after it.
fn resealed(bytes: &[u8]) -> Vec<u8> {
    let mut rest = Cursor(bytes);
    let next = || {
        let (kind, length) =
            (Kind::from_repr(rest.unsigned().ok()?)?, rest.count(bytes.len()).ok()?);
        Some((kind, rest.bytes(length.min(rest.0.len())).ok()?.to_vec()))
    };
    match bytes.starts_with(&MAGIC) {
        true => bytes.to_vec(),
        false => sealed(&std::iter::from_fn(next).collect::<Vec<_>>()),
    }
}

fn watch(bytes: &[u8]) -> bool {
    let Ok(mut recording) = open(&resealed(bytes)) else { return false };
    for tick in [recording.length(), recording.length() / 2, 0] {
        assert_eq!(recording.track.frame(tick).tick, tick);
    }
    recording.store.load(chunk_at(recording.track.last().player.feet));
    recording.damage.is_none()
}

#[test]
fn damaged_sessions_never_panic() {
    let mut echo =
        records(&record("assign dozer 0 0 9 9\ntool torch\nuse 0.2\necho 0.1\nwait 0.2").1);
    echo.retain(|(kind, _)| *kind != Kind::Land);
    let fixture = shortened(include_bytes!("../../../tests/fixtures/version-2.backburn"));
    fuzz(&[sealed(&echo), unsealed(echo), unsealed(fixture)], watch);
}

#[test]
fn damaged_packs_never_panic() {
    let level = Scenario::parse("vale", SHORT_LEVEL).unwrap();
    let start = Start { scenario: level.clone(), ..Start::default() };
    let proof = Proof::of(&play(LiveSession::new(&start, None), "wait 2").recording);
    let mut packed = records(&block_on(crate::session::pack::pack(level, proof)).unwrap());
    packed.retain(|(kind, _)| *kind != Kind::Land);
    fuzz(&[unsealed(packed)], |bytes| {
        let opened = crate::session::pack::open(in_file(&resealed(bytes)).path());
        opened.map(|(level, _)| level.blueprint()).is_ok()
    });
}

const YARD: &str = "home_village = false\nplace = [{ kind = 'pump', x = 2, z = 0 }, { kind = 'villager', x = 0, z = -3 }]";

/// `verify` and taking over simulate whatever inputs a stranger's file holds.
fn simulate(bytes: &[u8]) -> bool {
    thread_local!(static GAME: RefCell<Option<(Simulation, Snapshot)>> = const { RefCell::new(None) });
    let (mut simulation, start) = GAME.take().unwrap_or_else(|| {
        let yard = Scenario::parse("yard", YARD).unwrap();
        let mut simulation = Simulation::new(&yard, yard.store(), Switches::default());
        let start = simulation.snapshot();
        (simulation, start)
    });
    simulation.restore(&start);
    let mut rest = Cursor(bytes);
    let inputs: Vec<_> = std::iter::from_fn(|| take_input(&mut rest).ok()).take(12).collect();
    inputs.iter().for_each(|input| simulation.step(input));
    GAME.set(Some((simulation, start)));
    inputs.len() == 12
}

#[test]
fn damaged_inputs_never_panic() {
    let script = "interact\ntool torch\nwalk-use 0.1\necho 0.1\norder dig\nassign dozer 0 0 9 9\nassign tanker 0 0 9 0\ndrop-in 5 5\nwait 0.05
        fire-speed 9\ndisable fire\nwait 0.05\ntravel 9 9\nwait 0.1";
    let mut bytes = Vec::new();
    record(script).0.recording.ticks.iter().for_each(|(input, _)| put_input(&mut bytes, input));
    fuzz(&[bytes], simulate);
}

#[test]
fn oversized_lengths_and_bombs_are_refused() {
    let head = &records(&record("wait 0.1").1)[..2];
    let damage = |file: Vec<u8>| open(&file).unwrap().damage.unwrap();
    assert!(
        damage([sealed(head), vec![0xff; 9]].concat())
            .starts_with("a record is longer than the limit")
    );
    let one = [(Kind::Land, vec![0; MAX_RECORD_BYTES + 1])];
    assert!(
        damage(sealed(&[head, &one].concat())).starts_with("it unpacks to more than the limit")
    );
    let many = vec![(Kind::Cut, vec![0; MAX_RECORD_BYTES]); 6];
    assert!(
        damage(sealed(&[head, &many].concat())).starts_with("it unpacks to more than the limit")
    );
}

#[test]
fn a_record_of_an_optional_kind_is_skipped_and_one_of_another_unknown_kind_is_damage() {
    let (live, file) = record("walk 1");
    let with_kind = |kind: u8| {
        let mut framing = Framing::default();
        let mut bytes = framing.preamble(&MAGIC, FORMAT_VERSION);
        for (known, payload) in records(&file) {
            bytes.extend(framing.record(known as u8, &pack(&payload)));
            if known == Kind::Ticks {
                bytes.extend(framing.record(kind, &pack(b"later")));
            }
        }
        open(&bytes).unwrap()
    };
    let [optional, unknown] = [128, 127].map(with_kind);
    assert_eq!((optional.damage, optional.ticks), (None, live.recording.ticks));
    assert!(unknown.length() == 30 && unknown.damage.is_some());
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported_and_play_goes_on() {
    let mut live = play(
        LiveSession::new(&start("sandbox"), Recorder::create("/dev/full".as_ref()).ok()),
        "walk 2",
    );
    let mut recorder = live.recorder.take().unwrap();
    recorder.finish();
    assert!(
        recorder
            .failure()
            .unwrap()
            .to_string()
            .starts_with("/dev/full: recording stopped: No space")
    );
    assert_eq!(live.recording.length(), 120);
}
