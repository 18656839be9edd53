//! Files that are cut, changed or oversized, and disks that are full.

use super::*;
use crate::rng::{HashRng, Stream};
use crate::session::format::{Framer, Kind, MAX_RECORD_BYTES};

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
            Kind::ALL[usize::from(record[4])],
            miniz_oxide::inflate::decompress_to_vec(&record[5..5 + length]).unwrap(),
        ))
    };
    std::iter::from_fn(next).collect()
}

fn sealed(records: &[(Kind, Vec<u8>)]) -> Vec<u8> {
    let mut framer = Framer::default();
    framer
        .preamble()
        .into_iter()
        .chain(records.iter().flat_map(|(kind, payload)| framer.record(*kind, payload)))
        .collect()
}

#[test]
fn nonsense_under_good_checksums_opens_or_is_refused_and_never_panics() {
    let mut original = records(&record("tool torch\nwalk-use 2\nwait 9\nrewind 2\nwait 2").1);
    original.iter_mut().filter(|(kind, _)| *kind == Kind::Land).for_each(|(_, land)| land.clear());
    let (mut rng, mut damaged) = (HashRng::new(1, Stream::default()), 0);
    for _ in 0..400 {
        let mut records = original.clone();
        let [a, b] = [(); 2].map(|()| rng.below(records.len() as u64) as usize);
        let at = rng.below(records[a].1.len() as u64) as usize;
        match rng.below(5) {
            0 => records.swap(a, b),
            1 => records[a].0 = Kind::ALL[b % Kind::ALL.len()],
            2 => records[a].1.truncate(at),
            3 => drop(records[a].1.splice(at..at, [0xff; 9])),
            _ => records[a].1.get_mut(at).into_iter().for_each(|byte| *byte = rng.draw() as u8),
        }
        let Ok(mut recording) = open(&sealed(&records)) else { continue };
        damaged += u32::from(recording.damage.is_some());
        for tick in [recording.length(), recording.length() / 2, 0] {
            assert_eq!(recording.track.frame(tick).tick, tick);
        }
    }
    assert!(damaged > 100, "{damaged}");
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
