//! Defines two components for the hand tool. `Carriable` marks an object that can be picked up, and
//! `Carried` marks one that is being held.

use bevy::prelude::*;
use serde::Serialize;

use crate::rewind::{RewindApp, RewindId};

#[derive(Component, Clone, Serialize)]
pub(super) struct Carriable;

/// In the hands of the player or an echo, and so not in their way.
#[derive(Component, Clone, Serialize)]
pub(super) struct Carried(pub RewindId);

pub(super) fn plugin(app: &mut App) {
    app.rewind_component::<Carriable>().rewind_component::<Carried>();
}
