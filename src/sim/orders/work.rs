//! Moves each unit along its line, and digs, lights or soaks the ground that it passes.

use bevy::prelude::*;

use super::job::{Job, Jobs};
use super::rates::{GENERATED_FIRE_SPEED, STEEPEST_DOZER_SLOPE, metres_per_second};
use crate::fire::{Cell, FireField};
use crate::frame::{Assignment, Stage, TICKS_PER_SECOND, Unit};
use crate::sim::spraying::soak;
use crate::sim::{Hurry, Level};
use crate::world::map::cell_at;
use crate::world::{ChunkKey, ChunkStore, DUG, is_house_material};

/// The ground is treated at points this far apart, so that no cell is missed at any angle.
const STEP_METRES: f64 = 0.5;
/// Those who dig give up when there are flames this far ahead.
const LOOK_AHEAD_METRES: f64 = 3.0;
/// A slope is measured over this much of the line, which smooths out its bumps.
const SLOPE_METRES: f64 = 16.0;

pub(super) fn work(
    level: Res<Level>,
    hurry: Res<Hurry>,
    mut field: ResMut<FireField>,
    jobs: ResMut<Jobs>,
) {
    let (Jobs { all, tick: last }, fire_speed) =
        (jobs.into_inner(), hurry.usual_speed.unwrap_or(GENERATED_FIRE_SPEED));
    for tick in std::mem::replace(last, hurry.scenario_tick) + 1..=hurry.scenario_tick {
        for job in all.iter_mut() {
            if job.stage == Stage::Working || job.stage == Stage::Coming && tick >= job.tick {
                (job.stage, job.tick) = (advance(job, &level.store, &mut field, fire_speed), tick);
            }
        }
    }
}

/// Does one tick of a job, and gives its stage after that.
fn advance(job: &mut Job, store: &ChunkStore, field: &mut FireField, fire_speed: f64) -> Stage {
    let (line, before) = (job.assignment, job.metres_done);
    let (key, cell) = ChunkKey::locate(cell_at(line.place_at(before)));
    let speed = metres_per_second(line.unit, store.chunk(key).cover_of(cell), fire_speed);
    let after = (before + speed / TICKS_PER_SECOND as f64).min(line.course().1);
    let is_done = after == line.course().1;
    let [first, last] = [before, after].map(|metres| (metres / STEP_METRES).ceil() as u32);
    for metres in (first..last + u32::from(is_done)).map(|step| f64::from(step) * STEP_METRES) {
        if let Some(obstacle) = obstacle(line, metres, store, field) {
            return obstacle;
        }
        cells_across(line, metres).for_each(|cell| treat(line.unit, field, cell));
        job.metres_done = metres;
    }
    job.metres_done = after;
    if is_done { Stage::Done } else { Stage::Working }
}

fn obstacle(line: Assignment, metres: f64, store: &ChunkStore, field: &FireField) -> Option<Stage> {
    let height =
        |share: f64| store.blueprint().height(line.place_at(metres + share * SLOPE_METRES));
    match line.unit {
        Unit::Crew | Unit::Dozer
            if field.cell(cell_at(line.place_at(metres + LOOK_AHEAD_METRES))).is_burning =>
        {
            Some(Stage::DrivenBack)
        }
        Unit::Dozer if (height(0.5) - height(-0.5)).abs() > STEEPEST_DOZER_SLOPE * SLOPE_METRES => {
            Some(Stage::TooSteep)
        }
        _ => None,
    }
}

fn cells_across(line: Assignment, metres: f64) -> impl Iterator<Item = Cell> {
    let (middle, across) = (line.place_at(metres), line.course().0.perp() * STEP_METRES);
    let steps = ((line.unit.spec().width_metres - 1.0) / 2.0 / STEP_METRES) as i32;
    (-steps..=steps).map(move |step| cell_at(middle + across * f64::from(step)))
}

fn treat(unit: Unit, field: &mut FireField, cell: Cell) {
    match unit {
        Unit::Helicopter | Unit::Tanker => soak(field, cell, u16::MAX),
        _ if !field.has_fuel(cell) || is_house_material(field.cell(cell).material) => {}
        Unit::Crew | Unit::Dozer => field.replace(cell, DUG),
        Unit::Firing => field.ignite(cell),
    }
}
