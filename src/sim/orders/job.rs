//! The state of each order that has been given.

use bevy::prelude::Resource;
use serde::Serialize;

use crate::fire::Cell;
use crate::frame::{Assignment, Stage, ticks};
use crate::world::WORLD_METRES;
use crate::world::map::cell_at;

/// Its ticks are those of the scenario's clock, so that units keep pace with a fire that is hurried.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Jobs {
    pub all: Vec<Job>,
    /// The tick that they have worked up to.
    pub tick: u64,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Job {
    pub assignment: Assignment,
    pub stage: Stage,
    /// While it is coming, the tick at which it arrives. After its work, the tick at which that ended.
    pub tick: u64,
    pub metres_done: f64,
}

impl Job {
    pub fn new(Assignment { unit, from, to }: Assignment, now: u64) -> Self {
        let limit = |metres: i64| metres.clamp(-WORLD_METRES, WORLD_METRES);
        let [from, to] = [from, to].map(|cell| Cell::new(limit(cell.x), limit(cell.z)));
        let to = cell_at(Assignment { unit, from, to }.ends()[1]);
        let tick = now + ticks(unit.spec().arrival_seconds.into());
        Self {
            assignment: Assignment { unit, from, to },
            stage: Stage::Coming,
            tick,
            metres_done: 0.0,
        }
    }
}
