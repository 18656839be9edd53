//! What the render world reports back to the main one: the window's format, lost frames, and the
//! cost of each stage.

use std::sync::Arc;

use bevy::platform::sync::{Mutex, MutexGuard, PoisonError};
use bevy::render::render_resource::TextureFormat;

/// What one stage cost in one frame.
#[derive(Clone, Debug, Default)]
pub struct StageCost {
    pub name: String,
    /// By the adapter's clock, if it has one.
    pub millis: Option<f64>,
    pub triangles: u32,
    pub calls: u32,
    /// How often the pipeline, the vertex buffer or the index buffer changed.
    pub state_changes: u32,
}

#[derive(Default)]
pub struct Report {
    /// The window's format, once a frame has been begun.
    pub screen: Option<TextureFormat>,
    /// Set when a frame's list went undrawn, as it does while the window is hidden.
    pub has_lost_a_frame: bool,
    /// The stages that ran in the latest frame that was measured.
    pub costs: Vec<StageCost>,
}

#[derive(Clone, Default)]
pub struct SharedReport(Arc<Mutex<Report>>);

impl SharedReport {
    pub fn lock(&self) -> MutexGuard<'_, Report> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
