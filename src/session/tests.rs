use std::path::Path;
use std::time::Duration;

use proptest::prelude::*;

use super::format::{Framer, Kind, MOST_RECORD_BYTES};
use super::reader::read_from;
use super::*;
use crate::files::assets::AssetFolder;
use crate::rng::{HashRng, Stream};
use crate::sim::{Buttons, Command, Simulation, Switch, Tool};

fn start(scenario: &str) -> Start {
    Start {
        scenario: Scenario::load(scenario, &AssetFolder::default()).unwrap().0,
        ..Start::default()
    }
}

fn play(live: Live, script: &str) -> Live {
    Script::parse("test", script).unwrap().play(live, |_, _| {})
}

/// Plays a script in the sandbox, and gives the file too.
fn record(script: &str) -> (Live, Vec<u8>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut live = play(Live::new(&start("sandbox"), Recorder::create(file.path()).ok()), script);
    live.recorder = None;
    (live, std::fs::read(file.path()).unwrap())
}

fn open(bytes: &[u8]) -> Result<Recording, String> {
    read_from(bytes, |_| {})
}

/// A stretch of one random activity. Some travel, light barrels, or run far enough to shift the origin.
fn random_play(rng: &mut HashRng) -> Vec<TickInput> {
    let mut first = TickInput {
        turn: rng.draw() as i16,
        pitch: rng.range(-3000..2500) as i16,
        ..TickInput::default()
    };
    first.order(Command::Tool(Tool::ALL[rng.below(4) as usize]));
    match rng.below(12) {
        0 => first
            .order(Command::Travel(Cell::new(rng.range(-7_000_000_000_000..7_000_000_000_000), 0))),
        1 => first.order(Command::Travel(Cell::new(rng.range(-150..150), rng.range(-60..60)))),
        // By the barrels of the square, facing them.
        2 | 3 => first.order(Command::Travel(Cell::new(25, 9))),
        4 => first.order(Command::Switch(Switch::Fire, rng.chance(2, 3))),
        5 => first.order(Command::Wind {
            centimetres_per_second: rng.below(900) as u16,
            toward_degrees: rng.below(360) as u16,
        }),
        _ => {}
    }
    let held = TickInput {
        forward: 127 * rng.below(2) as i8,
        buttons: Buttons(rng.below(16) as u8),
        turn: rng.range(-200..200) as i16,
        ..TickInput::default()
    };
    std::iter::once(first).chain(std::iter::repeat_n(held, rng.below(150) as usize)).collect()
}

/// Bursts barrels, shifts the origin and travels, so that no seed can miss those.
const EVENTFUL: &str = "travel 27 10\nturn -90\ntool torch\npitch -30\nuse 0.2\nwait 6\ntravel -100 -56\nturn 90\nsprint 15\ntravel 7e12 0\nwalk-use 2";

proptest! {
    #![proptest_config(crate::seeded(6))]
    #[test]
    fn detours_that_are_rewound_leave_no_trace(seed: u64) {
        let (mut rng, file) = (HashRng::new(seed, Stream::default()), tempfile::NamedTempFile::new().unwrap());
        let mut winding = play(Live::new(&start("village"), Recorder::create(file.path()).ok()), EVENTFUL);
        for _ in 0..50 {
            random_play(&mut rng).into_iter().for_each(|input| winding.tick(input));
            if rng.chance(1, 3) {
                let most = if rng.chance(1, 6) { 2000 } else { 250 };
                winding.act(Action::Rewind(rng.below(most)));
            }
        }
        winding.catch_up(|| true);
        winding.recorder = None;

        let (mut straight, mut stored) = (Live::new(&start("village"), None), read(file.path(), |_, _| {}).unwrap());
        prop_assert_eq!(&stored.ticks, &winding.recording.ticks);
        for (input, hashes) in &winding.recording.ticks {
            straight.tick(input.clone());
            prop_assert_eq!(&straight.simulation().digest().short(), hashes);
            prop_assert!(stored.track.frame(straight.frame().tick) == *straight.frame());
        }
        prop_assert_eq!(straight.simulation().digest(), winding.simulation().digest());
    }
}

proptest! {
    #![proptest_config(crate::seeded(3))]
    #[test]
    fn restoring_at_every_tick_changes_nothing(seed: u64) {
        let (mut rng, scenario) = (HashRng::new(seed, Stream::default()), start("village").scenario);
        let [mut steady, mut restored] = [(); 2].map(|()| Simulation::new(&scenario, Atlas::new(1), Switches::default()));
        let eventful = play(Live::new(&start("village"), None), EVENTFUL).recording.ticks.into_iter().map(|(input, _)| input);
        for input in eventful.chain((0..15).flat_map(|_| random_play(&mut rng))) {
            let snapshot = restored.snapshot();
            restored.step(&TickInput { right: 127, buttons: Buttons::USE, ..TickInput::default() });
            restored.restore(&snapshot);
            restored.step(&input);
            steady.step(&input);
            prop_assert_eq!(restored.digest(), steady.digest(), "tick {}", steady.tick());
        }
    }
}

