//! The scenario's keys for villagers.

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use crate::files::toml_file::Within;

#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PeopleSettings {
    /// How many live round the first safe ground, besides those that the level places.
    pub villagers: Within<0, 32>,
}
