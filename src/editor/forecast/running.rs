//! The level's fire with nobody fighting it, run in the background, as lines of equal arrival time.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use bevy::prelude::*;
use bevy::tasks::futures_lite::future::yield_now;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::state::Editor;
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE};
use crate::frame::{FirstBurns, Objective, ObjectiveKind, Status, TICKS_PER_SECOND};
use crate::play::Mode;
use crate::position::WorldPosition;
use crate::sim::{Scenario, Simulation, TickInput};
use crate::world::{ChunkKey, ChunkStore, chunks_apart, ground_position};

/// It runs until the rain, but no longer than the second of these. With no goal it runs for the first.
const SECONDS: [u16; 2] = [300, 1800];
/// On a landscape, the fire is followed this many chunks from the houses, or from the start.
const LANDSCAPE_CHUNKS: i64 = 24;
/// Lines are traced between cells this far apart.
const STRIDE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    Houses,
    Villager,
}

/// What is known so far.
#[derive(Clone, Default)]
pub struct Outlook {
    pub seconds: u16,
    pub total_seconds: u16,
    pub status: Status,
    /// The second in which the level was lost, and why.
    pub lost_at: Option<(u16, Loss)>,
    /// Each line's second, and its pieces.
    pub lines: Vec<(u16, Arc<[[WorldPosition; 2]]>)>,
    arrivals: FirstBurns,
}

#[derive(Resource, Default)]
pub struct Forecast {
    pub is_wanted: bool,
    /// Dropping the task stops it.
    running: Option<(Arc<Scenario>, Task<()>)>,
    outlook: Arc<Mutex<Arc<Outlook>>>,
}

impl Forecast {
    pub fn outlook(&self) -> Option<Arc<Outlook>> {
        self.is_wanted
            .then(|| Arc::clone(&self.outlook.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

impl Outlook {
    pub fn arrival(&self, position: WorldPosition) -> Option<u16> {
        self.arrivals.at(Cell::containing(position))
    }

    /// From yellow at the start to violet at the end, which differ in lightness as well as in hue.
    pub fn color(&self, second: u16) -> Color {
        let share = f32::from(second) / f32::from(self.total_seconds.max(1));
        Color::hsl((55.0 - 130.0 * share).rem_euclid(360.0), 1.0, 0.62 - 0.2 * share)
    }
}

/// The edge of all that has burnt so far, by marching squares.
fn edge(burns: &FirstBurns, store: &ChunkStore) -> Vec<[WorldPosition; 2]> {
    let behind = burns.chunks().flat_map(|key| {
        [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, z)| ChunkKey { x: key.x - x, z: key.z - z })
    });
    let squares = (0..TILE_CELLS)
        .filter(|cell| cell.is_multiple_of(STRIDE) && (cell / TILE_SIDE).is_multiple_of(STRIDE));
    let mut pieces = Vec::new();
    for key in BTreeSet::from_iter(behind) {
        for least in squares.clone().map(|cell| key.cell(cell)) {
            let corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
                .map(|(x, z)| least.offset(x * STRIDE as i64, z * STRIDE as i64));
            let crossing = |n: usize| {
                let (from, to) = (corners[n], corners[(n + 1) % 4]);
                let has_burnt = |step: i64| {
                    let [x, z] = [to.x - from.x, to.z - from.z].map(|way| way.signum() * step);
                    burns.at(from.offset(x, z)).is_some()
                };
                let alike =
                    || (1..STRIDE as i64).filter(|step| has_burnt(*step) == has_burnt(0)).count();
                let place = || {
                    ground_position(from)
                        .lerp(ground_position(to), (alike() as f32 + 0.5) / STRIDE as f32)
                };
                (has_burnt(0) != has_burnt(STRIDE as i64))
                    .then(|| store.ground(place() + vec3(0.5, 0.0, 0.5)))
            };
            pieces.extend_from_slice((0..4).filter_map(crossing).collect::<Vec<_>>().as_chunks().0);
        }
    }
    pieces
}

pub(super) fn plugin(app: &mut App) {
    let stop = |mut forecast: ResMut<Forecast>| {
        _ = forecast.running.take_if(|(_, task)| !task.is_finished())
    };
    app.init_resource::<Forecast>()
        .add_systems(Update, follow_level.run_if(in_state(Mode::Editing)))
        .add_systems(OnExit(Mode::Editing), stop);
}

fn follow_level(editor: Res<Editor>, mut forecast: ResMut<Forecast>) {
    let (scenario, is_wanted) = (editor.document.scenario(), forecast.is_wanted);
    forecast.running.take_if(|(known, _)| !is_wanted || !Arc::ptr_eq(known, scenario));
    if is_wanted && forecast.running.is_none() && !editor.document.is_in_step() {
        forecast.outlook = default();
        let shared = Arc::clone(&forecast.outlook);
        let tell = move |outlook| {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(outlook)
        };
        let task = AsyncComputeTaskPool::get().spawn(run(Arc::clone(scenario), tell));
        forecast.running = Some((Arc::clone(scenario), task));
    }
}

async fn run(scenario: Arc<Scenario>, mut tell: impl FnMut(Outlook)) {
    let total_seconds =
        scenario.objectives.goal.map_or(SECONDS[0], |goal| (goal.rain_at.0 as u16).min(SECONDS[1]));
    let interval = total_seconds.div_ceil(120) * 15;
    let (store, mut outlook) = (scenario.store(), Outlook { total_seconds, ..default() });
    let mut simulation = Simulation::new(&scenario, Arc::clone(&store), default());
    let (middle, _) =
        ChunkKey::locate(store.blueprint().centre.unwrap_or(scenario.player.start.cell()));
    for second in 1..=total_seconds {
        let before = Arc::clone(simulation.frame());
        (0..TICKS_PER_SECOND).for_each(|_| simulation.step(&TickInput::default()));
        let (frame, status) = (simulation.frame(), simulation.frame().status);
        outlook.arrivals.note(&before, frame, second);
        outlook.arrivals.note_coarse(&before, frame, second, |key| {
            chunks_apart(key, middle) <= LANDSCAPE_CHUNKS
        });
        let lacks_houses = |objective: &Objective| matches!(objective.kind, ObjectiveKind::KeepHouses { needed } if status.houses.standing < needed);
        let loss = (status.villagers.alive < status.villagers.at_start)
            .then_some(Loss::Villager)
            .or(frame.objectives.iter().any(lacks_houses).then_some(Loss::Houses));
        (outlook.seconds, outlook.status, outlook.lost_at) =
            (second, status, outlook.lost_at.or(Some(second).zip(loss)));
        if second.is_multiple_of(interval) || second == total_seconds {
            outlook.lines.push((second, edge(&outlook.arrivals, &store).into()));
        }
        tell(outlook.clone());
        yield_now().await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fire_arrives_later_further_downwind_and_each_line_lies_where_it_arrived() {
        let text = "home_village = false\nstart = { z = 90 }\ngoal = { rain_at = 30 }\nwind = [{ speed = 2, toward = 90 }]\nfire = [{ x = -20, z = 10, to_z = 20 }]";
        let mut last = Outlook::default();
        bevy::tasks::block_on(run(Arc::new(Scenario::parse("a", text).unwrap()), |outlook| {
            last = outlook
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
