//! Tests that a wildfire depends only on the terrain, the weather and the actions taken on it.

use std::sync::Arc;

use bevy::math::{DVec2, dvec2};
use proptest::prelude::*;

use super::landscapes::Land;
use super::{play, start};
use crate::files::toml_file::Within;
use crate::fire::Cell;
use crate::frame::{ArrivalMap, Frame};
use crate::session::{LiveSession, Start};
use crate::sim::{Outbreak, Scenario};
use crate::world::landscape::Canopy;
use crate::world::map::place_of;

const GRASS: u8 = 102;
const WATER: u8 = 98;
const LITTER: u8 = 188;

fn end_of(start: &Start, script: &str) -> Arc<Frame> {
    Arc::clone(play(LiveSession::new(start, None), script).frame())
}

/// The middle of each coarse cell that has burnt, and the second at which it did.
fn burnt(frame: &Frame) -> Vec<(DVec2, u32)> {
    let cells = frame.arrivals.patches().flat_map(|(key, patch)| ArrivalMap::burnt_in(key, patch));
    cells.map(|(cell, arrival)| (place_of(cell), arrival.second)).collect()
}

proptest! {
    #![proptest_config(crate::seeded(8))]
    /// Each barrier is a line of single cells. A script is a place to stand and a speed, by turns.
    #[test]
    fn neither_the_players_place_nor_hurrying_changes_the_fire_on_land_with_narrow_barriers(
        cell_metres in prop::sample::select(vec![4.0, 7.0, 10.0, 30.0]),
        barriers in prop::collection::vec((0f64..360.0, 25f64..120.0, prop::sample::select(vec![91, WATER])), 2..5),
        fuels in prop::array::uniform3(prop::sample::select(vec![1, GRASS, 104, 122, 145, LITTER])),
        winds in prop::array::uniform2((4f64..14.0, 0f64..360.0)),
        moves in prop::collection::vec((-190i64..190, -190i64..190, prop::sample::select(vec![0, 30, 100, 300])), 6),
    ) {
        let fuel = |at: DVec2| {
            let is_on = |(degrees, metres, _): &&(f64, f64, u8)| {
                let across = DVec2::from_angle(degrees.to_radians());
                (at.dot(across) - metres).abs() < cell_metres / 2.0 * across.abs().max_element()
            };
            let patch = (at / 70.0 + 0.5).floor().dot(dvec2(1.0, 2.0)).rem_euclid(4.0) as usize;
            barriers.iter().find(is_on).map_or(*fuels.get(patch.wrapping_sub(1)).unwrap_or(&104), |barrier| barrier.2)
        };
        let [(speed, toward), (later, then)] = winds;
        let rest = format!(
            "start = {{ x = 60, z = 0 }}\nfire = [{{ x = 0, z = -6, to_z = 6 }}, {{ at = 17.3, x = -90, z = 70 }}]
            wind = [{{ speed = {speed}, toward = {toward} }}, {{ at = 40, speed = {later}, toward = {then} }}]"
        );
        let start = Land { cell_metres, ..Land::OPEN }.start(fuel, &rest);
        let restless: String = (moves.iter())
            .map(|(x, z, speed)| format!("travel {x} {z}\nfire-speed {speed}\nwait {}\n", 100.0 / f64::from(*speed).max(10.0)))
            .collect();
        let scripts = ["wait 60", "travel 5000 5000\nwait 60", "fire-speed 1000\nwait 0.6\n", &restless];
        let ends = scripts.map(|script| end_of(&start, &format!("{script}\nfire-speed 0\nwait 1")));
        prop_assert!(ends[0].fire.cells_burnt > 1000);
        for end in &ends[1..] {
            let share = end.fire.cells_burnt as f64 / ends[0].fire.cells_burnt as f64;
            prop_assert!((share - 1.0).abs() < 0.01, "{}", share);
        }
        // The map follows the fire within a step, and the runs end at different points of one.
        let [watched, left, hurried, _] = ends.map(|end| Vec::from_iter(burnt(&end).into_iter().filter(|(_, second)| *second <= 600)));
        prop_assert!(watched == left && watched == hurried);
    }
}

