//! Houses that fall in, trees and fences that are felled, and the rubble that they leave.

mod felling;
mod houses;
mod pieces;

use bevy::prelude::*;

pub(super) use self::felling::fell;
pub(super) use self::pieces::Lanes;
use super::{Part, RollbackApp, TickSystems};

pub(super) fn plugin(app: &mut App) {
    let systems =
        (houses::bring_down, pieces::give_way, pieces::come_to_rest, pieces::burn_out).chain();
    app.rollback_component::<pieces::Held>()
        .rollback_component::<pieces::Falling>()
        .rollback_component::<pieces::Rubble>()
        .rollback_component::<pieces::Smoulders>()
        .init_rollback_resource::<Lanes>(Part::Physics)
        .init_rollback_resource::<houses::Watched>(Part::Physics)
        .add_systems(FixedUpdate, systems.in_set(TickSystems::Collapse));
}
