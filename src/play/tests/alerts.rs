//! Tests of what the watch calls out, in small levels played by scripts.

use bevy::prelude::default;

use crate::play::{AlertKind, FireWatch};
use crate::session::{LiveSession, Script, Start};
use crate::sim::Scenario;

/// A lane of grass, 8 m wide, that leads over bare rock from the north to a house behind the player.
const LANE: &str = "home_village = false
    goal = { rain_at = 300 }
    gusts = 0
    wind = [{ speed = 0.5, toward = 180 }]
    place = [{ kind = 'house', x = 0, z = 14 }, { kind = 'pump', x = 1.5, z = 0 }]
    sculpt = [{ points = [[0, 0]], width = 200, level = 2 }]
    paint = [{ points = [[0, 0]], width = 200, cover = 'rock' }, { points = [[0, -30], [0, 14]], width = 8, cover = 'grass' }]";
const FRONT: &str = "{ x = -3, z = -26, to_x = 3 }";
/// From the start, this goes to the west of the lane and faces across it.
const TO_THE_EDGE: &str = "walk 1\nturn -90\nwalk 1.8\nturn 180\ntool shovel\npitch -40\n";

fn watched(fires: &str, script: &str) -> FireWatch {
    watched_in(LANE, fires, script)
}

fn watched_in(level: &str, fires: &str, script: &str) -> FireWatch {
    let scenario = Scenario::parse("lane", &format!("{level}\nfire = [{fires}]")).unwrap();
    let mut live = LiveSession::new(&Start { scenario: scenario.clone(), ..default() }, None);
    let mut watch = FireWatch::new(&scenario, &live.recording.store);
    for step in Script::parse("test", script).unwrap().steps() {
        live.act(step);
        live.catch_up(|| true);
        watch.look(live.frame(), &scenario, &live.recording.store);
    }
    watch
}

fn kinds(fires: &str, script: &str) -> Vec<AlertKind> {
    watched(fires, script).alerts.iter().map(|alert| alert.kind).collect()
}

#[test]
fn a_line_that_is_called_closed_holds_and_one_with_a_gap_is_breached_there() {
    let whole = format!("{TO_THE_EDGE}walk-use 7\nwalk 3\nwait 120");
    assert_eq!(kinds(FRONT, &whole), [AlertKind::LineClosed]);

    let short = format!("{TO_THE_EDGE}walk-use 1.5\nturn 180\nwalk 3\n");
    let gap = watched(FRONT, &short).way().unwrap().gap.unwrap();
    assert!(gap.x >= -3 && (-9..0).contains(&gap.z), "{gap:?}");
    let news = kinds(FRONT, &format!("{short}wait 200"));
    assert_eq!(news[..2], [AlertKind::Breach, AlertKind::HouseCatching]);
    assert_eq!(news.last(), Some(&AlertKind::HouseLost));
}

#[test]
fn a_spot_fire_is_called_out_until_it_is_quenched_and_a_rewind_takes_that_back() {
    let (brand, quench) = ("{ at = 2, x = 0, z = -5 }", "wait 4\npitch -15\nuse 4\n");
    assert_eq!(kinds(brand, quench), [AlertKind::SpotFire, AlertKind::FireOut]);
    assert_eq!(kinds(brand, &format!("{quench}rewind 7\nwait 0.1")), []);
}

#[test]
fn the_players_own_fire_is_no_news_and_a_hose_that_it_burns_is() {
    let script =
        "interact\nwalk 4\nturn 180\ntool torch\npitch -30\nuse 0.5\nturn 90\nwalk 3\nwait 25";
    let news = kinds("", script);
    assert!(
        news.contains(&AlertKind::HoseLost) && !news.contains(&AlertKind::SpotFire),
        "{news:?}"
    );
}

#[test]
fn a_line_that_shuts_one_of_two_ways_in_is_called_shut_and_is_no_longer_shown_as_a_gap() {
    let level = LANE.replace("[0, 14]], width", "[0, 60]], width").replace("z = 14 }", "z = 6 }");
    let fires = format!("{FRONT}, {{ x = -3, z = 58, to_x = 3 }}");
    let watch = watched_in(&level, &fires, &format!("{TO_THE_EDGE}walk-use 7\nwait 1"));
    assert_eq!(watch.alerts.last().map(|alert| alert.kind), Some(AlertKind::GapShut));
    assert_eq!(watch.way().unwrap().gap, None);
}

#[test]
fn fire_that_jumps_a_road_is_a_breach_and_the_same_jump_over_grass_is_no_news() {
    let fires = "{ x = -3, z = -16, to_x = 3 }, { at = 3, x = 0, z = -8 }";
    let road = format!("{LANE}\nroad = [{{ points = [[-20, -11], [20, -11]], width = 3 }}]");
    let breaches = |level: &str| {
        watched_in(level, fires, "wait 5")
            .alerts
            .iter()
            .filter(|it| it.kind == AlertKind::Breach)
            .count()
    };
    assert_eq!([breaches(&road), breaches(LANE)], [1, 0]);
}

#[test]
fn a_gap_that_a_road_divides_is_not_called_shut_when_half_of_it_is_dug() {
    let road = "road = [{ points = [[0, -40], [0, 40]], width = 4 }]";
    let houses = "x = -7, z = 14 }, { kind = 'house', x = 7, z = 14 }";
    let level = LANE.replace("width = 8", "width = 16").replace("x = 0, z = 14 }", houses);
    let script = "walk 1\nturn -90\nwalk 2.8\nturn 180\ntool shovel\npitch -40\nwalk-use 6\nwait 1";
    let watch = watched_in(&format!("{level}\n{road}"), "{ x = -7, z = -26, to_x = 7 }", script);
    assert_eq!(watch.alerts, []);
    assert!(watch.way().unwrap().cells.iter().all(|cell| cell.x > 0));
}
