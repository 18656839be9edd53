//! Orders from the air: what each unit does to the ground, when, and that all of it rewinds.

use proptest::prelude::*;

use super::rewind::random_play;
use super::{open, play, record_from};
use crate::fire::Cell;
use crate::frame::{Assignment, Deployment, GroundState, Stage, Unit};
use crate::rng::{HashRng, Stream};
use crate::session::*;
use crate::sim::{Command, Scenario, TickInput};

fn level(text: &str) -> Start {
    Start {
        scenario: Scenario::parse("a", &format!("home_village = false\n{text}")).unwrap(),
        ..Start::default()
    }
}

fn after(text: &str, script: &str) -> LiveSession {
    play(LiveSession::new(&level(text), None), script)
}

fn units(live: &LiveSession) -> Vec<Deployment> {
    live.frame().unit_actors().map(|(_, deployment)| deployment).collect()
}

/// The cells in this state on a line from north to south.
fn width_at(live: &LiveSession, x: i64, state: GroundState) -> usize {
    (-30..60).filter(|z| live.frame().burn.at(Cell::new(x, *z)).ground() == state).count()
}

#[test]
fn a_line_is_begun_when_its_unit_arrives_and_is_built_at_ten_times_the_published_rate() {
    // 30 and 85 chains an hour are 1.68 and 4.75 metres a second at that speed.
    for (unit, arrival, metres, width) in [("crew", 15, 16, 3), ("dozer", 20, 47, 5)] {
        let waiting = after("", &format!("assign {unit} -20 10 50 10\nwait {arrival}"));
        assert_eq!(
            (units(&waiting)[0].stage, width_at(&waiting, -20, GroundState::Dug)),
            (Stage::Coming, 0)
        );
        let working = play(waiting, "wait 10");
        assert_eq!(
            (units(&working)[0].stage, units(&working)[0].metres_done),
            (Stage::Working, metres)
        );
        assert_eq!(
            [-10, i64::from(metres) - 18].map(|x| width_at(&working, x, GroundState::Dug)),
            [width, 0]
        );
    }
}

#[test]
fn a_load_covers_its_own_length_however_short_the_line_that_was_drawn() {
    let live = after("", "assign helicopter -30 10 -29 10\nwait 14");
    assert_eq!([-32, -30, 70, 75].map(|x| width_at(&live, x, GroundState::Wet)), [0, 16, 16, 0]);
}

#[test]
fn a_track_at_any_angle_holds_a_fire_that_a_firing_crew_lights_inside_it() {
    let ring = "assign dozer 0 -8 31 9\nassign dozer 31 9 7 40\nassign dozer 7 40 -19 13\nassign dozer -19 13 0 -8";
    let live = after(
        "start = { x = 60, z = 50 }\nunits = { dozer = 4 }",
        &format!("{ring}\nwait 25\nassign firing 0 12 12 14\nwait 120"),
    );
    assert!((600..1100).contains(&live.status().fire.cells_burnt), "{:?}", live.status().fire);
}

#[test]
fn flames_drive_a_crew_back_and_a_steep_slope_stops_only_a_bulldozer() {
    let burning = after(
        "fire = [{ x = 20, z = 10 }]\nstart = { x = 0, z = 60 }",
        "assign crew -10 10 50 10\nwait 40",
    );
    assert_eq!(units(&burning)[0].stage, Stage::DrivenBack);
    let hill = after(
        "sculpt = [{ raise = 30, width = 50, points = [[20, 10]] }]",
        "assign dozer -20 10 20 10\nassign crew -20 16 20 16\nwait 45",
    );
    assert_eq!(
        Vec::from_iter(units(&hill).iter().map(|unit| unit.stage)),
        [Stage::TooSteep, Stage::Done]
    );
}

