//! Puts each unit in the frame. Before and after its work, it is shown coming and going along its line.

use bevy::prelude::*;

use super::job::{Job, Jobs};
use super::rates::metres_per_second;
use crate::fire::Cell;
use crate::frame::{
    Actor, ActorId, ActorKind, Deployment, Reserves, Stage, TICKS_PER_SECOND, Unit,
};
use crate::sim::{Level, NextFrame, Rotation};
use crate::world::map::cell_at;
use crate::world::{ChunkStore, Cover, ground_position};

/// Units are no entities, so they are numbered from here, above any that is.
const FIRST_ID: u64 = 1 << 30;
/// Those on the ground come and go at this speed.
const MARCH_METRES_PER_SECOND: f64 = 2.0;
const LEAVING_SECONDS: f64 = 15.0;
/// An aircraft descends to its line and climbs away by this much for each metre.
const GLIDE_SLOPE: f64 = 0.12;

fn drop_height_metres(unit: Unit) -> f64 {
    if unit == Unit::Tanker { 50.0 } else { 30.0 }
}

fn actor(id: ActorId, job: &Job, now: u64, store: &ChunkStore) -> Actor {
    let (Job { assignment: line, stage, metres_done, .. }, unit) = (*job, job.assignment.unit);
    let seconds = ((now as f64 - job.tick as f64) / TICKS_PER_SECOND as f64).min(LEAVING_SECONDS);
    // Those on the ground leave by the way that they came.
    let turns_back = !unit.is_aircraft() && !matches!(stage, Stage::Coming | Stage::Working);
    let way = if turns_back { -1.0 } else { 1.0 };
    let speed = if unit.is_aircraft() {
        metres_per_second(unit, Cover::Grass, 1.0)
    } else {
        MARCH_METRES_PER_SECOND
    };
    let place = line.place_at(metres_done + way * speed * seconds);
    let level = ground_position(cell_at(place)) + place.fract_gl().extend(0.0).xzy();
    let position = match unit.is_aircraft() {
        true => {
            level
                + bevy::math::DVec3::Y
                    * (store.blueprint().height(place)
                        + drop_height_metres(unit)
                        + GLIDE_SLOPE * speed * seconds.abs())
        }
        false => store.ground(level),
    };
    let (here, heading) = (Cell::containing(position), (line.course().0 * way).as_vec2());
    let [start, end] =
        [line.from, line.to].map(|cell| vec2((cell.x - here.x) as f32, (cell.z - here.z) as f32));
    let (has_left, seconds_to_arrival) = (seconds == LEAVING_SECONDS, (-seconds).ceil() as u16);
    let deployment = Deployment {
        unit,
        stage,
        has_left,
        seconds_to_arrival,
        start,
        end,
        metres_done: metres_done as u16,
    };
    let rotation = Rotation::from_rotation_y(ops::atan2(-heading.x, -heading.y)).quat();
    Actor { rotation, ..Actor::new(id, ActorKind::Unit(deployment), position) }
}

pub(super) fn publish(
    mut frame: ResMut<NextFrame>,
    level: Res<Level>,
    reserves: Res<Reserves>,
    jobs: Res<Jobs>,
) {
    frame.reserves = *reserves;
    let ids = (FIRST_ID..).map(ActorId);
    frame
        .actors
        .extend(ids.zip(&jobs.all).map(|(id, job)| actor(id, job, jobs.tick, &level.store)));
}