#[test]
fn a_river_one_cell_wide_holds_whether_it_is_watched_left_or_hurried_past() {
    for (cell_metres, slant) in [(2.0, 0.0), (10.0, 0.0), (10.0, 1.0), (10.0, 0.4), (30.0, 1.0)] {
        let beyond = |at: DVec2| at.x + at.y * slant - 61.0;
        let fuel = |at| if (0.0..cell_metres).contains(&beyond(at)) { WATER } else { GRASS };
        let rest = "start = { x = 40, z = -80 }\nwind = [{ speed = 4, toward = 90 }]\nfire = [{ x = 0, z = -6, to_z = 6 }]";
        let start = Land { cell_metres, ..Land::OPEN }.start(fuel, rest);
        for script in [
            "fire-speed 20\nwait 1\nfire-speed 0\nwait 110",
            "travel -900 0\nfire-speed 1000\nwait 4",
        ] {
            let burnt = burnt(&end_of(&start, script));
            let furthest = burnt.iter().map(|(at, _)| beyond(*at)).fold(f64::MIN, f64::max);
            assert!(
                (-30.0..cell_metres).contains(&furthest),
                "{cell_metres} {slant} {script}: {furthest}"
            );
        }
    }
}

#[test]
fn the_arrivals_of_a_hurried_fire_are_up_to_date_in_every_tick() {
    let rest = "start = { x = -300, z = 0 }\nwind = [{ speed = 14, toward = 90 }]\nfire = [{ x = 0, z = -9, to_z = 9 }]";
    let end = end_of(&Land::OPEN.start(|_| 145, rest), "fire-speed 1000\nwait 0.46");
    let latest = burnt(&end).into_iter().map(|(_, second)| second).max().unwrap();
    assert!((450..=467).contains(&latest), "{latest}");
}

#[test]
fn a_row_of_barrels_feeds_the_same_fire_whether_it_is_watched_or_not() {
    let barrel =
        |n: i32| format!("{{ kind = 'barrel', x = {}, z = {} }},", 2 + n % 3 * 2, n / 3 * 2);
    let barrels: String = (0..9).map(barrel).collect();
    let [near, far] = [25, 1200].map(|z| {
        let rest = format!("start = {{ x = -9, z = {z} }}\nwind = [{{ speed = 5, toward = 90 }}]\nfire = [{{ x = 0, z = 0, to_z = 4 }}]\nplace = [{barrels}]");
        end_of(&Land::OPEN.start(|_| GRASS, &rest), "wait 60").fire
    });
    assert_eq!((near.bursts, far.bursts), (9, 9));
    assert!(near.cells_burnt.abs_diff(far.cells_burnt) * 20 <= far.cells_burnt, "{near:?} {far:?}");
}

#[test]
fn houses_burn_as_soon_in_the_fires_own_time_when_it_is_hurried() {
    let rest = "start = { x = -300, z = 0 }\nwind = [{ speed = 9, toward = 90 }]\nfire = [{ x = 0, z = -9, to_z = 9 }]
        place = [{ kind = 'house', x = 30, z = 0 }, { kind = 'house', x = 900, z = 0 }]";
    let start = Land::OPEN.start(|_| GRASS, rest);
    let [slow, fast] = ["wait 101", "fire-speed 1000\nwait 1\nfire-speed 0\nwait 1"]
        .map(|script| end_of(&start, script).status);
    assert_eq!((slow.houses.standing, fast.houses.standing), (1, 1));
    assert_eq!(
        (slow.fire.cells_burnt, slow.fire.real_seconds),
        (fast.fire.cells_burnt, fast.fire.real_seconds)
    );
}

