//! What a session starts from.

mod file;
mod opening;

use std::sync::Arc;

use bevy::prelude::Resource;

pub use self::file::{
    Goal, MAX_FIRE_SPEED, MaterialChanges, Outbreak, PlayerStart, Scenario, WindAt,
};
use crate::world::ChunkStore;

/// What never changes during a session.
#[derive(Resource)]
pub(super) struct Level {
    pub scenario: Scenario,
    pub store: Arc<ChunkStore>,
}
