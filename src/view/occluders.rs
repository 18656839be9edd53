//! The hills as one occluder: a coarse sheet that lies under the ground at every level of detail.
//! Being one mesh, it has no seams between chunks.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::Shown;
use super::meshes::LEVEL_STRIDES;
use super::scenery::Scenery;
use crate::occlusion::{Occluder, OccluderMesh};
use crate::position::WorldPosition;
use crate::world::{Chunk, ChunkKey, QUAD_METRES, QUADS, corner};

/// The sheet has a vertex at every this many of the ground's.
const STRIDE: usize = 8;
const CLEARANCE_METRES: f32 = 0.05;

#[derive(Component)]
#[require(WorldPosition)]
pub(super) struct Hills;

pub(super) fn spawn(mut commands: Commands) {
    commands.spawn(Hills);
}

/// Every level's triangles nest in the sheet's, so the most is at one of the finest vertices.
pub(super) fn bulge(chunk: &Chunk) -> f32 {
    let points =
        (0..=QUADS).flat_map(|z| (0..=QUADS).map(move |x| vec2(x as f32, z as f32) * QUAD_METRES));
    let rises = points.flat_map(|at| {
        LEVEL_STRIDES
            .map(|stride| chunk.coarse_height(at, STRIDE) - chunk.coarse_height(at, stride))
    });
    rises.fold(0.0, f32::max)
}

pub(super) fn rebuild(
    mut commands: Commands,
    (shown, scenery): (Res<Shown>, Res<Scenery>),
    hills: Single<Entity, With<Hills>>,
    mut built_from: Local<Vec<(ChunkKey, Entity)>>,
) -> Result {
    let plots = || scenery.in_sight().map(|(key, plot)| (key, plot.entities[0]));
    if !scenery.is_changed() || plots().eq(built_from.iter().copied()) {
        return Ok(());
    }
    *built_from = plots().collect();

    let centre = shown.eye.chunk();
    let (mut positions, mut indices, mut known) = (Vec::<Vec3>::new(), Vec::new(), BTreeMap::new());
    for (key, plot) in scenery.in_sight() {
        for (x, z) in [(0, 0), (STRIDE, 0), (0, STRIDE), (STRIDE, STRIDE)] {
            let [a, b, c, d] = [(x, z), (x, z + STRIDE), (x + STRIDE, z + STRIDE), (x + STRIDE, z)]
                .map(|(x, z)| {
                    let place = (
                        (key.x - centre.x) * QUADS as i64 + x as i64,
                        (key.z - centre.z) * QUADS as i64 + z as i64,
                    );
                    let index = *known.entry(place).or_insert_with(|| {
                        positions.push(vec3(
                            place.0 as f32 * QUAD_METRES,
                            f32::MAX,
                            place.1 as f32 * QUAD_METRES,
                        ));
                        positions.len() - 1
                    });
                    positions[index].y = positions[index]
                        .y
                        .min(plot.chunk.vertex_height(x, z) - plot.bulge - CLEARANCE_METRES);
                    index as u32
                });
            indices.extend([a, b, d, b, c, d]);
        }
    }
    commands.entity(*hills).insert((
        shown.place(corner(centre)),
        Occluder::Mesh(OccluderMesh::new(&positions, &indices, false)?),
    ));
    Ok(())
}
