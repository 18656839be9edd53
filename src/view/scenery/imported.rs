//! Turns a level's own glTF models, once baked, into meshes and occluders like any other of the game's.

use bevy::math::FloatOrd;
use bevy::prelude::*;

use crate::occlusion::OccluderMesh;
use crate::render::MeshBuilder;
use crate::view::scene::shading;
use crate::world::Thing;
use crate::world::models::BakedModel;

/// A model occludes with this many of its largest triangles.
const OCCLUDING_TRIANGLES: usize = 192;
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
    let points = model.points_at(thing.metres());
    let mut triangles: Vec<[u32; 3]> =
        model.facets.iter().map(|facet| facet.corners.map(u32::from)).collect();
    let area =
        |corners: &[u32; 3]| Triangle3d { vertices: corners.map(|n| points[n as usize]) }.area();
    triangles.sort_by_cached_key(|corners| FloatOrd(-area(corners)));
    triangles.truncate(OCCLUDING_TRIANGLES);
    OccluderMesh::new(&points, triangles.as_flattened(), false).ok()
}
