//! Tests that the same inputs give the same state, whatever rewinds happened on the way.

use std::sync::Arc;

use proptest::prelude::*;

use super::{open, play, record, start};
use crate::fire::Cell;
use crate::frame::{Frame, Switch, Switches, Tool};
use crate::rng::{HashRng, Stream};
use crate::session::*;
use crate::sim::{Buttons, Command, Simulation, TickInput};
use crate::world::ChunkStore;

/// A stretch of one random activity. Some travel, light barrels, or run far enough to shift the origin.
pub(super) fn random_play(rng: &mut HashRng) -> Vec<TickInput> {
    let mut first = TickInput {
        turn: rng.draw() as i16,
        pitch: rng.range(-3000..2500) as i16,
        ..TickInput::default()
    };
    first.queue(Command::Tool(Tool::ALL[rng.below(Tool::ALL.len() as u64) as usize]));
    match rng.below(12) {
        0 => first
            .queue(Command::Travel(Cell::new(rng.range(-7_000_000_000_000..7_000_000_000_000), 0))),
        1 => first.queue(Command::Travel(Cell::new(rng.range(-150..150), rng.range(-60..60)))),
        // By the barrels of the square.
        2 | 3 => first.queue(Command::Travel(Cell::new(25, 9))),
        4 => first.queue(Command::Switch(Switch::Fire, rng.chance(2, 3))),
        5 => first.queue(Command::Wind {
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
        let mut winding = play(LiveSession::new(&start("village"), Recorder::create(file.path()).ok()), EVENTFUL);
        for _ in 0..50 {
            random_play(&mut rng).into_iter().for_each(|input| winding.tick(input));
            if rng.chance(1, 3) {
                let max = if rng.chance(1, 6) { 2000 } else { 250 };
                winding.act(Step::Rewind(rng.below(max)));
            }
        }
        winding.catch_up(|| true);
        winding.recorder = None;

        let (mut straight, mut stored) = (LiveSession::new(&start("village"), None), read(file.path(), |_, _| {}).unwrap());
        prop_assert_eq!(&stored.ticks, &winding.recording.ticks);
        for (input, hashes) in &winding.recording.ticks {
            straight.tick(input.clone());
            prop_assert_eq!(&straight.simulation().state_hash().short(), hashes);
            prop_assert!(stored.track.frame(straight.frame().tick) == *straight.frame());
        }
        prop_assert_eq!(straight.simulation().state_hash(), winding.simulation().state_hash());
    }
}

proptest! {
    #![proptest_config(crate::seeded(3))]
    #[test]
    fn restoring_at_every_tick_changes_nothing(seed: u64) {
        let (mut rng, scenario) = (HashRng::new(seed, Stream::default()), start("village").scenario);
        let [mut steady, mut restored, mut other] = [(); 3].map(|()| Simulation::new(&scenario, ChunkStore::generated(1), Switches::default()));
        let eventful = play(LiveSession::new(&start("village"), None), EVENTFUL).recording.ticks.into_iter().map(|(input, _)| input);
        for input in eventful.chain((0..15).flat_map(|_| random_play(&mut rng))) {
            let snapshot = restored.snapshot();
            restored.step(&TickInput { right: 127, buttons: Buttons::USE, ..TickInput::default() });
            // A world with another past shows up whatever a system keeps to itself.
            std::mem::swap(&mut restored, &mut other);
            restored.restore(&snapshot);
            restored.step(&input);
            steady.step(&input);
            prop_assert!(restored.frame() == steady.frame());
            prop_assert_eq!(restored.state_hash(), steady.state_hash(), "tick {}", steady.tick());
        }
    }
}

#[test]
fn the_eventful_script_is_eventful() {
    let live = play(LiveSession::new(&start("sandbox"), None), EVENTFUL);
    let kinds: Vec<MarkKind> = live.recording.track.marks().iter().map(|mark| mark.kind).collect();
    assert!(kinds.contains(&MarkKind::Burst) && kinds.contains(&MarkKind::Travel), "{kinds:?}");
}

#[test]
fn without_the_reversible_generator_a_rewind_burns_differently_and_still_verifies() {
    let lit = "disable reversible-rng\ntool torch\nuse 0.5\nwait 20";
    let (rewound, file) = record(&format!("{lit}\nrewind 15\nwait 15"));
    assert_ne!(rewound.frame().burn, record(lit).0.frame().burn);
    assert!(matches!(verify(&mut open(&file).unwrap(), |_| {}), Ok(Verdict::Matches(_))));
}

#[test]
fn frames_far_back_are_as_they_were_played_before_and_after_a_long_rewind() {
    let mut live = play(LiveSession::new(&start("sandbox"), None), "tool torch\nwalk-use 1");
    let mut played = Vec::new();
    for rewinds_to in [None, Some(3300), Some(7300)] {
        rewinds_to.into_iter().for_each(|tick| live.rewind_to(tick));
        played.retain(|frame: &Arc<Frame>| frame.tick <= live.frame().tick);
        while live.recording.length() < 8500 {
            live.tick(TickInput {
                turn: rewinds_to.map_or(0, |tick| tick as i16),
                ..TickInput::default()
            });
            played.extend(live.frame().tick.is_multiple_of(200).then(|| Arc::clone(live.frame())));
        }
        assert!(played.iter().all(|frame| live.recording.track.frame(frame.tick) == *frame));
    }
}

#[test]
fn taking_over_reaches_the_same_state() {
    let original =
        play(LiveSession::new(&start("sandbox"), None), "tool torch\nwalk-use 3\nwait 12");
    let mut taken = LiveSession::take_over(&original.recording, 700, None).unwrap();
    taken.catch_up(|| true);
    assert_eq!(taken.recording.ticks, original.recording.ticks[..700]);

    let (mut hasty, mut time) =
        (LiveSession::take_over(&original.recording, 700, None).unwrap(), 0..300);
    hasty.catch_up(|| time.next().is_some());
    hasty.rewind_to(200);
    hasty.catch_up(|| true);
    assert_eq!(hasty.recording.ticks, original.recording.ticks[..200]);
}

#[test]
fn a_session_from_another_cpu_is_held_to_every_hash() {
    let live = play(LiveSession::new(&start("sandbox"), None), "tool torch\nwalk-use 2");
    let mut recording = live.recording;
    recording.header.architecture = "other".into();
    assert!(matches!(verify(&mut recording, |_| {}), Ok(Verdict::Matches(_))));
    recording.ticks[60].1[1] ^= 1;
    assert!(
        matches!(verify(&mut recording, |_| {}), Ok(Verdict::Diverges(_, parts)) if parts == ["physics"])
    );
}

#[test]
fn a_desync_names_its_tick_and_part_and_other_rules_are_told_apart() {
    let mut recording = play(LiveSession::new(&start("sandbox"), None), "wait 2").recording;
    recording.ticks[70].1[2] ^= 1;
    let Ok(Verdict::Diverges(simulation, parts)) = verify(&mut recording, |_| {}) else {
        panic!("it should diverge")
    };
    assert_eq!((simulation.tick(), parts), (71, vec!["fire"]));
    recording.header.rules_version += 1;
    assert!(
        matches!(verify(&mut recording, |_| {}), Ok(Verdict::OtherRules(how)) if how.starts_with("under rules"))
    );
}