#[test]
fn the_head_runs_from_true_north_at_the_rate_of_a_forecasts_wind_under_its_canopy() {
    let canopy = |cover_percent, height_decimetres| {
        Some(Canopy { cover_percent, height_decimetres, ..Canopy::default() })
    };
    // The last number is metres a minute, as pyretechnics 2024.11.7 has it.
    for (code, canopy, north_degrees, expected) in [
        (GRASS, None, 0.0, 7.146),
        (2, canopy(65, 300), 16.0, 1.954),
        (145, canopy(0, 0), -14.0, 40.86),
    ] {
        let rest = "start = { x = 0, z = 900 }\nwind = [{ speed = 9 }]\nfire = [{ x = 8, z = 8 }]
            moisture = { dead = 6, herbaceous = 90, woody = 90, foliar = 100 }";
        let start = Land { north_degrees, canopy, ..Land::OPEN }.start(|_| code, rest);
        let script = format!("fire-speed 1000\nwait {}", 400.0 / expected * 0.06);
        let burnt =
            burnt(&end_of(&start, &script)).into_iter().map(|(at, second)| (at - 8.0, second));
        let speed = |(at, second): &(DVec2, u32)| at.length() / f64::from(*second) * 60.0;
        let far = burnt.filter(|(at, _)| at.length() > 300.0);
        let head = far.max_by(|a, b| speed(a).total_cmp(&speed(b))).unwrap();
        let bearing = head.0.x.atan2(-head.0.y).to_degrees();
        assert!((speed(&head) / expected - 1.0).abs() < 0.05, "{code}: {}", speed(&head));
        assert!((bearing - north_degrees).abs() < 4.0, "{code}: {bearing}");
    }
}

#[test]
fn timber_with_no_canopy_in_its_survey_has_a_typical_one_and_grass_has_none() {
    let area = |code, canopy| {
        let rest = "start = { x = 0, z = 900 }\nwind = [{ speed = 12 }]\nfire = [{ x = 8, z = 8 }]";
        let start = Land { canopy, ..Land::OPEN }.start(|_| code, rest);
        end_of(&start, "fire-speed 1000\nwait 2").fire.cells_burnt
    };
    let typical = Canopy { cover_percent: 50, height_decimetres: 180, ..Canopy::default() };
    let [assumed, under_trees, cleared] =
        [None, Some(typical), Some(Canopy::default())].map(|canopy| area(LITTER, canopy));
    assert!(assumed == under_trees && cleared > 3 * assumed, "{assumed} {cleared}");
    assert_eq!(area(GRASS, None), area(GRASS, Some(Canopy::default())));
}

#[test]
fn moisture_is_refused_with_no_landscape_or_as_a_share() {
    let cause = |text| Scenario::parse("a", text).unwrap_err().to_string();
    assert!(cause("moisture.dead = 5").contains("only the fuel of a `landscape`"));
    let share = cause("landscape = 'bundled:mountain'\nmoisture.woody = 0.9");
    assert!(share.contains("30") && share.contains("300"), "{share}");
}

#[test]
fn distant_fires_do_not_save_the_village() {
    let mut start = start("village");
    let alone = end_of(&start, "wait 100");
    for z in [-2000.0, 2000.0, 3000.0] {
        let (x, z, to_x) = (Within(-500.0), Within(z), Some(Within(500.0)));
        start.scenario.wildfire.fire.push(Outbreak { x, z, to_x, ..Outbreak::default() });
    }
    let among_others = end_of(&start, "wait 100");
    assert!(among_others.fire.live_tiles > alone.fire.live_tiles + 160);
    let near = || Cell::new(16, -40).disc(100);
    assert!(near().filter(|cell| alone.burn.at(*cell).used() > 0).count() > 1000);
    assert!(near().all(|cell| alone.burn.at(cell) == among_others.burn.at(cell)));
}