#[test]
fn orders_and_drop_ins_run_out_and_a_rewind_gives_them_back() {
    let spent = after(
        "units = { crew = 1, drop_in = 1 }",
        "wait 1\nassign crew 0 9 9 9\nassign crew 0 0 9 0\ndrop-in 40 0\nwait 1\ndrop-in 80 0\nwait 1",
    );
    let reserves =
        |live: &LiveSession| (live.status().reserves.orders[0], live.status().reserves.drop_ins);
    assert_eq!(
        (units(&spent).len(), reserves(&spent), Cell::containing(spent.status().player.feet).x),
        (1, (0, 0), 40)
    );
    let back = play(spent, "rewind 2.5\nwait 1");
    assert_eq!((units(&back).len(), reserves(&back)), (0, (1, 1)));
}

#[test]
fn a_unit_keeps_pace_with_a_fire_that_is_hurried() {
    let done = |script: &str| {
        units(&after(
            "landscape = 'bundled:mountain'\nfire_speed = 10",
            &format!("assign dozer 0 0 500 0\nwait 1\n{script}"),
        ))[0]
            .metres_done
    };
    assert!(done("wait 60") > 150 && done("wait 60").abs_diff(done("fire-speed 100\nwait 6")) <= 1);
}

fn random_order(rng: &mut HashRng) -> Command {
    let far = if rng.chance(1, 20) { i64::MAX / 2 } else { 120 };
    let [from, to] = [(); 2].map(|()| Cell::new(rng.range(-far..far), rng.range(-120..120)));
    Unit::ALL
        .get(rng.below(6) as usize)
        .map_or(Command::DropIn(to), |&unit| Command::Assign(Assignment { unit, from, to }))
}

proptest! {
    #![proptest_config(crate::seeded(4))]

    #[test]
    fn any_mix_of_orders_rewinds_and_echoes_verifies_and_replays_as_it_was_played(seed: u64) {
        let mut rng = HashRng::new(seed, Stream::default());
        for ground in ["", "landscape = 'bundled:mountain'\nfire_speed = 20"] {
            let fleet = "units = { crew = 9, dozer = 9, firing = 2, helicopter = 9, tanker = 3, drop_in = 3 }";
            let start = level(&format!("{ground}\n{fleet}\nwind = [{{ speed = 1.5, toward = 90 }}]\nfire = [{{ x = -60, z = 0 }}]"));
            let file = tempfile::NamedTempFile::new().unwrap();
            let mut live = LiveSession::new(&start, Recorder::create(file.path()).ok());
            while live.recording.length() < 2400 {
                live.tick(TickInput { commands: Vec::from_iter((0..rng.below(3)).map(|_| random_order(&mut rng))), ..TickInput::default() });
                random_play(&mut rng).into_iter().for_each(|input| live.tick(input));
                match rng.below(6) {
                    0 => live.act(Step::Rewind(rng.below(300))),
                    1 => live.act(Step::Echo(rng.below(200))),
                    _ => {}
                }
            }
            live.recorder = None;
            let mut stored = read(file.path(), |_, _| {}).unwrap();
            prop_assert!(units(&live).iter().any(|unit| unit.stage != Stage::Coming));
            prop_assert!(stored.ticks == live.recording.ticks && stored.track.last() == live.frame());
            let verdict = verify(&mut stored, |_| {});
            prop_assert!(matches!(verdict, Ok(Verdict::Matches(_))));
        }
    }
}

#[test]
fn a_tick_with_as_many_orders_as_can_be_given_is_stored_whole() {
    let script = "assign crew 0 0 9 9\n".repeat(Assignment::MAX_AT_ONCE);
    let (live, file) = record_from(&level("units = { crew = 20 }"), &format!("{script}wait 0.1"));
    assert_eq!(
        (units(&live).len(), open(&file).unwrap().ticks),
        (Assignment::MAX_AT_ONCE, live.recording.ticks)
    );
    assert!(Script::parse("a", &format!("{script}assign crew 0 0 9 9")).is_err());
}
