//! Tests that echoes repeat the player's actions, interact with the present world, and can be rewound.

use proptest::prelude::*;

use super::rewind::random_play;
use super::{CART, ECHO, VILLAGER, of_kind, open, play, record, start};
use crate::frame::*;
use crate::rng::{HashRng, Stream};
use crate::session::*;
use crate::sim::*;

fn level(text: &str) -> LiveSession {
    let scenario = Scenario::parse("test", text).unwrap();
    LiveSession::new(&Start { scenario, ..Start::default() }, None)
}

fn sandbox(script: &str) -> LiveSession {
    play(LiveSession::new(&start("sandbox"), None), script)
}

fn echoes(live: &LiveSession) -> Vec<Actor> {
    of_kind(live.frame(), ECHO)
}

/// Rewinds `ticks` with an echo, and stands by while that plays them. Every frame must have the
/// echo just as it had the player, and the same fire and soil.
fn assert_echo_repeats(mut live: LiveSession, ticks: u64) {
    let end = live.frame().tick;
    let played: Vec<_> = (end - ticks + 1..=end).map(|n| live.recording.track.frame(n)).collect();
    live.act(Step::Echo(ticks));
    for then in played {
        live.tick(TickInput::default());
        let (now, player) = (live.frame(), then.player_body().unwrap());
        let echo = now.actor(player.id).unwrap();
        let work = then.player.is_using.then_some((then.player.tool, then.player.aim));
        assert!(ECHO(echo.kind) && echo.work() == work, "tick {}", now.tick);
        assert_eq!(Actor { kind: player.kind, ..*echo }, *player, "tick {}", now.tick);
        assert!(
            now.fire.cells_burnt == then.fire.cells_burnt && now.soil == then.soil,
            "tick {}",
            now.tick
        );
    }
    live.tick(TickInput::default());
    assert!(echoes(&live).is_empty());
}

#[test]
fn an_echo_repeats_a_run_through_origin_shifts_with_three_tools_to_the_bit() {
    let work =
        "tool torch\nwalk-use 4\njump\nsprint 25\nturn 70\ntool shovel\nwalk-use 6\ntool water
        pitch -20\nuse 5\nwalk 3\nturn 100\nsprint 20";
    // There are no props. A barrel scatters only those that someone is near, so one who stands by changes that.
    for place in ["x = 16, z = 110", "x = 7e12, z = -50"] {
        let meadow = format!(
            "home_village = false\nstart = {{ {place}, facing = 90 }}\nwind = [{{ speed = 2, toward = 90 }}]"
        );
        assert_echo_repeats(play(level(&meadow), &format!("wait 1.3\n{work}")), ticks(63.0));
    }
}

const YARD: &str = "home_village = false\nstart = { x = 0, z = 0 }\nplace = [
    { kind = 'pump', x = 2, z = 0 }, { kind = 'cart', x = 0, z = -21 }, { kind = 'fence', x = 0, z = -34 },
    { kind = 'villager', x = -6, z = 3 }]";

#[test]
fn an_echo_keeps_the_hose_and_the_crew_and_goes_on_to_the_cart_and_the_axe() {
    let before = "wait 0.5\ninteract\norder follow\nwalk 1\n";
    let script =
        "walk-use 2\ninteract\nwalk 1.7\nwait 0.5\ninteract\nturn 90\nwalk 2\ninteract\nturn -130
        walk 2\nturn 40\norder dig\nwalk 2\ntool axe\nuse 4";
    let live = play(level(YARD), &format!("{before}{script}"));
    let seen = |live: &mut LiveSession, held| {
        (0..live.frame().tick).any(|n| live.recording.track.frame(n).player.interaction == held)
    };
    let mut again = play(level(YARD), &format!("{before}{script}\necho 14.2\nwait 14.2"));
    let mut live = live;
    assert!(seen(&mut live, Interaction::DropHose) && seen(&mut live, Interaction::DropCart));
    for kind in [CART, VILLAGER] {
        let places = |live: &LiveSession| {
            Vec::from_iter(of_kind(live.frame(), kind).iter().map(|it| it.position))
        };
        assert_eq!(places(&again), places(&live));
    }
    assert_eq!(again.frame().hoses[0].points, live.frame().hoses[0].points);
    assert!(!seen(&mut again, Interaction::DropCart));
    assert_echo_repeats(live, ticks(14.2));
}

