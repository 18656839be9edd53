//! Packs the tiles of all the chunks in range into the one texture that `ground.wgsl` reads.
//!
//! A chunk knows nothing of its neighbours, so their normals and colours are joined along each border here.

use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;

use super::chunks::{ATLAS_SLOTS, Terrain, atlas_slot};
use super::tile::{GroundTexel, GroundTile};
use crate::render::{GROUND_TILES, gpu_image};
use crate::world::ChunkKey;

const WIDTH: usize = ATLAS_SLOTS as usize * GroundTile::SIZE[0];
const HEIGHT: usize = ATLAS_SLOTS as usize * GroundTile::SIZE[1];

/// The index in the atlas of a column and row of a chunk's tile.
fn index(key: ChunkKey, [x, z]: [usize; 2]) -> usize {
    let corner = atlas_slot(key).as_usizevec2().to_array();
    (corner[1] * GroundTile::SIZE[1] + z) * WIDTH + corner[0] * GroundTile::SIZE[0] + x
}

fn pack(terrain: &Terrain) -> Result<Vec<GroundTexel>> {
    let mut atlas = vec![GroundTexel::default(); WIDTH * HEIGHT];
    for (key, loaded) in terrain.in_range() {
        for (row, texels) in loaded.tile.texels.chunks(GroundTile::SIZE[0]).enumerate() {
            atlas[index(key, [0, row])..][..texels.len()].copy_from_slice(texels);
        }
    }
    for (axis, (x, z)) in [(1, 0), (0, 1)].into_iter().enumerate() {
        let pairs =
            terrain.in_range().map(|(key, _)| (key, ChunkKey { x: key.x + x, z: key.z + z }));
        for (key, next) in pairs.filter(|(_, next)| terrain.get(*next).is_some()) {
            for [own, theirs] in GroundTile::borders(axis) {
                let [own, theirs] =
                    atlas.get_disjoint_mut([index(key, own), index(next, theirs)])?;
                own.join(theirs);
            }
        }
    }
    Ok(atlas)
}

pub fn update(terrain: Res<Terrain>, mut images: ResMut<Assets<Image>>) -> Result {
    let bytes = bytemuck::cast_slice(&pack(&terrain)?).to_vec();
    let size = uvec3(WIDTH as u32, HEIGHT as u32, 1);
    Ok(images.insert(&GROUND_TILES, gpu_image(size, TextureFormat::Rg32Uint, bytes))?)
}
