//! Making a mesh's coarser levels of detail, with meshoptimizer.
//!
//! Each level is simplified from the one before by collapsing edges, aiming at a quarter of its
//! triangles. Normals, UVs, colours and skin weights count toward the error as well as positions.
//! The chain ends when a level is small, or no longer shrinks by a third.

use bevy::mesh::{Indices, PrimitiveTopology, VertexAttributeValues};
use bevy::prelude::*;
use meshopt::{SimplifyOptions, VertexDataAdapter};

use super::codec::values;
use crate::streaming::source::LoadError;

/// Below this a coarser level would save less than its own load costs.
const MIN_TRIANGLES: usize = 64;
/// The most error in one step, as a share of the mesh's size. A coarser level would be used only
/// when the mesh is under ten pixels across.
const MAX_ERROR: f32 = 0.1;
/// How much a change in each attribute counts, compared with a move across the triangle that it
/// happens on.
const NORMAL_WEIGHT: f32 = 0.5;
const UV_WEIGHT: f32 = 10.0;
const COLOR_WEIGHT: f32 = 1.0;
const SKIN_WEIGHT: f32 = 1.0;

pub fn positions(mesh: &Mesh) -> &[[f32; 3]] {
    let all = mesh.attribute(Mesh::ATTRIBUTE_POSITION).and_then(VertexAttributeValues::as_float3);
    all.map_or(&[], |all| &all[..mesh.count_vertices()])
}

/// Three indices to a triangle. There are none for points and lines, or if one is out of range.
pub fn triangles(mesh: &Mesh) -> Vec<u32> {
    let count = positions(mesh).len() as u32;
    let mut indices: Vec<u32> = match mesh.indices() {
        Some(indices) => indices.iter().map(|index| index as u32).collect(),
        None => (0..count).collect(),
    };
    match mesh.primitive_topology() {
        _ if indices.iter().any(|index| *index >= count) => Vec::new(),
        PrimitiveTopology::TriangleList => {
            indices.truncate(indices.len() / 3 * 3);
            indices
        }
        PrimitiveTopology::TriangleStrip => (indices.windows(3).enumerate())
            .flat_map(|(n, corners)| [corners[n % 2], corners[1 - n % 2], corners[2]])
            .collect(),
        _ => Vec::new(),
    }
}

/// A triangle list of these vertices, in this order, with every attribute.
pub fn select(mesh: &Mesh, vertices: &[u32]) -> Result<Mesh, LoadError> {
    let mut part = Mesh::new(PrimitiveTopology::TriangleList, mesh.asset_usage);
    for (kind, all) in mesh.attributes() {
        let (all, size) = (all.get_bytes(), kind.format.size() as usize);
        let bytes = vertices.iter().flat_map(|vertex| &all[*vertex as usize * size..][..size]);
        part.insert_attribute(*kind, values(kind.format, &bytes.copied().collect::<Vec<u8>>())?);
    }
    part.set_skinned_mesh_bounds(mesh.skinned_mesh_bounds().cloned());
    Ok(part)
}

/// These triangles, with only the vertices that they use.
fn compact(mesh: &Mesh, triangles: &[u32]) -> Result<Mesh, LoadError> {
    let (mut places, mut vertices) = (vec![None; mesh.count_vertices()], Vec::new());
    let mut indices = Indices::U16(Vec::new());
    for vertex in meshopt::optimize_vertex_cache(triangles, places.len()) {
        indices.push(*places[vertex as usize].get_or_insert_with(|| {
            vertices.push(vertex);
            vertices.len() as u32 - 1
        }));
    }
    Ok(select(mesh, &vertices)?.with_inserted_indices(indices))
}

/// For each vertex, the attributes other than position that simplifying should preserve, already
/// weighted.
fn appearance(mesh: &Mesh) -> Vec<f32> {
    let floats = |kind: bevy::mesh::MeshVertexAttribute| {
        let all: &[f32] = bytemuck::cast_slice(mesh.attribute(kind)?.get_bytes());
        Some((all, kind.format.size() as usize / size_of::<f32>()))
    };
    let weighted = [
        (Mesh::ATTRIBUTE_NORMAL, NORMAL_WEIGHT),
        (Mesh::ATTRIBUTE_UV_0, UV_WEIGHT),
        (Mesh::ATTRIBUTE_UV_1, UV_WEIGHT),
        (Mesh::ATTRIBUTE_COLOR, COLOR_WEIGHT),
    ];
    let weighted = weighted.map(|(kind, weight)| floats(kind).map(|values| (values, weight)));
    let skin =
        match (mesh.attribute(Mesh::ATTRIBUTE_JOINT_INDEX), floats(Mesh::ATTRIBUTE_JOINT_WEIGHT)) {
            (Some(VertexAttributeValues::Uint16x4(joints)), Some((shares, _))) => {
                Some((joints, shares))
            }
            _ => None,
        };
    let mut all = Vec::new();
    for vertex in 0..mesh.count_vertices() {
        for ((values, width), weight) in weighted.iter().flatten() {
            all.extend(values[vertex * width..][..*width].iter().map(|value| value * weight));
        }
        // Joint indices cannot be compared as numbers, so each joint becomes a direction, a golden
        // angle on from the last. The weighted sum changes across an elbow, which keeps its edge
        // loops.
        let pulls = skin
            .iter()
            .flat_map(|(joints, shares)| joints[vertex].iter().zip(&shares[4 * vertex..]));
        let pull: Vec2 =
            pulls.map(|(joint, share)| Vec2::from_angle(2.4 * f32::from(*joint)) * *share).sum();
        all.extend((pull * SKIN_WEIGHT).to_array());
    }
    all
}

