//! Orders from the air: crews, bulldozers and aircraft that work along a line that the player has drawn.
//!
//! Each order uses up one of the level's [`Reserves`], and becomes a job. Nobody drives a unit, and it
//! has no body in the physics. It is only a distance along its line, which grows with the scenario's
//! clock, and it treats each metre as it passes. `rates.rs` says how fast, and `work.rs` what it does there.

mod job;
mod publishing;
mod rates;
mod settings;
mod work;

use bevy::prelude::*;

use self::job::{Job, Jobs};
pub(super) use self::settings::OrderSettings;
use super::{Command, HurriedStep, InitState, PublishApp, StatePart, TickInput, TickSystems};
use crate::frame::Reserves;

pub(super) fn plugin(app: &mut App) {
    let reserves = app.world().resource::<OrderSettings>().units.reserves();
    app.insert_resource(reserves)
        .init_rewound_resource::<Reserves>(StatePart::Mission)
        .init_rewound_resource::<Jobs>(StatePart::Mission)
        .add_systems(FixedUpdate, (work::work, take_orders).chain().in_set(TickSystems::Units))
        .add_systems(HurriedStep, work::work.in_set(TickSystems::Units))
        .publish(publishing::publish);
}

/// An order for a unit of which none is left does nothing.
fn take_orders(input: Res<TickInput>, mut reserves: ResMut<Reserves>, mut jobs: ResMut<Jobs>) {
    for command in &input.commands {
        if let Command::Assign(assignment) = *command
            && let left @ 1.. = &mut reserves.orders[assignment.unit as usize]
        {
            *left -= 1;
            let job = Job::new(assignment, jobs.tick);
            jobs.all.push(job);
        }
    }
}
