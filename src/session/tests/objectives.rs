//! Tests that each kind of objective is met by doing what it asks, and not otherwise.

use super::{failure, play};
use crate::frame::{Frame, Outcome};
use crate::session::{LiveSession, Start};
use crate::sim::Scenario;

/// A lane of grass, 8 m wide, that leads over bare rock from the north to a house behind the player.
const LANE: &str = "home_village = false
    gusts = 0
    wind = [{ speed = 0.5, toward = 180 }]
    sculpt = [{ points = [[0, 0]], width = 200, level = 2 }]
    paint = [{ points = [[0, 0]], width = 200, cover = 'rock' }, { points = [[0, -30], [0, 14]], width = 8, cover = 'grass' }]
    place = [{ kind = 'house', x = 0, z = 14 }, { kind = 'house', x = 30, z = 14 },
        { kind = 'villager', x = -20, z = 0 }, { kind = 'safe-ground', x = -50, z = 0 }]";
const FRONT: &str = "fire = [{ x = -3, z = -26, to_x = 3 }]";
const DIG_ACROSS: &str =
    "walk 1\nturn -90\nwalk 1.8\nturn 180\ntool shovel\npitch -40\nwalk-use 7\nwalk 3\n";
const STAND_ASIDE: &str = "turn 90\nwalk 3\n";

fn level(keys: &str, goal: &str) -> String {
    format!("{LANE}\n{keys}\n[goal]\nrain_at = 200\n{goal}")
}

fn end(keys: &str, goal: &str, script: &str) -> Frame {
    let scenario = Scenario::parse("lane", &level(keys, goal)).unwrap();
    let live = play(LiveSession::new(&Start { scenario, ..Start::default() }, None), script);
    Frame::clone(live.frame())
}

/// How it stands, or else the objective that has lost it.
fn result(keys: &str, goal: &str, script: &str) -> &'static str {
    let frame = end(keys, goal, script);
    failure(&frame).map_or(frame.mission.outcome.word(), |kind| kind.word())
}

#[test]
fn a_closed_line_wins_at_once_and_brings_the_rain_and_one_with_a_gap_does_not() {
    let won = end(FRONT, "contain = {}", &format!("{DIG_ACROSS}wait 16"));
    assert_eq!((won.mission.outcome, won.weather.rain), (Outcome::Won, 1.0));
    let with_a_gap = DIG_ACROSS.replace("walk-use 7", "walk-use 2") + "wait 16";
    assert_eq!(result(FRONT, "contain = {}", &with_a_gap), "playing");
    let waiting = "contain = {}\nwait_for_rain = true";
    assert_eq!(result(FRONT, waiting, &format!("{DIG_ACROSS}wait 16")), "playing");
}

#[test]
fn a_fire_that_waits_for_containment_comes_sooner_and_must_be_contained_too() {
    let fires = FRONT.replace("}]", "}, { at = 150, after_contained = 2, x = 0, z = 4 }]");
    let [held, open] = [DIG_ACROSS, STAND_ASIDE]
        .map(|script| end(&fires, "contain = {}", &format!("{script}wait 10")));
    assert_eq!([held.fire.outbreaks, open.fire.outbreaks], [2, 1]);
    assert_eq!(held.mission.outcome, Outcome::Playing);
}

#[test]
fn people_must_be_brought_to_their_place_before_the_rain() {
    let goal = "evacuate = { x = -50, z = 0 }";
    assert_eq!(result("", goal, "order shelter\nwait 20"), "won");
    assert_eq!(result("", goal, "wait 201"), "evacuate");
}

#[test]
fn a_road_is_lost_once_flames_have_closed_it_for_long_enough() {
    let goal = "road = { points = [[-20, 4], [20, 4]], width = 4, seconds = 3 }";
    assert_eq!(result(FRONT, goal, &format!("{DIG_ACROSS}wait 200")), "won");
    assert_eq!(result(FRONT, goal, &format!("{STAND_ASIDE}wait 200")), "keep-road");
}

#[test]
fn only_the_house_that_is_named_must_be_protected() {
    let script = format!("{STAND_ASIDE}wait 200");
    assert_eq!(result(FRONT, "protect = { x = 1, z = 12 }", &script), "protect");
    assert_eq!(result(FRONT, "protect = { x = 28, z = 12 }", &script), "won");
}

#[test]
fn a_planned_burn_must_be_done_in_time_and_kept_to_its_strip() {
    let goal = "burn = { points = [[0, -28], [0, -10]], width = 8, percent = 90, by = 120, hectares_outside = 0.008 }";
    let light = "travel 0 -24\ntool torch\nuse 0.5\ntravel 20 0\nwait 100";
    assert_eq!(result("", goal, &format!("{DIG_ACROSS}turn -90\n{light}")), "won");
    assert_eq!(result("", goal, "wait 121"), "planned-burn");
    let astray = "tool torch\npitch -30\nuse 0.5\nturn 90\nwalk 3\nwait 60";
    assert_eq!(result("", goal, astray), "planned-burn");
}

#[test]
fn a_strip_that_has_no_points_or_is_too_large_is_refused() {
    for goal in ["road = {}", "burn = { points = [[0, 0], [1900, 0]], width = 300 }"] {
        let error = Scenario::parse("lane", &level("", goal)).unwrap_err().to_string();
        assert!(error.starts_with("lane:"), "{error}");
    }
}
