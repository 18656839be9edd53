//! The hills as one occluder: a coarse sheet that lies under the ground at every level of detail.

use std::collections::BTreeMap;

use bevy::prelude::*;

use crate::occlusion::{Occluder, OccluderMesh};
use crate::position::WorldPosition;
use crate::view::ViewState;
use crate::view::meshes::SHEET_STRIDE as STRIDE;
use crate::view::scenery::Scenery;
use crate::world::{ChunkKey, QUAD_METRES, QUADS, chunks_apart, corner};

const CLEARANCE_METRES: f32 = 0.05;
/// All these are in sight from anywhere in the middle one, so the sheet changes only with that.
const REACH_CHUNKS: i64 = 5;

#[derive(Component)]
#[require(WorldPosition)]
pub(super) struct Hills;

pub(super) fn rebuild(
    mut commands: Commands,
    view: Res<ViewState>,
    scenery: Res<Scenery>,
    hills: Single<Entity, With<Hills>>,
    mut built_from: Local<Vec<(ChunkKey, Entity)>>,
) -> Result {
    let centre = view.eye.chunk();
    let near = || scenery.in_sight().filter(|(key, _)| chunks_apart(*key, centre) <= REACH_CHUNKS);
    let grounds = || near().map(|(key, loaded)| (key, loaded.ground));
    if grounds().eq(built_from.iter().copied()) {
        return Ok(());
    }
    *built_from = grounds().collect();

    let (mut positions, mut indices, mut known) = (Vec::<Vec3>::new(), Vec::new(), BTreeMap::new());
    for (key, loaded) in near() {
        let mut vertex = |x: usize, z: usize| {
            let quads = |chunks: i64, within: usize| chunks * QUADS as i64 + within as i64;
            let place = (quads(key.x - centre.x, x), quads(key.z - centre.z, z));
            let index = *known.entry(place).or_insert(positions.len());
            if index == positions.len() {
                positions.push(vec3(place.0 as f32, f32::INFINITY, place.1 as f32) * QUAD_METRES);
            }
            let height = loaded.chunk.vertex_height(x, z) - loaded.tile.bulge - CLEARANCE_METRES;
            positions[index].y = positions[index].y.min(height);
            index as u32
        };
        for (x, z) in [(0, 0), (STRIDE, 0), (0, STRIDE), (STRIDE, STRIDE)] {
            let corners = [(x, z), (x, z + STRIDE), (x + STRIDE, z + STRIDE), (x + STRIDE, z)];
            let [a, b, c, d] = corners.map(|(x, z)| vertex(x, z));
            indices.extend([a, b, d, b, c, d]);
        }
    }
    let sheet = Occluder::Mesh(OccluderMesh::new(&positions, &indices, false)?);
    commands.entity(*hills).insert((view.place(corner(centre)), sheet));
    Ok(())
}
