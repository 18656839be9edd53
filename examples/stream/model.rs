//! Reading the triangles and colour textures of a glTF file.

use std::path::Path;

use backburn::streaming::{LoadError, TexelDensity};
use base64::Engine;
use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

/// Every model is scaled to this size, and stood on the ground.
pub const SIZE_METRES: f32 = 4.5;

/// One primitive, placed as its node has it.
pub struct Piece {
    positions: Vec<Vec3>,
    normals: Option<Vec<Vec3>>,
    uvs: Vec<Vec2>,
    color: [f32; 4],
    indices: Vec<u32>,
    /// The file of its colour texture.
    pub picture: Option<Vec<u8>>,
}

impl Piece {
    pub fn bytes(&self) -> u64 {
        (self.positions.len() * 48 + self.indices.len() * 4) as u64
    }

    pub fn density(&self) -> TexelDensity {
        let corners = |triangle: &[u32; 3]| {
            triangle.map(|index| (self.positions[index as usize], self.uvs[index as usize]))
        };
        TexelDensity::of_triangles(self.indices.as_chunks().0.iter().map(corners))
    }

    pub fn into_mesh(self) -> Mesh {
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vec![self.color; self.positions.len()])
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, self.uvs)
            .with_inserted_indices(Indices::U32(self.indices));
        match self.normals {
            Some(normals) => mesh.with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals),
            None => mesh.with_computed_smooth_normals(),
        }
    }
}

fn fetch(file: &Path, uri: &str) -> Result<Vec<u8>, LoadError> {
    if let Some((_, encoded)) =
        uri.strip_prefix("data:").and_then(|data| data.split_once(";base64,"))
    {
        return Ok(base64::prelude::BASE64_STANDARD.decode(encoded)?);
    }
    let path =
        file.with_file_name("").join(&*percent_encoding::percent_decode_str(uri).decode_utf8()?);
    std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()).into())
}

pub fn read(file: &Path) -> Result<Vec<Piece>, LoadError> {
    let bytes = std::fs::read(file)?;
    let gltf = gltf::Gltf::from_slice(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes))?;
    let buffers = gltf.buffers().map(|buffer| match buffer.source() {
        gltf::buffer::Source::Bin => Ok(gltf.blob.clone().unwrap_or_default()),
        gltf::buffer::Source::Uri(uri) => fetch(file, uri),
    });
    let buffers = buffers.collect::<Result<Vec<_>, _>>()?;

    let roots = gltf.scenes().take(1).flat_map(|scene| scene.nodes());
    let (mut nodes, mut pieces): (Vec<_>, _) =
        (roots.map(|node| (node, Mat4::IDENTITY)).collect(), Vec::new());
    // A sound file visits each node once; the count ends a cycle in an unsound one.
    for _ in 0..gltf.nodes().len() {
        let Some((node, parent)) = nodes.pop() else { break };
        let transform = parent * Mat4::from_cols_array_2d(&node.transform().matrix());
        nodes.extend(node.children().map(|child| (child, transform)));
        for primitive in node
            .mesh()
            .iter()
            .flat_map(gltf::Mesh::primitives)
            .filter(|primitive| primitive.mode() == gltf::mesh::Mode::Triangles)
        {
            pieces.push(piece(file, &primitive, &buffers, transform)?);
        }
    }

    let points = || pieces.iter().flat_map(|piece| piece.positions.iter().copied());
    let (min, max) =
        points().reduce(Vec3::min).zip(points().reduce(Vec3::max)).ok_or("it has no triangles")?;
    for position in pieces.iter_mut().flat_map(|piece| &mut piece.positions) {
        *position =
            (*position - min.midpoint(max).with_y(min.y)) * SIZE_METRES / (max - min).max_element();
    }
    Ok(pieces)
}

fn piece(
    file: &Path,
    primitive: &gltf::Primitive,
    buffers: &[Vec<u8>],
    transform: Mat4,
) -> Result<Piece, LoadError> {
    let (reader, material) = (
        primitive.reader(|buffer| Some(&buffers[buffer.index()])),
        primitive.material().pbr_metallic_roughness(),
    );
    let positions: Vec<Vec3> = reader
        .read_positions()
        .ok_or("a mesh has no positions")?
        .map(|p| transform.transform_point3(p.into()))
        .collect();
    let normals: Option<Vec<Vec3>> = reader.read_normals().map(|normals| {
        normals.map(|n| transform.transform_vector3(n.into()).normalize_or_zero()).collect()
    });
    let mut uvs: Vec<Vec2> = reader
        .read_tex_coords(0)
        .into_iter()
        .flat_map(|uvs| uvs.into_f32().map(Vec2::from))
        .collect();
    uvs.resize(positions.len(), Vec2::ZERO);
    let indices: Vec<u32> = reader.read_indices().map_or_else(
        || (0..positions.len() as u32).collect(),
        |indices| indices.into_u32().collect(),
    );
    if indices.iter().any(|index| *index as usize >= positions.len()) {
        return Err("a mesh names a vertex that it does not have".into());
    }
    let picture =
        material.base_color_texture().map(|info| match info.texture().source().source() {
            gltf::image::Source::Uri { uri, .. } => fetch(file, uri),
            gltf::image::Source::View { view, .. } => {
                let bytes = buffers[view.buffer().index()]
                    .get(view.offset()..view.offset() + view.length());
                Ok(bytes.ok_or("an image lies outside its buffer")?.to_vec())
            }
        });
    let normals = normals.filter(|normals| normals.len() == positions.len());
    Ok(Piece {
        positions,
        normals,
        uvs,
        color: material.base_color_factor(),
        indices,
        picture: picture.transpose()?,
    })
}
