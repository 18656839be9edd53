//! The scenario's `[goal]` and `[mission]` tables.

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use super::goal::Goal;
use crate::files::toml_file::Within;

#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ObjectiveSettings {
    /// With none, nothing is won or lost.
    pub goal: Option<Goal>,
    pub mission: Option<Mission>,
}

/// A mission's words, and the terms of its medals.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mission {
    pub title: String,
    pub briefing: String,
    /// A win with this many standing earns a medal.
    pub houses: Within<0, 40_000>,
    /// So does a win with no more than this burnt.
    pub hectares: Within<0, 1_000_000>,
}

impl ObjectiveSettings {
    /// The second by which the mission is decided, if it has a goal.
    pub fn time_limit_seconds(&self) -> Option<f64> {
        self.goal.as_ref().map(|goal| goal.rain_at.0)
    }
}
