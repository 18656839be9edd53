//! Tests of the game's rules, played through scripts.

use std::sync::Arc;

use bevy::math::DVec3;

use super::{BARREL, BURST, CRATE, VILLAGER, failure, of_kind};
use crate::fire::Cell;
use crate::frame::*;
use crate::session::{Script, Step};
use crate::sim::*;
use crate::world::{ChunkKey, ChunkStore, HOME, chunk_at, chunks_around};

fn start(scenario: &str) -> Simulation {
    let scenario =
        Scenario::parse("test", scenario).unwrap_or_else(|_| super::start(scenario).scenario);
    Simulation::new(&scenario, scenario.store(), Switches::default())
}

/// Gives the frame after each tick.
fn play(simulation: &mut Simulation, script: &str) -> Vec<Arc<Frame>> {
    let step = |action| {
        let Step::Tick(input) = action else { panic!("rewinding is the session's job") };
        simulation.step(&input);
        Arc::clone(simulation.frame())
    };
    Script::parse("test", script).unwrap().steps().map(step).collect()
}

fn after(scenario: &str, script: &str) -> Arc<Frame> {
    play(&mut start(scenario), script).pop().unwrap()
}

#[test]
fn crates_rest_and_walking_is_smooth_at_seven_billion_km_as_at_zero() {
    for travel in ["travel 16 120", "travel 7000000000000 0", "travel -7000000000000 6500000000000"]
    {
        let mut simulation = start("sandbox");
        let rest = play(&mut simulation, &format!("{travel}\nwait 6"));
        let stack = |frame: &Frame| {
            of_kind(frame, CRATE)
                .into_iter()
                .filter(|c| (c.position - frame.player.feet).length() < 12.0)
                .collect::<Vec<_>>()
        };
        assert_eq!(stack(&rest[359]).len(), 4, "{travel}");
        assert_eq!(stack(&rest[180]), stack(&rest[359]), "{travel}");
        assert!(
            stack(&rest[0])
                .iter()
                .zip(stack(&rest[359]))
                .all(|(a, b)| (a.position - b.position).length() < 0.02),
            "{travel}"
        );

        let walk = play(&mut simulation, "turn 180\nwalk 1.5");
        let strides: Vec<DVec3> =
            walk[30..].windows(2).map(|pair| pair[1].player.feet - pair[0].player.feet).collect();
        assert!(
            strides.iter().all(|stride| (stride.length() - 0.07).abs() < 0.012),
            "{travel}: {strides:?}"
        );
    }
}

#[test]
fn a_long_run_through_origin_shifts_keeps_its_pace_and_its_footing() {
    let mut simulation = start("sandbox");
    let frames = play(&mut simulation, "travel -150 -56\nsprint 45");
    let store = ChunkStore::generated(1);
    for pair in frames[30..].windows(2) {
        let [from, to] = [0, 1].map(|n| pair[n].player.feet);
        assert!(
            (0.09..0.135).contains(&(to - from).length()),
            "tick {}: {}",
            pair[1].tick,
            to - from
        );
        assert!((to - store.ground(to)).y.abs() < 0.12);
    }
}

#[test]
fn a_jump_leaves_the_ground_and_a_house_stops_a_walk() {
    let frames = play(&mut start("sandbox"), "wait 0.5\njump\nwait 1.5");
    let height = |tick: usize| (frames[tick].player.feet - frames[29].player.feet).y;
    assert!(height(52) > 0.9 && height(119).abs() < 0.02);
    assert_eq!(after("sandbox", "travel 0 -16\nwalk 5").player.feet.whole_metres().x, 2);
}

#[test]
fn the_torch_lights_water_quenches_and_the_shovel_starves() {
    let burnt = |script: &str| after("sandbox", script).fire.cells_burnt;
    let free = burnt("tool torch\nuse 0.1\nwait 25");
    assert!(free > 150, "{free}");
    assert!(burnt("tool torch\nuse 0.1\nwait 1\ntool water\npitch -28\nuse 4\nwait 20") < 15);
    assert!(burnt("tool shovel\nuse 0.5\ntool torch\nuse 0.1\nwait 25") == 0);
    assert_eq!(burnt("disable fire\ntool torch\nuse 0.1\nwait 25"), 0);
}