#[test]
fn the_eventful_script_is_eventful() {
    let live = play(Live::new(&start("sandbox"), None), EVENTFUL);
    let kinds: Vec<MarkKind> = live.recording.track.marks().iter().map(|mark| mark.kind).collect();
    assert!(kinds.contains(&MarkKind::Burst) && kinds.contains(&MarkKind::Travel), "{kinds:?}");
}

#[test]
fn the_frame_rate_changes_nothing() {
    let script = Script::parse("test", "tool torch\nwalk-use 2\njump\nsprint 2\nwait 3").unwrap();
    let digests = [3, 17, 90, 2000].map(|frame_millis| {
        let (mut live, mut pacer, mut actions) =
            (Live::new(&start("sandbox"), None), Pacer::default(), script.actions().peekable());
        while actions.peek().is_some() {
            let due = pacer.ticks_due(Duration::from_millis(frame_millis));
            assert!(due <= 15);
            actions.by_ref().take(due as usize).for_each(|action| live.act(action));
        }
        live.simulation().digest()
    });
    assert_eq!(digests, [digests[0]; 4]);
}

#[test]
fn without_the_reversible_generator_a_rewind_burns_differently_and_still_verifies() {
    let lit = "disable reversible-rng\ntool torch\nuse 0.5\nwait 20";
    let (rewound, file) = record(&format!("{lit}\nrewind 15\nwait 15"));
    assert_ne!(rewound.frame().burn, record(lit).0.frame().burn);
    assert!(matches!(verify(&open(&file).unwrap(), |_| {}), Ok(Verdict::Matches(_))));
}

#[test]
fn taking_over_reaches_the_same_state() {
    let original = play(Live::new(&start("sandbox"), None), "tool torch\nwalk-use 3\nwait 12");
    let mut taken = Live::take_over(&original.recording, 700, None).unwrap();
    taken.catch_up(|| true);
    assert_eq!(taken.recording.ticks, original.recording.ticks[..700]);

    let (mut hasty, mut time) = (Live::take_over(&original.recording, 700, None).unwrap(), 0..300);
    hasty.catch_up(|| time.next().is_some());
    hasty.rewind_to(200);
    hasty.catch_up(|| true);
    assert_eq!(hasty.recording.ticks, original.recording.ticks[..200]);
}

#[test]
fn a_desync_names_its_tick_and_part_and_other_rules_are_told_apart() {
    let mut recording = play(Live::new(&start("sandbox"), None), "wait 2").recording;
    recording.ticks[70].1[2] ^= 1;
    let Ok(Verdict::Diverges(simulation, parts)) = verify(&recording, |_| {}) else {
        panic!("it should diverge")
    };
    assert_eq!((simulation.tick(), parts), (71, vec!["fire"]));
    recording.header.architecture = "other".into();
    assert!(
        matches!(verify(&recording, |_| {}), Ok(Verdict::OtherRules(how)) if how.starts_with("on other"))
    );
    recording.header.rules_version += 1;
    assert!(
        matches!(verify(&recording, |_| {}), Ok(Verdict::OtherRules(how)) if how.starts_with("under rules"))
    );
}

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
            1 => records[a].0 = Kind::ALL[b % 6],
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
    let one = [(Kind::Land, vec![0; MOST_RECORD_BYTES + 1])];
    assert!(
        damage(sealed(&[head, &one].concat())).starts_with("it unpacks to more than the limit")
    );
    let many = vec![(Kind::Cut, vec![0; MOST_RECORD_BYTES]); 6];
    assert!(
        damage(sealed(&[head, &many].concat())).starts_with("it unpacks to more than the limit")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported_and_play_goes_on() {
    let mut live =
        play(Live::new(&start("sandbox"), Recorder::create(Path::new("/dev/full")).ok()), "walk 2");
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

#[test]
#[ignore = "takes minutes; run it with `cargo test --lib -- --ignored`"]
fn an_hour_of_random_play_has_no_panic_or_desync() {
    let (mut rng, file) =
        (HashRng::new(7, Stream::default()), tempfile::NamedTempFile::new().unwrap());
    let mut live = Live::new(&start("village"), Recorder::create(file.path()).ok());
    while live.recording.length() < 3600 * 60 {
        let mut inputs = random_play(&mut rng);
        inputs[0].order(Command::Switch(Switch::ALL[rng.below(6) as usize], rng.chance(2, 3)));
        inputs.into_iter().for_each(|input| live.tick(input));
        if rng.chance(1, 20) {
            let most = if rng.chance(1, 20) { 9000 } else { 600 };
            live.act(Action::Rewind(rng.below(most)));
        }
        assert!(live.frame().gauges.live_tiles <= 160 && live.frame().actors.len() < 1000);
    }
    live.catch_up(|| true);
    live.recorder = None;
    let stored = read(file.path(), |_, _| {}).unwrap();
    let Ok(Verdict::Matches(again)) = verify(&stored, |_| {}) else { panic!("it should verify") };
    assert_eq!((again.digest(), stored.damage), (live.simulation().digest(), None));
}
