//! What a frame says of an actor, beyond its place. `docs/session-format.md` has the meaning for each kind.

use bevy::prelude::*;
use serde::Serialize;

#[derive(Component, Clone, Copy, Default, PartialEq, Serialize)]
pub(super) struct Looks {
    pub state: i64,
    pub size: [i64; 3],
    pub look: i64,
    pub task: i64,
}
