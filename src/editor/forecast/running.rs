//! Runs the forecast's simulation in the background, and shares its result so far after each
//! second.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::prelude::*;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::contours::edge;
use crate::editor::state::Editor;
use crate::fire::Cell;
use crate::frame::{FirstBurns, Frame, Objective, ObjectiveKind, ObjectiveState, TICKS_PER_SECOND};
use crate::platform::threads::give_way;
use crate::play::Mode;
use crate::position::WorldPosition;
use crate::sim::{Scenario, Simulation, TickInput};
use crate::world::{ChunkKey, chunks_apart};

/// A forecast runs until the level's time limit, but no longer than this.
const MAX_SECONDS: u16 = 1800;
const SECONDS_WITH_NO_GOAL: u16 = 300;
/// On a landscape, isochrones are drawn this many chunks from the houses, or from the start.
const LANDSCAPE_CHUNKS: i64 = 24;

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

#[derive(Resource, Default)]
pub struct Forecast {
    pub is_wanted: bool,
    /// Dropping the task stops it.
    running: Option<(Arc<Scenario>, Task<()>)>,
    prediction: Arc<Mutex<Arc<Prediction>>>,
}

impl Forecast {
    pub fn prediction(&self) -> Option<Arc<Prediction>> {
        self.is_wanted
            .then(|| Arc::clone(&self.prediction.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

impl Prediction {
    pub fn arrival(&self, position: WorldPosition) -> Option<u16> {
        let cell = Cell::containing(position);
        let coarse =
            || Some(self.frame.arrivals.at(cell)?.second / u32::from(self.frame.fire.speed?));
        self.arrivals.at(cell).or_else(|| Some(coarse()? as u16 + 1))
    }

    /// Whether it has run for as long as it will, and the level has not ended by then.
    pub fn is_cut_short(&self) -> bool {
        let rain_tick = self.frame.weather.rain_tick;
        self.seconds == self.total_seconds && rain_tick.is_some_and(|tick| self.frame.tick < tick)
    }

    /// From yellow at the start to violet at the end, which differ in lightness as well as in hue.
    pub fn color(&self, second: u16) -> Color {
        let share = f32::from(second) / f32::from(self.total_seconds.max(1));
        Color::hsl((55.0 - 130.0 * share).rem_euclid(360.0), 1.0, 0.62 - 0.2 * share)
    }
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

pub fn plugin(app: &mut App) {
    let stop = |mut forecast: ResMut<Forecast>| {
        _ = forecast.running.take_if(|(_, task)| !task.is_finished())
    };
    app.init_resource::<Forecast>()
        .add_systems(Update, follow_level.run_if(in_state(Mode::Editing)))
        .add_systems(OnExit(Mode::Editing), stop);
}

/// Starts the forecast again when the level has changed, but not in the middle of a drag.
fn follow_level(editor: Res<Editor>, mut forecast: ResMut<Forecast>) {
    let (scenario, is_wanted) = (editor.document.scenario(), forecast.is_wanted);
    forecast.running.take_if(|(known, _)| !is_wanted || !Arc::ptr_eq(known, scenario));
    if is_wanted && forecast.running.is_none() && !editor.document.is_in_step() {
        forecast.prediction = default();
        let shared = Arc::clone(&forecast.prediction);
        let tell = move |prediction| {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(prediction)
        };
        let task = AsyncComputeTaskPool::get().spawn(run(Arc::clone(scenario), tell));
        forecast.running = Some((Arc::clone(scenario), task));
    }
}

async fn run(scenario: Arc<Scenario>, mut tell: impl FnMut(Prediction)) {
    let limit = scenario.objectives.time_limit_seconds();
    let total_seconds = limit.map_or(SECONDS_WITH_NO_GOAL, |limit| MAX_SECONDS.min(limit as u16));
    // There are up to eight isochrones, a multiple of 15 seconds apart.
    let interval = total_seconds.div_ceil(120) * 15;
    let (store, mut prediction) = (scenario.store(), Prediction { total_seconds, ..default() });
    let mut simulation = Simulation::new(&scenario, Arc::clone(&store), default());
    let (middle, _) =
        ChunkKey::locate(store.blueprint().centre.unwrap_or(scenario.player.start.cell()));
    for second in 1..=total_seconds {
        let before = Arc::clone(simulation.frame());
        for _ in 0..TICKS_PER_SECOND {
            simulation.step(&TickInput::default());
            give_way().await;
        }
        let frame = simulation.frame();
        let is_near = |key| chunks_apart(key, middle) <= LANDSCAPE_CHUNKS;
        prediction.arrivals.note(&before, frame, second);
        prediction.arrivals.note_coarse(&before, frame, second, is_near);
        let failed = frame.objectives.iter().find(|objective| has_failed(objective, frame));
        prediction.lost_at = prediction.lost_at.or(failed.map(|objective| (second, *objective)));
        (prediction.seconds, prediction.frame) = (second, Arc::clone(frame));
        if second.is_multiple_of(interval) || second == total_seconds {
            prediction.lines.push((second, edge(&prediction.arrivals, &store).into()));
        }
        tell(prediction.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::ground_position;

    #[test]
    fn a_landscapes_fire_has_an_arrival_however_far_it_is_from_the_start() {
        let text = "landscape = 'bundled:mountain'\nfire_speed = 100\ngoal = { rain_at = 9 }
            start = { x = 900, z = 60 }\nwind = [{ speed = 12, toward = 90 }]\nfire = [{ x = -400, z = -20, to_z = 20 }]";
        let mut last = Prediction::default();
        bevy::tasks::block_on(run(Arc::new(Scenario::parse("a", text).unwrap()), |it| last = it));
        let [near, upwind] = [-376, -600].map(|x| last.arrival(ground_position(Cell::new(x, 0))));
        assert!(near.is_some_and(|second| second < 5) && upwind.is_none(), "{near:?} {upwind:?}");
        assert!(!last.is_cut_short());
    }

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
