//! Runs a copy of the simulation ahead, with some orders given and nothing done on foot.

use bevy::math::DVec2;

use crate::fire::{COARSE_METRES, Cell};
use crate::frame::{ArrivalMap, Assignment, Frame, HouseCount, RAIN_ONSET_TICKS, Stage, ticks};
use crate::platform::threads::give_way;
use crate::sim::{Command, Simulation, TickInput};
use crate::view::maps::burn_edge;
use crate::world::ChunkKey;

/// It is told at these seconds from now, up to the rain.
const SECONDS: [f64; 7] = [30.0, 60.0, 120.0, 180.0, 240.0, 300.0, 360.0];
const SECONDS_WITH_NO_RAIN: f64 = 120.0;
/// On generated land, the fire's edge is traced in squares of this side.
const FINE_METRES: i64 = 4;

/// How things will stand at one tick.
pub struct Prospect {
    pub tick: u64,
    pub edge: Vec<[DVec2; 2]>,
    pub square_metres_burnt: u64,
    pub houses: HouseCount,
    /// Where each unit that cannot finish its line stops, and why.
    pub stops: Vec<(DVec2, Stage)>,
}

impl Prospect {
    fn of(frame: &Frame) -> Self {
        let edge = match frame.fire.speed {
            Some(_) => {
                let burnt = frame
                    .arrivals
                    .patches()
                    .flat_map(|(key, patch)| ArrivalMap::burnt_in(key, patch));
                burn_edge(burnt.map(|(cell, _)| ChunkKey::locate(cell).0), COARSE_METRES, |cell| {
                    frame.arrivals.at(cell).is_some()
                })
            }
            None => {
                burn_edge(frame.burn.patches().map(|(key, _)| key), FINE_METRES, |cell: Cell| {
                    frame.burn.at(cell).has_caught()
                })
            }
        };
        let stopped = frame
            .unit_actors()
            .filter(|(_, it)| matches!(it.stage, Stage::DrivenBack | Stage::TooSteep));
        let stops = stopped
            .map(|(actor, it)| {
                (it.assignment(actor.position).place_at(it.metres_done.into()), it.stage)
            })
            .collect();
        Self {
            tick: frame.tick,
            edge,
            square_metres_burnt: frame.fire.cells_burnt,
            houses: frame.houses,
            stops,
        }
    }
}

pub(super) async fn run(
    fork: impl FnOnce() -> Simulation,
    orders: Vec<Assignment>,
    mut tell: impl FnMut(Prospect),
) {
    let mut simulation = fork();
    let (now, rain) = (simulation.tick(), simulation.frame().weather.rain_tick);
    let last = rain
        .map_or(now + ticks(SECONDS_WITH_NO_RAIN), |rain| rain.saturating_sub(RAIN_ONSET_TICKS));
    let commands = orders.into_iter().map(Command::Assign).chain([Command::FireSpeed(0)]).collect();
    let mut input = TickInput { commands, ..TickInput::default() };
    for until in SECONDS.map(|seconds| (now + ticks(seconds)).min(last)) {
        while simulation.tick() < until {
            simulation.step(&std::mem::take(&mut input));
            give_way().await;
        }
        tell(Prospect::of(simulation.frame()));
        if until == last {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::Unit;
    use crate::session::{LaunchOptions, LiveSession, Script, Start, bundled};
    use crate::sim::Scenario;

    #[test]
    fn every_mission_can_be_copied_for_a_forecast() {
        for mission in bundled::MISSIONS {
            let (start, _) = LaunchOptions::demo(mission).load(&Default::default()).unwrap();
            let mut live = LiveSession::new(&start, None);
            live.tick(Default::default());
            let copy = live.fork()();
            assert_eq!(
                (copy.tick(), copy.frame().player.feet),
                (1, live.simulation().frame().player.feet),
                "{mission}"
            );
        }
    }

    #[test]
    fn a_forecast_is_what_then_happens_and_knows_of_no_ember_to_come() {
        let level = "home_village = false\nwind = [{ speed = 1, toward = 90 }]\ngoal = { rain_at = 70 }\nstart = { x = 60, z = 40 }";
        let session = |fires: &str| {
            let scenario =
                Scenario::parse("a", &format!("{level}\nfire = [{{ x = -10, z = 0 }}, {fires}]"))
                    .unwrap();
            Script::parse("a", "wait 2")
                .unwrap()
                .play(LiveSession::new(&Start { scenario, ..Start::default() }, None), |_, _| true)
        };
        let last = |orders: Vec<Assignment>| {
            let mut last = None;
            bevy::tasks::block_on(run(
                session("{ at = 20, after_contained = 1, x = 50, z = -20 }").fork(),
                orders,
                |it| last = Some(it),
            ));
            last.unwrap()
        };
        let line =
            Assignment { unit: Unit::Dozer, from: Cell::new(20, -30), to: Cell::new(20, 40) };
        let (open, held) = (last(Vec::new()), last(vec![line]));
        let furthest = |prospect: &Prospect| {
            prospect.edge.iter().map(|[end, _]| end.x).fold(f64::MIN, f64::max)
        };
        assert!(
            furthest(&held) < 20.0 && furthest(&open) > 23.0,
            "{} {}",
            furthest(&held),
            furthest(&open)
        );
        let played = Script::parse("a", "assign dozer 20 -30 20 40\nwait 60")
            .unwrap()
            .play(session(""), |_, _| true);
        assert_eq!(
            (played.frame().tick, played.frame().fire.cells_burnt),
            (held.tick, held.square_metres_burnt)
        );
    }
}
