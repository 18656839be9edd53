//! Houses that fall in, trees and fences that are felled, and the rubble that they leave.
//!
//! What falls is first cut into pieces (`houses.rs`, `felling.rs`). Each piece sags, falls and comes to
//! rest as rubble (`pieces.rs`), and cold rubble far from the player leaves the frame (`parking.rs`).
//!
//! A house falls as up to eight burning slabs. Within 200 m of the player, up to 96 slabs at once fall as rigid
//! bodies, and the rest topple along a fixed arc. Either way a slab heats the cell at the end of that arc, so
//! the fire does not depend on where the player is. The nearest 240 pieces of cold rubble stay in the frame. A
//! level's own model has no slabs, and leaves only its ruin.

mod felling;
mod houses;
mod parking;
mod pieces;

use bevy::prelude::*;

pub(super) use self::felling::fell;
pub(super) use self::pieces::Walkability;
use super::{InitState, PublishApp, StatePart, Tick, TickSystems};
use crate::rewind::RewindApp;

pub(super) fn plugin(app: &mut App) {
    let is_due = |tick: Res<Tick>| tick.0.is_multiple_of(parking::TICKS_PER_LOOK);
    let park = parking::park_far_rubble.run_if(is_due);
    let systems =
        (houses::bring_down, pieces::give_way, pieces::come_to_rest, pieces::burn_out, park)
            .chain();
    app.rewind_component::<pieces::Piece>()
        .rewind_component::<pieces::Stump>()
        .rewind_component::<pieces::Sagging>()
        .rewind_component::<pieces::Falling>()
        .rewind_component::<pieces::Rubble>()
        .rewind_component::<pieces::Smoulders>()
        .init_rewound_resource::<Walkability>(StatePart::Physics)
        .init_rewound_resource::<houses::LastBurn>(StatePart::Physics)
        .init_rewound_resource::<parking::ParkedRubble>(StatePart::Physics)
        .add_systems(FixedUpdate, systems.in_set(TickSystems::Collapse))
        .publish(pieces::publish);
}
