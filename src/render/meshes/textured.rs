//! Meshes with smooth normals and texture coordinates, whose levels of detail come from the streaming plugin.

use std::ops::RangeInclusive;

use bevy::camera::primitives::MeshAabb;
use bevy::mesh::VertexAttributeValues::{Float32x2, Float32x3, Float32x4};
use bevy::mesh::{Indices, MeshVertexAttribute, VertexFormat};
use bevy::prelude::*;

use super::builder::BuiltMesh;
use super::lod::LodRanges;
use super::vertex::{SOLID_VERTEX, Shading, Vertices, pack_normal};
use crate::streaming::coarser_levels;

/// The position, the normal with the [`Shading`] after it, the colour, and the texture coordinates.
pub const TEXTURED_VERTEX: &[VertexFormat] =
    &[SOLID_VERTEX[0], SOLID_VERTEX[1], SOLID_VERTEX[2], VertexFormat::Float32x2];
/// The most that a triangle can take: three vertices and indices of its own, and twice that again in coarser levels.
pub const TEXTURED_BYTES_PER_TRIANGLE: u64 = 3 * 3 * (28 + 4);

const UV: MeshVertexAttribute = MeshVertexAttribute::new("uv", 0x6b62_0006, TEXTURED_VERTEX[3]);

impl BuiltMesh {
    /// `mesh` has indices, and Bevy's own attributes for positions, normals, colours and the first UVs. Only
    /// the levels of detail that are needed for the `errors` are kept.
    pub fn textured(mesh: Mesh, shading: Shading, errors: RangeInclusive<f32>) -> Option<Self> {
        let (bounds, coarser) = (mesh.compute_aabb()?, coarser_levels(&mesh).unwrap_or_default());
        let levels = Vec::from_iter([(mesh, 0.0)].into_iter().chain(coarser));
        let [first, last] = [errors.start(), errors.end()]
            .map(|tolerance| levels.partition_point(|(_, error)| error <= tolerance) - 1);
        let (mut vertices, mut uvs, mut indices) = (Vertices::default(), Vec::new(), Vec::new());
        let mut ranges = LodRanges::default();
        for (level, error) in &levels[first..=last] {
            let attributes = [
                Mesh::ATTRIBUTE_POSITION,
                Mesh::ATTRIBUTE_NORMAL,
                Mesh::ATTRIBUTE_COLOR,
                Mesh::ATTRIBUTE_UV_0,
            ];
            let [
                Some(Float32x3(positions)),
                Some(Float32x3(normals)),
                Some(Float32x4(colors)),
                Some(Float32x2(own_uvs)),
            ] = attributes.map(|attribute| level.attribute(attribute))
            else {
                return None;
            };
            let start = indices.len() as u32;
            indices.extend(level.indices()?.iter().map(|index| (uvs.len() + index) as u32));
            ranges.push(*error, start..indices.len() as u32);
            let shaded = |[x, y, z, _]: [i8; 4]| [x, y, z, shading.0];
            vertices.positions.extend(positions.iter().copied().map(Vec3::from));
            vertices
                .normals
                .extend(normals.iter().map(|normal| shaded(pack_normal((*normal).into()))));
            vertices
                .colors
                .extend(colors.iter().map(|color| color.map(|part| (part * 255.0).round() as u8)));
            uvs.extend_from_slice(own_uvs);
        }
        let bytes = (uvs.len() * 28 + indices.len() * 4) as u64;
        let mesh = vertices.into_mesh(Indices::U32(indices)).with_inserted_attribute(UV, uvs);
        Some(Self { mesh, ranges, panels: Vec::new(), bounds, bytes })
    }
}
