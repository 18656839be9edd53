//! The flat-coloured form of a level's own model, as a mesh and an occluder like any other of the game's. It
//! is the editor's picture of the model, and all that an old session has. `surfaces.rs` has the textured form.

use bevy::math::FloatOrd;
use bevy::prelude::*;

use crate::occlusion::OccluderMesh;
use crate::render::MeshBuilder;
use crate::view::scene::shading;
use crate::world::Thing;
use crate::world::models::BakedModel;

/// A model occludes with this many of its largest triangles.
pub const OCCLUDING_TRIANGLES: usize = 192;
const MISSING: [u8; 3] = [255, 0, 255];

/// If the model is missing, it is a magenta box.
pub fn build(builder: &mut MeshBuilder, thing: &Thing, model: Option<&BakedModel>) {
    let size = thing.metres();
    let Some(model) = model else { return builder.cuboid(Vec3::Y * size.y / 2.0, size, MISSING) };
    builder.shading = shading::of(thing);
    builder.footprint = size.xz() * 0.35;
    let points = model.points_at(size);
    for facet in &model.facets {
        builder.is_emissive = facet.shines;
        builder.face(&facet.corners.map(|n| points[usize::from(n)]), facet.color);
    }
}

/// The most bytes that its coarse levels of detail take, and that all of them take.
pub fn level_bytes(model: Option<&BakedModel>) -> Vec<u64> {
    let facets = model.map_or(0, |model| model.facets.len() as u64);
    [240, 420].map(|each| (4 << 10) + facets * each).into()
}

pub fn occluder(thing: &Thing, model: &BakedModel) -> Option<OccluderMesh> {
    let triangles = model.facets.iter().map(|facet| facet.corners);
    largest_triangles(&model.points_at(thing.metres()), triangles, OCCLUDING_TRIANGLES)
}

/// An occluder of up to `most` of these triangles.
pub fn largest_triangles(
    points: &[Vec3],
    triangles: impl Iterator<Item = [u16; 3]>,
    most: usize,
) -> Option<OccluderMesh> {
    let mut triangles = Vec::from_iter(triangles.map(|three| three.map(u32::from)));
    let area =
        |corners: &[u32; 3]| Triangle3d { vertices: corners.map(|n| points[n as usize]) }.area();
    triangles.sort_by_cached_key(|corners| FloatOrd(-area(corners)));
    triangles.truncate(most);
    OccluderMesh::new(points, triangles.as_flattened(), false)
        .ok()
        .filter(|_| !triangles.is_empty())
}
