//! Lets the hills hide what is behind them. Their occluder is one coarse mesh, which is lowered until
//! it lies under the ground at every level of detail.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::chunks::Terrain;
use super::tile::OCCLUDER_STRIDE;
use crate::occlusion::{Occluder, OccluderMesh};
use crate::position::WorldPosition;
use crate::view::scene::ViewState;
use crate::world::{ChunkKey, QUAD_METRES, QUADS, chunks_apart, corner};

const CLEARANCE_METRES: f32 = 0.05;
/// Chunks this near to the eye's are in range from anywhere on it, so on foot the mesh changes only
/// when the eye enters another.
const REACH_CHUNKS: i64 = 5;

#[derive(Component)]
#[require(WorldPosition)]
pub struct Hills;

pub fn rebuild(
    mut commands: Commands,
    view: Res<ViewState>,
    terrain: Res<Terrain>,
    hills: Single<Entity, With<Hills>>,
    mut built_from: Local<Vec<(ChunkKey, Entity)>>,
) -> Result {
    let (centre, step) = (view.eye.chunk(), OCCLUDER_STRIDE);
    let near = || terrain.in_range().filter(|(key, _)| chunks_apart(*key, centre) <= REACH_CHUNKS);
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
        for (x, z) in [(0, 0), (step, 0), (0, step), (step, step)] {
            let corners = [(x, z), (x, z + step), (x + step, z + step), (x + step, z)];
            let [a, b, c, d] = corners.map(|(x, z)| vertex(x, z));
            indices.extend([a, b, d, b, c, d]);
        }
    }
    let sheet = Occluder::Mesh(OccluderMesh::new(&positions, &indices, false)?);
    commands.entity(*hills).insert((view.place(corner(centre)), sheet));
    Ok(())
}
