//! The vertex layout of flat-shaded meshes, which `solid.wgsl` reads. A vertex takes 24 bytes.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::VertexAttributeValues::{Sint8x4, Snorm8x4, Unorm8x4};
use bevy::mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexFormat};
use bevy::prelude::*;

/// A colour in sRGB.
pub type Rgb = [u8; 3];

/// The position, the normal, the colour and the anchor, as [`Vertices`] describes them.
pub const SOLID_VERTEX: &[VertexFormat] = &[
    VertexFormat::Float32x3,
    VertexFormat::Snorm8x4,
    VertexFormat::Unorm8x4,
    VertexFormat::Sint8x4,
];

// Bevy lays a mesh's attributes out in the order of these ids.
const NORMAL: MeshVertexAttribute =
    MeshVertexAttribute::new("normal", 0x6b62_0001, SOLID_VERTEX[1]);
const COLOR: MeshVertexAttribute = MeshVertexAttribute::new("color", 0x6b62_0002, SOLID_VERTEX[2]);
const ANCHOR: MeshVertexAttribute =
    MeshVertexAttribute::new("anchor", 0x6b62_0003, SOLID_VERTEX[3]);

/// Chooses how the shader treats a face. The renderer only passes the number on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Shading(pub i8);

#[derive(Default)]
pub struct Vertices {
    pub positions: Vec<Vec3>,
    pub normals: Vec<[i8; 4]>,
    /// The last part is how much light it gives off.
    pub colors: Vec<[u8; 4]>,
    /// An anchor is the point of the ground whose state a vertex shows. These are the way to it along
    /// x and z in 16ths of a metre, the height above it in 8ths, and the face's [`Shading`]. Leave
    /// them empty for a material that takes only the first three attributes.
    pub anchors: Vec<[i8; 4]>,
}

impl Vertices {
    pub fn into_mesh(self, indices: Indices) -> Mesh {
        let mut mesh = gpu_mesh(indices)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
            .with_inserted_attribute(NORMAL, Snorm8x4(self.normals))
            .with_inserted_attribute(COLOR, Unorm8x4(self.colors));
        if !self.anchors.is_empty() {
            mesh.insert_attribute(ANCHOR, Sint8x4(self.anchors));
        }
        mesh
    }
}

/// A list of triangles that is kept only on the GPU. It has no attributes yet.
pub fn gpu_mesh(indices: Indices) -> Mesh {
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
        .with_inserted_indices(indices)
}

pub fn pack_normal(normal: Vec3) -> [i8; 4] {
    (normal.extend(0.0) * 127.0).to_array().map(|part| part as i8)
}
