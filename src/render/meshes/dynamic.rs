//! A flat-shaded mesh that is quick enough to make in every frame. Nothing in it is shared or simplified.

use bevy::mesh::Indices;
use bevy::prelude::*;

use super::vertex::{Rgb, Shading, Vertices, pack_normal};

#[derive(Default)]
pub struct DynamicMesh {
    vertices: Vertices,
    indices: Vec<u32>,
}

impl DynamicMesh {
    /// Adds a convex polygon, which is counter-clockwise from its front.
    pub fn face(&mut self, corners: &[Vec3], [r, g, b]: Rgb, shading: Shading) {
        let Vertices { positions, normals, colors, anchors } = &mut self.vertices;
        let first = positions.len() as u32;
        let normal = (corners[2] - corners[0]).cross(corners[corners.len() - 1] - corners[1]);
        positions.extend(corners);
        normals.resize(positions.len(), pack_normal(normal.normalize_or(Vec3::Y)));
        colors.resize(positions.len(), [r, g, b, 0]);
        // Each vertex counts as two metres above the ground under it.
        anchors.resize(positions.len(), [0, 0, 16, shading.0]);
        let fan = (2..corners.len() as u32).flat_map(|n| [first, first + n - 1, first + n]);
        self.indices.extend(fan);
    }

    /// The mesh and the number of its indices, unless it is empty.
    pub fn finish(self) -> Option<(Mesh, u32)> {
        let count = self.indices.len() as u32;
        (count > 0).then(|| (self.vertices.into_mesh(Indices::U32(self.indices)), count))
    }
}