#[test]
fn water_runs_out_and_refills_at_the_well_and_the_pond() {
    assert_eq!(after("sandbox", "use 26").player.water, 0);
    for source in ["travel 16 14", "travel -22 -44"] {
        assert_eq!(after("sandbox", &format!("use 26\n{source}\nwait 3")).player.water, FULL_TANK);
    }
}

/// From the sandbox's start to a step in front of the stack, facing it.
const TO_THE_STACK: &str = "turn 90\nwalk 1.07\nwait 0.5\nturn -90\nwalk 1.15\nwait 0.5\n";

#[test]
fn a_crate_can_be_carried_and_thrown() {
    let mut simulation = start("sandbox");
    let home =
        play(&mut simulation, &format!("{TO_THE_STACK}tool hand\nturn -12\npitch 12\nwait 0.1"))
            .pop()
            .unwrap();
    let furthest = |frame: &Frame| {
        let moved = |now: Actor| (now.position - home.actor(now.id).unwrap().position).length();
        of_kind(frame, CRATE).into_iter().map(moved).fold(0.0, f64::max)
    };
    let carried = furthest(
        play(&mut simulation, "use 0.5\nturn 90\nuse 0.5\nturn 90\nwalk-use 1").last().unwrap(),
    );
    assert!(carried > 5.0, "{carried}");
    assert!(
        furthest(play(&mut simulation, "throw\nuse 0.1\nwait 2").last().unwrap()) > carried + 5.0
    );
}

#[test]
fn a_lit_barrel_bursts_spills_oil_and_scatters_the_stack() {
    let frames = play(
        &mut start("sandbox"),
        &format!("{TO_THE_STACK}tool torch\nturn 22\npitch -25\nuse 0.1\nwait 5"),
    );
    let (first, last) = (&frames[0], frames.last().unwrap());
    assert_eq!(last.fire.bursts, 1);
    let burst = of_kind(last, BURST)[0];
    assert_eq!(
        last.burn.at(Cell::containing(burst.position).offset(2, 0)).ground(),
        GroundState::Oily
    );
    assert!(
        of_kind(last, CRATE)
            .iter()
            .any(|now| (now.position - first.actor(now.id).unwrap().position).length() > 5.0)
    );
}

#[test]
fn heat_kills_only_where_there_is_a_goal() {
    let blaze =
        "start = { x = 16, z = 100 }\n[materials.grass]\nfuel = 9000\n[[fire]]\nx = 16\nz = 100\n";
    assert_eq!(
        failure(&after(&format!("{blaze}[goal]\nrain_at = 99"), "wait 20")),
        Some(ObjectiveKind::Survive { until_tick: 5940, casualty: Some(Casualty::Player) })
    );
    assert_eq!(after(blaze, "wait 20").mission.outcome, Outcome::Playing);
}

/// The rain is full at 20 s, and begins at 12 s.
const TWO_HOUSES: &str = "home_village = false\nmaterials.grass.fuel = 0\nstart = { x = 0, z = 9 }
    goal = { rain_at = 20, houses_percent = 50 }\nmission = { houses = 2, hectares = 1 }
    place = [{ kind = 'house', x = 0, z = 0 }, { kind = 'house', x = 60, z = 0 }]\n";

#[test]
fn a_house_that_is_ablaze_when_the_rain_comes_is_lost() {
    // It catches before the first drops, and after them.
    for at in [5, 12] {
        let level = format!("{TWO_HOUSES}fire = [{{ at = {at}, x = 57, to_x = 63, z = 0 }}]");
        let frames = play(&mut start(&level), "wait 22");
        let (before, end) = (frames[11 * 60].status, frames[22 * 60 - 1].status);
        assert_eq!((before.houses.standing, before.houses.ablaze), (2, u32::from(at == 5)));
        assert_eq!(
            (end.houses.standing, end.mission.medals.to_vec()),
            (1, vec![Medal::Rain, Medal::Land]),
            "{at}"
        );
        let strict = level.replace("houses_percent = 50", "houses_percent = 100");
        assert_eq!(
            failure(&after(&strict, "wait 20")),
            Some(ObjectiveKind::KeepHouses { needed: 2 })
        );
    }
}

