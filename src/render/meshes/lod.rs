//! A mesh with levels of detail (LOD), each of which is a range of its one index buffer.

use std::ops::Range;
use std::sync::Arc;

use bevy::camera::primitives::Aabb;
use bevy::prelude::*;

/// The ranges of indices, from the finest. Each has its error: how far it moves any point of the surface.
#[derive(Debug, Default)]
pub struct LodRanges(Vec<(f32, Range<u32>)>);

impl LodRanges {
    /// Adds the next coarser range. Its error is raised to that of the one before, if it is less.
    pub fn push(&mut self, error: f32, indices: Range<u32>) {
        let least = self.0.last().map_or(0.0, |(error, _)| *error);
        self.0.push((error.max(least), indices));
    }

    /// The coarsest range whose error is within `tolerance`, and that error.
    pub fn at(&self, tolerance: f32) -> (f32, Range<u32>) {
        let within = self.0.partition_point(|(error, _)| *error <= tolerance);
        self.0.get(within.saturating_sub(1)).cloned().unwrap_or_default()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}

#[derive(Clone, Debug)]
pub struct LodMesh {
    pub mesh: Handle<Mesh>,
    pub ranges: Arc<LodRanges>,
    /// Large faces that no level changes, such as walls. They follow each other in the indices, and
    /// each has a box of its own to be culled by.
    pub panels: Arc<[(Range<u32>, Aabb)]>,
    pub bounds: Aabb,
}
