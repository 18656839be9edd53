//! Houses that fall in, trees and fences that are felled, and the rubble that they leave.
//!
//! What falls is first cut into pieces (`houses.rs`, `felling.rs`). Each piece sags, falls and comes to
//! rest as rubble (`pieces.rs`), and cold rubble far from the player leaves the frame (`parking.rs`).

mod felling;
mod houses;
mod parking;
mod pieces;

use bevy::prelude::*;

pub(super) use self::felling::fell;
pub(super) use self::pieces::Walkability;
use super::{PublishApp, RollbackApp, StatePart, Tick, TickSystems};

pub(super) fn plugin(app: &mut App) {
    let is_due = |tick: Res<Tick>| tick.0.is_multiple_of(parking::TICKS_PER_LOOK);
    let park = parking::park_far_rubble.run_if(is_due);
    let systems =
        (houses::bring_down, pieces::give_way, pieces::come_to_rest, pieces::burn_out, park)
            .chain();
    app.rollback_component::<pieces::Piece>()
        .rollback_component::<pieces::Stump>()
        .rollback_component::<pieces::Sagging>()
        .rollback_component::<pieces::Falling>()
        .rollback_component::<pieces::Rubble>()
        .rollback_component::<pieces::Smoulders>()
        .init_rollback_resource::<Walkability>(StatePart::Physics)
        .init_rollback_resource::<houses::LastBurn>(StatePart::Physics)
        .init_rollback_resource::<parking::ParkedRubble>(StatePart::Physics)
        .add_systems(FixedUpdate, systems.in_set(TickSystems::Collapse))
        .publish(pieces::publish);
}