proptest! {
    #![proptest_config(crate::seeded(8))]
    #[test]
    fn an_echo_of_any_play_in_an_unchanged_world_repeats_it_to_the_bit(seed: u64) {
        let mut rng = HashRng::new(seed, Stream::default());
        let (x, z) = (rng.range(-400..400), rng.range(-400..400));
        let mut live = play(level("home_village = false\nwind = [{ speed = 1 }]"), &format!("travel {x} {z}\nsprint 3"));
        let first = live.frame().tick;
        for mut input in (0..25).flat_map(|_| random_play(&mut rng)) {
            input.commands.retain(|command| matches!(command, Command::Tool(_)));
            live.tick(input);
        }
        let ticks = live.frame().tick - first;
        assert_echo_repeats(live, ticks);
    }

    #[test]
    fn any_mix_of_echoes_and_rewinds_verifies_and_is_the_same_as_its_inputs_played_straight(seed: u64) {
        let (mut rng, file) = (HashRng::new(seed, Stream::default()), tempfile::NamedTempFile::new().unwrap());
        let mut live = LiveSession::new(&start("village"), Recorder::create(file.path()).ok());
        let mut most = 0;
        for _ in 0..45 {
            random_play(&mut rng).into_iter().for_each(|input| live.tick(input));
            most = most.max(echoes(&live).len());
            match rng.below(6) {
                0 => live.act(Step::Rewind(rng.below(200))),
                1 | 2 => live.act(Step::Echo(rng.below(200))),
                _ => {}
            }
        }
        live.catch_up(|| true);
        live.recorder = None;
        prop_assert!((1..=3).contains(&most));
        let mut stored = read(file.path(), |_, _| {}).unwrap();
        prop_assert_eq!(&stored.ticks, &live.recording.ticks);
        prop_assert_eq!(stored.track.echoes(), live.recording.track.echoes());
        let Ok(Verdict::Matches(straight)) = verify(&mut stored, |_| {}) else { panic!("it should verify") };
        prop_assert_eq!(straight.state_hash(), live.simulation().state_hash());
        prop_assert!(straight.frame() == live.simulation().frame());
    }
}

#[test]
fn the_world_can_turn_out_differently_for_an_echo() {
    let burnt = |meanwhile: &str| {
        sandbox(&format!("wait 3\ntool torch\nuse 0.2\necho 3.2\n{meanwhile}\nwait 20"))
            .frame()
            .status
    };
    assert!(burnt("wait 1").fire.cells_burnt > 100);
    assert_eq!(burnt("tool shovel\nuse 1").fire.cells_burnt, 0);
}

#[test]
fn rewinding_past_its_making_removes_an_echo_without_trace() {
    let plain = sandbox("walk 2\nwait 6");
    let undone = sandbox("walk 3\ntool torch\nuse 4\necho 4\nwalk 2\nrewind 3\nwait 6");
    assert_eq!(undone.simulation().state_hash(), plain.simulation().state_hash());
    assert!(
        undone.recording.ticks == plain.recording.ticks
            && undone.recording.track.echoes().is_empty()
    );
    let unmade = sandbox("walk 3\nuse 4\necho 4\nrewind 1\nwait 6");
    assert_eq!(unmade.simulation().state_hash(), plain.simulation().state_hash());
}

#[test]
fn there_are_three_at_once_unless_the_scenario_allows_fewer() {
    let script = "turn 90\nwalk 4\necho 4\n".repeat(4) + "wait 3";
    for (allowed, text) in [(3, ""), (1, "echoes = 1"), (0, "echoes = 0")] {
        let live = play(level(&format!("home_village = false\n{text}")), &script);
        assert!(live.frame().echo_actors().map(|(_, echo)| echo.lane).eq(0..allowed));
        assert_eq!((live.frame().tick, live.frame().echoes.free().count()), (180, 0));
    }
}

#[test]
fn an_echo_shows_where_the_player_went_and_has_a_lane_that_a_later_one_takes() {
    let (mut live, file) = record("wait 1.1\nwalk 4\necho 4\nwait 5\nwalk 2\necho 2\nwait 1");
    let mut alone = sandbox("wait 1.1\nwalk 4");
    let frame = live.recording.track.frame(100);
    let path = &frame.waypoints;
    assert!(path.iter().map(|point| point.tick).eq((3..=10).map(|n| n * 30)));
    for point in path {
        assert_eq!(point.position, alone.recording.track.frame(point.tick).player.feet);
    }
    let stored = open(&file).unwrap();
    let spans = stored.track.echoes().iter().map(|span| (span.lane, span.first, span.last));
    assert_eq!(Vec::from_iter(spans), [(0, 67, 306), (0, 367, 486)]);
}

#[test]
fn an_echo_ends_where_the_player_travelled_and_outlasts_only_a_short_journey() {
    let has_echo = |script: &str| echoes(&sandbox(script)).len() == 1;
    assert!(has_echo("walk 2\ntravel 0 200\nwalk 2\necho 4\nwait 2"));
    assert!(!has_echo("walk 2\ntravel 0 200\nwalk 2\necho 4\nwait 2.1"));
    let [alone, left] = ["", "\necho 5\ntravel 800 84\nwait 5"]
        .map(|then| sandbox(&format!("wait 1\nturn 90\nwalk 5{then}")));
    assert_eq!(echoes(&left)[0].position, alone.frame().player.feet);
    assert!(!has_echo("walk 5\necho 5\ntravel 1100 84\nwait 1"));
}

#[test]
fn heat_ends_an_echo_and_not_the_mission() {
    let blaze = "home_village = false\ngoal = { rain_at = 99 }\nmaterials.grass.fuel = 9000
        start = { x = 16, z = 100 }";
    let live = play(
        level(blaze),
        "wait 60\necho 60\nwalk 1\nturn 180\ntool torch\nuse 0.2\nturn 180\nsprint 30",
    );
    assert_eq!((echoes(&live).len(), live.frame().mission.outcome), (0, Outcome::Playing));
    assert!(live.recording.track.echoes()[0].last < 30 * 60);
}
