//! Defines the resource that holds the level being simulated, which never changes during a session.
//! It also defines the ranges of the numbers in scenario files.

use std::sync::Arc;

use bevy::prelude::Resource;

use crate::files::toml_file::Within;
use crate::world::ChunkStore;

/// A time in a scenario. The most is six hours.
pub type Seconds = Within<0, 21_600>;
pub type Percent = Within<0, 100>;
/// In degrees on WGS 84.
pub type Longitude = Within<-180, 180>;
pub type Latitude = Within<-90, 90>;

/// It never changes during a session. What fire and tools do to the ground is kept by their features.
#[derive(Resource)]
pub(super) struct Level {
    pub store: Arc<ChunkStore>,
}

impl Level {
    /// Whether the ground is real land, with wild fuel, and not the generator's.
    pub fn is_landscape(&self) -> bool {
        self.store.blueprint().landscape.is_some()
    }

    /// A bearing from true north, as one from the world's -z.
    pub fn world_bearing(&self, degrees: f64) -> f32 {
        (degrees + self.store.blueprint().north_degrees()).rem_euclid(360.0) as f32
    }
}
