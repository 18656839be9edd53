//! The plugin, which updates one streamer in each frame.

use std::sync::Arc;

use bevy::prelude::*;

use super::settings::StreamingSettings;
use super::source::Source;
use super::streamer::Streamer;

/// Inserts a [`Streamer`] for one [`Source`] and updates it each frame.
///
/// A streamer has its own budget. For one budget over several kinds of resource, give one source
/// an enum for its key.
#[derive(Debug)]
#[doc(alias("asset streaming", "memory budget"))]
pub struct StreamingPlugin<S> {
    source: Arc<S>,
    settings: StreamingSettings,
}

impl<S: Source> StreamingPlugin<S> {
    /// The plugin with default settings.
    pub fn new(source: S) -> Self {
        Self { source: Arc::new(source), settings: StreamingSettings::default() }
    }

    /// The plugin with this budget.
    #[must_use]
    pub fn with_budget(mut self, bytes: u64) -> Self {
        self.settings.budget_bytes = bytes;
        self
    }
}

impl<S: Source> Plugin for StreamingPlugin<S> {
    fn build(&self, app: &mut App) {
        app.register_type::<Streamer<S>>()
            .insert_resource(Streamer::<S>::new(Arc::clone(&self.source), self.settings.clone()))
            .add_systems(PreUpdate, stream::<S>.in_set(StreamingSystems));
    }
}

/// Acts on the last frame's prods, in `PreUpdate`. Take the changes and prod again after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct StreamingSystems;

fn stream<S: Source>(time: Res<Time<Real>>, mut streamer: ResMut<Streamer<S>>) {
    streamer.update(time.elapsed());
}
