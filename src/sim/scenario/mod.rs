//! What a session starts from.

mod file;
mod groups;

use std::sync::Arc;

use bevy::prelude::Resource;

pub use self::file::Scenario;
pub(super) use self::groups::{Filters, Group};
use crate::world::ChunkStore;

/// What never changes during a session.
#[derive(Resource)]
pub(super) struct Level {
    pub scenario: Scenario,
    pub store: Arc<ChunkStore>,
}
