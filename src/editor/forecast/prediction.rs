//! The forecast on generated land, which is the real simulation with no input. It notes the second in
//! which each cell first burns, and from time to time traces the edge of the burnt area.

use std::sync::Arc;

use bevy::prelude::*;

use crate::editor::camera::position_at;
use crate::fire::Cell;
use crate::frame::{FirstBurns, Frame, Objective, ObjectiveKind, ObjectiveState, TICKS_PER_SECOND};
use crate::platform::threads::give_way;
use crate::position::WorldPosition;
use crate::sim::{Scenario, Simulation, TickInput};
use crate::view::maps::burn_edge;

/// A forecast runs until the level's time limit, but no longer than this.
const MAX_SECONDS: u16 = 1800;
const SECONDS_WITH_NO_GOAL: u16 = 300;
/// The edge of the burn is traced in squares of this side.
const EDGE_METRES: i64 = 4;

/// The forecast as far as it has been simulated.
#[derive(Clone, Default)]
pub struct Prediction {
    pub seconds: u16,
    pub total_seconds: u16,
    /// The frame after `seconds`.
    pub frame: Arc<Frame>,
    /// The second in which the level was lost, and the objective that failed.
    pub lost_at: Option<(u16, Objective)>,
    /// Each isochrone's second, and its segments.
    pub lines: Vec<(u16, Arc<[[WorldPosition; 2]]>)>,
    arrivals: FirstBurns,
}

impl Prediction {
    pub fn arrival(&self, position: WorldPosition) -> Option<u16> {
        self.arrivals.at(Cell::containing(position))
    }

    /// Whether it has run for as long as it will, and the level has not ended by then.
    pub fn is_cut_short(&self) -> bool {
        let rain_tick = self.frame.weather.rain_tick;
        self.seconds == self.total_seconds && rain_tick.is_some_and(|tick| self.frame.tick < tick)
    }

    pub fn color(&self, second: u16) -> Color {
        time_color(f32::from(second) / f32::from(self.total_seconds.max(1)))
    }
}

/// The colour of an isochrone that is this share of the way through a forecast. It goes from yellow
/// to violet, which differ in lightness as well as in hue.
pub fn time_color(share: f32) -> Color {
    Color::hsl((55.0 - 130.0 * share).rem_euclid(360.0), 1.0, 0.62 - 0.2 * share)
}

/// The player stands idle at the start, so their death says nothing of the level. But it decides
/// the mission, after which no objective's state changes. So the counts in the frame are asked as
/// well.
fn has_failed(objective: &Objective, frame: &Frame) -> bool {
    match objective.kind {
        ObjectiveKind::Survive { .. } => frame.villagers.alive < frame.villagers.at_start,
        ObjectiveKind::KeepHouses { needed } if frame.houses.standing < needed => true,
        ObjectiveKind::KeepRoad { .. } | ObjectiveKind::Protect { .. } => {
            objective.state == ObjectiveState::Failed
        }
        // The rest are tasks, which nobody is there to do.
        _ => false,
    }
}

/// It tells the result so far after each second.
pub(super) async fn run(scenario: Arc<Scenario>, mut tell: impl FnMut(Prediction)) {
    let limit = scenario.objectives.time_limit_seconds();
    let total_seconds = limit.map_or(SECONDS_WITH_NO_GOAL, |limit| MAX_SECONDS.min(limit as u16));
    // There are up to eight isochrones, a multiple of 15 seconds apart.
    let interval = total_seconds.div_ceil(120) * 15;
    let (store, mut prediction) = (scenario.store(), Prediction { total_seconds, ..default() });
    let mut simulation = Simulation::new(&scenario, Arc::clone(&store), default());
    for second in 1..=total_seconds {
        let before = Arc::clone(simulation.frame());
        for _ in 0..TICKS_PER_SECOND {
            simulation.step(&TickInput::default());
            give_way().await;
        }
        let frame = simulation.frame();
        prediction.arrivals.note(&before, frame, second);
        let failed = frame.objectives.iter().find(|objective| has_failed(objective, frame));
        prediction.lost_at = prediction.lost_at.or(failed.map(|objective| (second, *objective)));
        (prediction.seconds, prediction.frame) = (second, Arc::clone(frame));
        if second.is_multiple_of(interval) || second == total_seconds {
            let edge = burn_edge(prediction.arrivals.chunks(), EDGE_METRES, |cell| {
                prediction.arrivals.at(cell).is_some()
            });
            let on_ground =
                edge.into_iter().map(|ends| ends.map(|end| store.ground(position_at(end))));
            prediction.lines.push((second, on_ground.collect()));
        }
        tell(prediction.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::ground_position;

    #[test]
    fn a_forecast_that_stops_before_the_rain_is_no_win() {
        let mut frame = Frame { tick: u64::from(MAX_SECONDS) * TICKS_PER_SECOND, ..default() };
        frame.weather.rain_tick = Some(frame.tick + 1);
        let (seconds, total_seconds) = (MAX_SECONDS, MAX_SECONDS);
        let stopped = Prediction { seconds, total_seconds, frame: Arc::new(frame), ..default() };
        assert!(stopped.is_cut_short());
    }

    #[test]
    fn the_objective_that_fails_is_named_though_the_idle_player_dies_first() {
        let text = "home_village = false\ngoal = { rain_at = 100, houses_percent = 100 }
        fire = [{ x = -3, z = 0, to_x = 3 }, { at = 25, x = 38, to_x = 42, z = 0 }]\nplace = [{ kind = 'house', x = 40, z = 0 }]";
        let (scenario, mut last) = (Scenario::parse("a", text).unwrap(), Prediction::default());
        bevy::tasks::block_on(run(Arc::new(scenario), |prediction| last = prediction));
        let (second, objective) = last.lost_at.unwrap();
        assert_eq!(last.frame.player.health, 0);
        assert!(second > 25 && objective.kind == ObjectiveKind::KeepHouses { needed: 1 });
    }

    #[test]
    fn fire_arrives_later_further_downwind_and_each_line_lies_where_it_arrived() {
        let text = "home_village = false\nstart = { z = 90 }\ngoal = { rain_at = 30 }\nwind = [{ speed = 2, toward = 90 }]\nfire = [{ x = -20, z = 10, to_z = 20 }]";
        let mut last = Prediction::default();
        bevy::tasks::block_on(run(Arc::new(Scenario::parse("a", text).unwrap()), |prediction| {
            last = prediction
        }));
        let [near, far, never] =
            [-18, -10, 90].map(|x| last.arrival(ground_position(Cell::new(x, 15))));
        assert!(near.is_some() && near < far && never.is_none(), "{near:?} {far:?}");
        let (second, pieces) = &last.lines[0];
        let head = pieces.iter().flatten().max_by_key(|end| end.to_bits().x).unwrap();
        let [behind, ahead] =
            [-1.0, 2.0].map(|metres| last.arrival(*head + Vec3::X * metres).unwrap());
        assert!(*second == 15 && behind <= 15 && ahead > 15, "{behind} {ahead}");
    }
}
