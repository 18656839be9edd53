//! The scenario's keys for the player.

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use crate::files::toml_file::Within;
use crate::fire::Cell;
use crate::frame::MAX_ECHOES;
use crate::sim::level::{Latitude, Longitude};
use crate::world::{Degrees, Metres};

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PlayerSettings {
    /// How many echoes they may have at once.
    pub echoes: Within<0, { MAX_ECHOES as i64 }>,
    pub start: PlayerStart,
}

impl Default for PlayerSettings {
    fn default() -> Self {
        Self { echoes: Within(MAX_ECHOES.into()), start: PlayerStart::default() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlayerStart {
    pub x: Metres,
    pub z: Metres,
    pub facing: Degrees,
    /// These two stand in for `x` and `z` until the landscape is open.
    #[serde(skip_serializing)]
    pub lon: Option<Longitude>,
    #[serde(skip_serializing)]
    pub lat: Option<Latitude>,
}

impl PlayerStart {
    pub fn new(x: Metres, z: Metres, facing: Degrees) -> Self {
        Self { x, z, facing, ..Self::default() }
    }

    pub fn cell(self) -> Cell {
        Cell::new(self.x.0.floor() as i64, self.z.0.floor() as i64)
    }
}
