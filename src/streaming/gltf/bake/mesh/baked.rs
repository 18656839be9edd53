//! Baking one mesh, and reading it back. In the cache it is one file, with its levels of detail
//! from coarsest to finest.

use std::fs::File;

use bevy::mesh::morph::MorphAttributes;
use bevy::mesh::{MeshVertexAttribute, VertexAttributeValues};
use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::codec::{decode_mesh, encode_mesh};
use super::lod::{coarser_levels, positions, select, triangles};
use crate::streaming::gltf::bake::cache::{Cache, Digest, FileKind, digest};
use crate::streaming::ktx::read_at;
use crate::streaming::mip_selection::stretch;
use crate::streaming::source::LoadError;

/// Nearly every real mesh has slivers whose UVs are stretched without limit. This share of its
/// area may be blurrier than it should be.
const SLIVER_SHARE: f32 = 0.02;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeshLevel {
    /// Its size in the file, which is a few bytes more than on the GPU.
    pub bytes: u64,
    /// How far it strays from the finest, in the mesh's own units.
    pub error: f32,
    checksum: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BakedMesh {
    pub digest: Digest,
    pub levels: Vec<MeshLevel>,
    /// Half the diagonal of its bounds.
    pub radius: f32,
    /// The length over which a texture repeats, for each set of UVs.
    pub units_per_uv: [f32; 2],
    /// The encoded mesh that is shown while no level is resident.
    placeholder: Vec<u8>,
}

/// The length over which a texture repeats, on the triangle that needs the sharpest mip once
/// slivers are left out.
fn units_per_uv(mesh: &Mesh, set: MeshVertexAttribute) -> f32 {
    let (points, indices) = (positions(mesh), triangles(mesh));
    // Without UVs, or without triangles, the GPU reads the largest mip.
    let Some(VertexAttributeValues::Float32x2(uvs)) = mesh.attribute(set) else {
        return f32::INFINITY;
    };
    let measure = |corners: &[u32; 3]| {
        let corners =
            corners.map(|n| (Vec3::from(points[n as usize]), Vec2::from(uvs[n as usize])));
        let area = Triangle3d { vertices: corners.map(|(point, _)| point) }.area();
        (area > 0.0).then(|| (stretch(corners).uv_per_metre.recip(), area))
    };
    let mut needs: Vec<(f32, f32)> = indices.as_chunks().0.iter().filter_map(measure).collect();
    needs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut spare = SLIVER_SHARE * needs.iter().map(|(_, area)| area).sum::<f32>();
    let neediest = needs.iter().find(|(_, area)| {
        spare -= area;
        spare < 0.0
    });
    neediest.map_or(f32::INFINITY, |(units, _)| *units)
}

/// One triangle with no area, across the mesh's bounds. It draws nothing, but is culled as the mesh
/// would be, and gets the mesh's pipeline compiled.
fn placeholder(mesh: &Mesh, min: Vec3, max: Vec3) -> Result<Mesh, LoadError> {
    let mut placeholder = select(mesh, &[0; 3])?;
    placeholder.insert_attribute(Mesh::ATTRIBUTE_POSITION, vec![min, max, max]);
    if let Some(targets) = mesh.get_morph_targets() {
        let count = targets.len() / mesh.count_vertices();
        placeholder.set_morph_targets(vec![MorphAttributes::default(); 3 * count]);
    }
    if let Some(names) = mesh.morph_target_names() {
        placeholder.set_morph_target_names(names.to_vec());
    }
    Ok(placeholder)
}

impl BakedMesh {
    pub fn bake(mesh: &Mesh, cache: &Cache) -> Result<Self, LoadError> {
        let finest = encode_mesh(mesh);
        let digest = digest(&finest, &"mesh");
        let bake = || {
            let points = || positions(mesh).iter().copied().map(Vec3::from);
            let bounds = points().reduce(Vec3::min).zip(points().reduce(Vec3::max));
            let (min, max) = bounds.ok_or("it has no positions that Bevy reads")?;
            let coarser = coarser_levels(mesh)?;
            let coarser = coarser.iter().rev().map(|(mesh, error)| (encode_mesh(mesh), *error));
            let (mut file, mut levels) = (Vec::new(), Vec::new());
            for (bytes, error) in coarser.chain([(finest, 0.0)]) {
                levels.push(MeshLevel {
                    bytes: bytes.len() as u64,
                    error,
                    checksum: xxh3_64(&bytes),
                });
                file.extend(bytes);
            }
            cache.write(digest, FileKind::Mesh, &file)?;
            Ok(Self {
                digest,
                levels,
                radius: min.distance(max) / 2.0,
                units_per_uv: [Mesh::ATTRIBUTE_UV_0, Mesh::ATTRIBUTE_UV_1]
                    .map(|set| units_per_uv(mesh, set)),
                placeholder: encode_mesh(&placeholder(mesh, min, max)?),
            })
        };
        cache.fetch_or_bake(digest, |mesh: &Self| mesh.is_cached(cache), bake)
    }

    pub fn is_cached(&self, cache: &Cache) -> bool {
        cache.has(self.digest, FileKind::Mesh)
    }

    pub fn placeholder(&self, custom: &[MeshVertexAttribute]) -> Result<Mesh, LoadError> {
        decode_mesh(&self.placeholder, custom)
    }

    pub fn load(
        &self,
        cache: &Cache,
        level: u8,
        custom: &[MeshVertexAttribute],
    ) -> Result<Mesh, LoadError> {
        let (coarser, level) = (&self.levels[..level.into()], &self.levels[usize::from(level)]);
        let mut file = File::open(cache.path(self.digest, FileKind::Mesh))?;
        let bytes = read_at(&mut file, coarser.iter().map(|level| level.bytes).sum(), level.bytes)?;
        if xxh3_64(&bytes) != level.checksum {
            return Err("the file is damaged".into());
        }
        decode_mesh(&bytes, custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A wall of two by two with a whole texture on it, and a strip of this height with one UV.
    fn wall_with_strip(height: f32) -> Mesh {
        let strip = Mesh::from(Rectangle::new(2.0, height))
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vec![[0.5; 2]; 4]);
        let mut wall = Mesh::from(Rectangle::new(2.0, 2.0));
        wall.merge(&strip).unwrap();
        wall
    }

    #[test]
    fn a_sliver_is_ignored_but_a_face_coloured_from_a_palette_needs_every_mip() {
        let need = |height| units_per_uv(&wall_with_strip(height), Mesh::ATTRIBUTE_UV_0);
        assert!((need(0.01) - 2.0).abs() < 0.01);
        assert_eq!(need(0.5), f32::INFINITY);
    }
}
