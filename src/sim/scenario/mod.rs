//! What a session starts from.

mod file;
mod mission;
mod moisture;
mod opening;
mod varying;

use std::sync::Arc;

use bevy::prelude::Resource;

pub use self::file::{
    Goal, MAX_FIRE_SPEED, MaterialChanges, Outbreak, PlayerStart, Scenario, WindAt,
};
pub use self::mission::{Lesson, Mission, Practice};
pub use self::moisture::Moisture;
use crate::world::ChunkStore;

/// What never changes during a session.
#[derive(Resource)]
pub(super) struct Level {
    pub scenario: Scenario,
    pub store: Arc<ChunkStore>,
}