/// The coarser levels, finest first, each with how far it strays from `mesh`. Borders stay where
/// they are, so that neighbouring meshes still meet.
///
/// This is what a [`StreamedScene`](crate::streaming::StreamedScene) is baked with. Call it yourself to
/// stream meshes that come from no file, or that a renderer of your own draws.
///
/// # Errors
///
/// If the mesh's attributes differ in length, or one has a format that cannot be copied.
pub fn coarser_levels(mesh: &Mesh) -> Result<Vec<(Mesh, f32)>, LoadError> {
    // What is flat at rest may be anything once morphed.
    if mesh.has_morph_targets() || triangles(mesh).len() < 3 * MIN_TRIANGLES {
        return Ok(Vec::new());
    }
    let mut mesh = mesh.clone();
    if mesh.indices().is_none() && mesh.primitive_topology() == PrimitiveTopology::TriangleList {
        mesh.merge_duplicate_vertices()?;
    }
    let (points, appearance) = (positions(&mesh), appearance(&mesh));
    if !points.as_flattened().iter().chain(&appearance).all(|value| value.is_finite()) {
        return Ok(Vec::new());
    }
    let vertices = VertexDataAdapter::new(bytemuck::cast_slice(points), size_of::<[f32; 3]>(), 0)?;
    let (width, size) = (appearance.len() / points.len(), meshopt::simplify_scale(&vertices));
    let (mut finer, mut error, mut levels) = (triangles(&mesh), 0.0, Vec::new());
    while finer.len() >= 3 * MIN_TRIANGLES {
        let mut step = 0.0;
        let coarser = meshopt::simplify_with_attributes_and_locks(
            &finer,
            &vertices,
            &appearance,
            &vec![1.0; width],
            width * size_of::<f32>(),
            &vec![false; points.len()],
            finer.len() / 12 * 3,
            MAX_ERROR,
            SimplifyOptions::LockBorder | SimplifyOptions::Permissive,
            Some(&mut step),
        );
        if coarser.is_empty() || coarser.len() > finer.len() * 2 / 3 {
            break;
        }
        // Above zero even for a plane, so that the finest level can still be asked for.
        error += (step * size).max(f32::MIN_POSITIVE);
        levels.push((compact(&mesh, &coarser)?, error));
        finer = coarser;
    }
    Ok(levels)
}

#[cfg(test)]
mod tests {
    use bevy::mesh::morph::MorphAttributes;

    use super::*;

    #[test]
    fn each_level_of_a_ball_is_smaller_and_strays_no_more_than_twice_what_it_says() {
        let ball = Sphere::new(2.0).mesh().uv(64, 32);
        let levels = coarser_levels(&ball).unwrap();
        assert!(levels.len() >= 2);
        assert!(triangles(&levels[0].0).len() * 4 <= triangles(&ball).len());
        let mut finer = &ball;
        for (level, error) in &levels {
            // Less than a quarter goes once the borders, which stay, are most of what is left.
            assert!(triangles(level).len() * 3 <= triangles(finer).len() * 2);
            assert!(level.count_vertices() < finer.count_vertices());
            assert_eq!(level.attributes().count(), ball.attributes().count());
            let depth = |triangle: Triangle3d| 2.0 - triangle.centroid().length();
            let deepest = level.triangles().unwrap().map(depth).fold(0.0, f32::max);
            assert!(deepest < 2.0 * error, "{deepest} against {error}");
            finer = level;
        }
    }

    #[test]
    fn morphs_and_unsound_meshes_keep_their_one_level() {
        let ball = || Sphere::new(1.0).mesh().uv(32, 16);
        let morphs = vec![MorphAttributes::default(); ball().count_vertices()];
        let (mut past_the_end, not_a_number) = (ball(), ball().translated_by(Vec3::NAN));
        past_the_end.indices_mut().unwrap().extend([0, 1, 60_000]);
        for mesh in [ball().with_morph_targets(morphs), past_the_end, not_a_number] {
            assert!(coarser_levels(&mesh).unwrap().is_empty());
        }
    }

    #[test]
    fn a_strip_gives_triangles_that_all_face_one_way() {
        let strip = Mesh::new(PrimitiveTopology::TriangleStrip, default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vec![Vec3::ZERO; 5]);
        assert_eq!(triangles(&strip), [0, 1, 2, 2, 1, 3, 2, 3, 4]);
    }
}
