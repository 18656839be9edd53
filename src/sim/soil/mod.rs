//! Water on the ground, the mud that it makes, and the tracks left in that.
//!
//! Only wet cells are kept, and there is no limit to them. None is needed: water that runs is moved
//! whole, and every cell loses some in each step, so the nozzles that are open bound how many stay wet.

mod flow;
mod wet_cells;

use bevy::prelude::*;

use self::wet_cells::TICKS_PER_STEP;
pub(super) use self::wet_cells::{MUD_HINDRANCE, Soil};
use super::{InitState, NextFrame, PublishApp, StatePart, Tick, TickSystems};

pub(super) fn plugin(app: &mut App) {
    let is_due = |tick: Res<Tick>, soil: Res<Soil>| {
        tick.0 % TICKS_PER_STEP == TICKS_PER_STEP / 2 && !soil.cells.is_empty()
    };
    app.init_rewound_resource::<Soil>(StatePart::Physics)
        .add_systems(FixedUpdate, flow::step.run_if(is_due).in_set(TickSystems::Soil))
        .publish(|mut frame: ResMut<NextFrame>, soil: Res<Soil>| frame.soil = soil.map.clone());
}
