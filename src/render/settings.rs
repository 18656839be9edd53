//! What the renderer is told by its user: the materials that exist, the quality, and the effects
//! that are switched on.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::material::Material;

/// Which of the two lists in the stage file is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    Low,
    High,
}

/// The pipelines are built again whenever it changes.
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct RenderSettings {
    pub quality: Quality,
    /// The materials that a stage's `draw` may name.
    pub materials: &'static [&'static Material],
    /// The effects that a stage's `when` may name, and those of them that are on.
    pub effects: &'static [&'static str],
    pub effects_on: Vec<&'static str>,
    /// Shader definitions that every stage gets.
    pub defines: Vec<String>,
    /// The size of the uniform buffer that [`DrawList::globals`](super::DrawList::globals) fills.
    pub globals_bytes: usize,
    /// Without it, targets have one sample whatever the stage file says.
    pub has_antialiasing: bool,
    /// Without it, every mesh is drawn at its finest level of detail.
    pub has_lod: bool,
}
