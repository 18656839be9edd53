//! The busiest that the physical world gets, beside the time that a tick may take.

use crate::measure::{best, ratio, seconds};
use backburn::internals::Scenario;
use backburn::internals::{ActorKind, TICK, TICKS_PER_SECOND};
use backburn::internals::{LiveSession, Recorder, Script, Start, Step};

/// On the home village's south meadow. The player and one of the crew hold hoses, and the rest dig and follow.
const LEVEL: &str =
    "villagers = 4\nstart = { x = 16, z = 110 }\nwind = [{ speed = 2, toward = 0 }]";
const PLACES: &str = "{ kind = 'well', x = 16, z = 108 }, { kind = 'pump', x = 8, z = 112 }, { kind = 'safe-ground', x = 30, z = 125 },
{ kind = 'villager', x = 10, z = 114 }, { kind = 'villager', x = 20, z = 114 }, { kind = 'villager', x = 12, z = 117 }, { kind = 'villager', x = 22, z = 117 },";
const ORDERS: &str = "interact\nwait 0.1\npitch -10\norder hose\nwait 0.1\nturn 180\norder dig\nwait 0.1\nturn 40\norder dig\nwait 0.1\norder follow\nturn 140\npitch 10";
/// The player never stops dragging a hose and spraying.
const LAP: &str = "\nwalk-use 1.5\nturn 90";

pub fn run() {
    let script = Script::parse("busy", &(ORDERS.to_owned() + &LAP.repeat(40))).unwrap();
    // Ten houses are lit together, and so fall together.
    let lots = || (0..10).map(|n| (n % 5 * 13 - 10, 74 + n / 5 * 12));
    let houses: String =
        lots().map(|(x, z)| format!("{{ kind = 'house', x = {x}, z = {z} }},")).collect();
    let fires: String =
        lots().map(|(x, z)| format!("{{ x = {}, to_x = {}, z = {z} }},", x - 3, x + 3)).collect();
    let level = format!("{LEVEL}\nplace = [{PLACES}{houses}]\nfire = [{fires}]");
    let start = Start { scenario: Scenario::parse("busy", &level).unwrap(), ..Start::default() };
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("busy");
    let mut live = script.play(LiveSession::new(&start, Recorder::create(&file).ok()), |_, _| true);
    live.recorder = None;
    let (length, track) = (live.recording.length(), &mut live.recording.track);
    let minutes = length as f64 / (60 * TICKS_PER_SECOND) as f64;
    println!(
        "  {:.2} MB of session a minute",
        file.metadata().unwrap().len() as f64 / 1e6 / minutes
    );

    let moving: Vec<usize> = (1..=length)
        .map(|tick| {
            let [before, now] = [tick - 1, tick].map(|tick| track.frame(tick));
            now.actors
                .iter()
                .filter(|actor| {
                    matches!(actor.kind, ActorKind::Piece(_))
                        && before.actor(actor.id) != Some(actor)
                })
                .count()
        })
        .collect();
    let window = 10 * TICKS_PER_SECOND as usize;
    let first = (0..moving.len() - window)
        .max_by_key(|first| moving[*first..first + window].iter().sum::<usize>())
        .unwrap();
    let [before, after] = [first, first + window].map(|tick| track.frame(tick as u64));
    println!(
        "  the busiest ten seconds: {} houses lost by their end, up to {} pieces moving, {} hoses, and a crew of {}",
        after.houses.at_start - after.houses.standing,
        moving.iter().max().unwrap(),
        before.hoses.len(),
        before.villager_actors().filter(|(_, villager)| villager.order.is_some()).count(),
    );
    let ticks = |range: std::ops::Range<usize>| {
        let (mut again, inputs) = (LiveSession::new(&start, None), &live.recording.ticks);
        let mut play = |range: std::ops::Range<usize>| {
            inputs[range].iter().for_each(|(input, _)| again.act(Step::Tick(input.clone())))
        };
        play(0..range.start);
        seconds(|| play(range.clone())) / range.len() as f64
    };
    let [busiest, all] =
        best(7, |n| ticks(if n == 0 { first..first + window } else { 0..moving.len() }));
    ratio("a tick in those / a tick's time", [busiest, TICK.as_secs_f64()]);
    ratio("a tick of the whole minute / a tick's time", [all, TICK.as_secs_f64()]);
}
