//! A flat-shaded mesh that is quick to make. Nothing in it is shared or simplified.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology, VertexAttributeValues};
use bevy::prelude::*;

use crate::view::materials::SOLID_VERTEX;
use crate::view::meshes::BurnEffect;
use crate::view::palette::Rgb;

#[derive(Default)]
pub(super) struct Sketch {
    positions: Vec<Vec3>,
    normals: Vec<[i8; 4]>,
    colors: Vec<[u8; 4]>,
    roles: Vec<[i8; 4]>,
    indices: Vec<u32>,
}

impl Sketch {
    /// A convex polygon, counter-clockwise from its front.
    pub fn face(&mut self, corners: &[Vec3], [r, g, b]: Rgb, role: BurnEffect) {
        let first = self.positions.len() as u32;
        let normal = (corners[2] - corners[0])
            .cross(corners[corners.len() - 1] - corners[1])
            .normalize_or(Vec3::Y);
        self.positions.extend(corners);
        self.normals.resize(
            self.positions.len(),
            (normal.extend(0.0) * 127.0).to_array().map(|part| part as i8),
        );
        self.colors.resize(self.positions.len(), [r, g, b, 0]);
        self.roles.resize(self.positions.len(), [0, 0, 16, role as i8]);
        self.indices
            .extend((2..corners.len() as u32).flat_map(|n| [first, first + n - 1, first + n]));
    }

    /// With the number of its indices, unless it is empty.
    pub fn finish(self) -> Option<(Mesh, u32)> {
        let ([position, normal, color, role], count) = (SOLID_VERTEX, self.indices.len() as u32);
        let mesh = || {
            Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
                .with_inserted_attribute(position, self.positions)
                .with_inserted_attribute(normal, VertexAttributeValues::Snorm8x4(self.normals))
                .with_inserted_attribute(color, VertexAttributeValues::Unorm8x4(self.colors))
                .with_inserted_attribute(role, VertexAttributeValues::Sint8x4(self.roles))
                .with_inserted_indices(Indices::U32(self.indices))
        };
        (count > 0).then(|| (mesh(), count))
    }
}