#[test]
fn a_house_that_is_put_out_before_the_rain_is_saved() {
    let level = format!("{TWO_HOUSES}fire = [{{ x = -1, to_x = 1, z = 1 }}]");
    let frames = play(&mut start(&level), "wait 3\nuse 8\nwait 9");
    assert!(frames.iter().any(|frame| frame.houses.ablaze == 1));
    assert_eq!(frames.last().unwrap().mission.medals.to_vec(), Medal::ALL);
}

#[test]
fn the_score_never_falls_and_no_loss_scores_as_much_as_a_win() {
    let blaze = "start = { x = 16, z = 100 }\nmaterials.grass.fuel = 9000
        goal = { rain_at = 30 }\nfire = [{ x = 16, z = 100 }]";
    let [dying, living] = ["wait 30", "sprint 5\nwait 25"].map(|it| play(&mut start(blaze), it));
    let [died, lived] = [&dying, &living].map(|frames| frames.last().unwrap().status);
    assert_eq!((died.mission.outcome, lived.mission.outcome), (Outcome::Lost, Outcome::Won));
    assert!(living.is_sorted_by_key(|frame| frame.mission.score));
    assert!(dying.iter().zip(&living).all(|(a, b)| a.mission.score <= b.mission.score));
    assert_eq!(living[living.len() - 2].mission.score, 99);
    assert!(died.mission.score < 99, "{}", died.mission.score);
    assert_eq!(
        lived.mission.score,
        100 * u64::from(lived.houses.standing) + 10_000 - lived.fire.cells_burnt / 10 + 500
    );
}

#[test]
fn villagers_flee_to_the_square() {
    let frame = after("village", "wait 200");
    let fled: Vec<Actor> = of_kind(&frame, VILLAGER)
        .into_iter()
        .filter(|villager| villager.mood() == Some(Mood::Safe))
        .collect();
    assert!(fled.len() >= 3 && frame.villagers.alive == 8, "{fled:?}");
    assert!(fled.iter().all(|villager| chunk_at(villager.position) == HOME.square));
}

#[test]
fn standing_still_loses_on_twenty_seeds() {
    let scenario = super::start("village").scenario;
    for seed in 1..=20 {
        let scenario = Scenario { seed, ..scenario.clone() };
        let mut simulation = Simulation::new(&scenario, scenario.store(), Switches::default());
        while simulation.frame().mission.outcome == Outcome::Playing {
            simulation.step(&TickInput::default());
        }
        assert_eq!(simulation.frame().mission.outcome.word(), "lost", "seed {seed}");
    }
}

#[test]
fn the_weather_goes_on_while_the_fire_is_off() {
    let frame = after("village", "wait 1.05\ndisable fire\nwait 270");
    assert_eq!((frame.weather.rain, frame.weather.mean_wind_metres_per_second), (1.0, 3.8));
}

#[test]
fn a_villages_props_are_all_there_after_any_journey() {
    let in_village = |script: &str| {
        let is_inside = |prop: &Actor| HOME.chunks().any(|key| key == chunk_at(prop.position));
        of_kind(&after("sandbox", script), BARREL).into_iter().filter(is_inside).count()
    };
    for metres in [560, 590, 630, 700] {
        assert_eq!(
            in_village(&format!("travel {metres} 0\nwait 0.1\ntravel 16 90\nwait 0.1")),
            in_village("wait 0.1"),
            "{metres}"
        );
    }
}

#[test]
fn what_streaming_has_delivered_changes_nothing_but_the_stalls() {
    let scenario = super::start("village").scenario;
    let [(starved, stalls), (supplied, no_stalls)] = [0, 9].map(|radius| {
        let store = scenario.store();
        chunks_around(ChunkKey::default(), radius)
            .for_each(|key| store.deliver(key, Some(store.load(key))));
        let mut simulation = Simulation::new(&scenario, Arc::clone(&store), Switches::default());
        play(&mut simulation, "sprint 15\ntravel 100 100\nwalk 3");
        (simulation.state_hash(), store.stalls())
    });
    assert!(starved == supplied && stalls > 20 && no_stalls == 0);
}
