//! Encoding a `Mesh` as bytes, and decoding it. Bevy's own `SerializedMesh` would need Serde
//! derived for all of Bevy.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{
    Indices, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues, VertexFormat,
};
use bevy::prelude::*;
use bytemuck::AnyBitPattern;
use serde::{Deserialize, Serialize};

use crate::streaming::gltf::bake::cache::to_bytes;
use crate::streaming::source::LoadError;

const TOPOLOGIES: [PrimitiveTopology; 5] = [
    PrimitiveTopology::PointList,
    PrimitiveTopology::LineList,
    PrimitiveTopology::LineStrip,
    PrimitiveTopology::TriangleList,
    PrimitiveTopology::TriangleStrip,
];

const BUILT_IN: [MeshVertexAttribute; 8] = [
    Mesh::ATTRIBUTE_POSITION,
    Mesh::ATTRIBUTE_NORMAL,
    Mesh::ATTRIBUTE_UV_0,
    Mesh::ATTRIBUTE_UV_1,
    Mesh::ATTRIBUTE_TANGENT,
    Mesh::ATTRIBUTE_COLOR,
    Mesh::ATTRIBUTE_JOINT_WEIGHT,
    Mesh::ATTRIBUTE_JOINT_INDEX,
];

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    topology: usize,
    #[serde(borrow)]
    attributes: Vec<(&'a str, &'a [u8])>,
    indices: Option<&'a [u8]>,
    has_wide_indices: bool,
    morph_targets: Option<&'a [u8]>,
    morph_names: Option<Vec<String>>,
    has_skin_bounds: bool,
}

fn elements<T: AnyBitPattern>(bytes: &[u8]) -> Vec<T> {
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
}

/// Makes a vertex attribute from its bytes, in any format that glTF can hold.
pub fn values(format: VertexFormat, bytes: &[u8]) -> Result<VertexAttributeValues, LoadError> {
    macro_rules! read {
        ($($name:ident)*) => {
            match format {
                $(VertexFormat::$name => Ok(VertexAttributeValues::$name(elements(bytes))),)*
                _ => Err(format!("a mesh has an attribute of {format:?}, which is not streamed").into()),
            }
        };
    }
    read!(
        Float32 Float32x2 Float32x3 Float32x4 Uint32 Uint32x2 Uint32x3 Uint32x4
        Uint16x2 Uint16x4 Unorm16x2 Unorm16x4 Sint16x2 Sint16x4 Snorm16x2 Snorm16x4
        Uint8x2 Uint8x4 Unorm8x2 Unorm8x4 Sint8x2 Sint8x4 Snorm8x2 Snorm8x4
    )
}

pub fn encode_mesh(mesh: &Mesh) -> Vec<u8> {
    let topology = TOPOLOGIES.iter().position(|known| *known == mesh.primitive_topology());
    to_bytes(&Stored {
        topology: topology.expect("all five are listed"),
        attributes: mesh
            .attributes()
            .map(|(kind, values)| (kind.name, values.get_bytes()))
            .collect(),
        indices: mesh.get_index_buffer_bytes(),
        has_wide_indices: matches!(mesh.indices(), Some(Indices::U32(_))),
        morph_targets: mesh.get_morph_targets().map(bytemuck::cast_slice),
        morph_names: mesh.morph_target_names().map(<[String]>::to_vec),
        has_skin_bounds: mesh.skinned_mesh_bounds().is_some(),
    })
}

/// `custom` holds the attributes that the app has told Bevy's loader of.
pub fn decode_mesh(bytes: &[u8], custom: &[MeshVertexAttribute]) -> Result<Mesh, LoadError> {
    let stored: Stored = postcard::from_bytes(bytes).map_err(|cause| cause.to_string())?;
    let topology = TOPOLOGIES.get(stored.topology).ok_or("a mesh is damaged")?;
    let mut mesh = Mesh::new(*topology, RenderAssetUsages::default());
    for (name, bytes) in stored.attributes {
        let kind = BUILT_IN.iter().chain(custom).find(|kind| kind.name == name);
        let kind =
            kind.ok_or_else(|| format!("`GltfPlugin` does not know the attribute {name}"))?;
        mesh.insert_attribute(*kind, values(kind.format, bytes)?);
    }
    match stored.indices {
        Some(bytes) if stored.has_wide_indices => {
            mesh.insert_indices(Indices::U32(elements(bytes)))
        }
        Some(bytes) => mesh.insert_indices(Indices::U16(elements(bytes))),
        None => {}
    }
    if let Some(bytes) = stored.morph_targets {
        mesh.set_morph_targets(elements(bytes));
    }
    if let Some(names) = stored.morph_names {
        mesh.set_morph_target_names(names);
    }
    if stored.has_skin_bounds {
        mesh.generate_skinned_mesh_bounds()?;
    }
    Ok(mesh)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damaged_cached_meshes_never_panic() {
        let skinned = Mesh::from(Triangle3d::default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, vec![[0.25f32; 4]; 3])
            .with_inserted_attribute(
                Mesh::ATTRIBUTE_JOINT_INDEX,
                VertexAttributeValues::Uint16x4(vec![[0, 1, 2, 3]; 3]),
            )
            .with_generated_skinned_mesh_bounds();
        let samples =
            [Rectangle::default().into(), skinned.unwrap()].map(|mesh| encode_mesh(&mesh));
        crate::fuzzing::fuzz(&samples, |bytes| decode_mesh(bytes, &[]).is_ok());
    }
}
