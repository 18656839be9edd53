//! Two components that the hand uses: one for what can be picked up, and one for what has been.

use bevy::prelude::*;
use serde::Serialize;

use super::{Id, RollbackApp};

#[derive(Component, Clone, Serialize)]
pub(super) struct Carriable;

/// In the hands of the player or an echo, and so not in their way.
#[derive(Component, Clone, Serialize)]
pub(super) struct Carried(pub Id);

pub(super) fn plugin(app: &mut App) {
    app.rollback_component::<Carriable>().rollback_component::<Carried>();
}
