//! Packs the tiles of all the chunks in range into the one texture that `ground.wgsl` reads.

use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;

use super::chunks::{ATLAS_SLOTS, Terrain, atlas_slot};
use super::tile::{GroundTexel, GroundTile};
use crate::render::{GROUND_TILES, gpu_image};

const WIDTH: usize = ATLAS_SLOTS as usize * GroundTile::SIZE[0];
const HEIGHT: usize = ATLAS_SLOTS as usize * GroundTile::SIZE[1];

pub fn update(terrain: Res<Terrain>, mut images: ResMut<Assets<Image>>) -> Result {
    let [width, height] = GroundTile::SIZE;
    let mut bytes = vec![0; WIDTH * HEIGHT * size_of::<GroundTexel>()];
    for (key, loaded) in terrain.in_range() {
        let (left, top) = (atlas_slot(key).x as usize * width, atlas_slot(key).y as usize * height);
        for (row, texels) in (top..).zip(loaded.tile.texels.chunks(width)) {
            let (start, texels) =
                ((row * WIDTH + left) * size_of::<GroundTexel>(), bytemuck::cast_slice(texels));
            bytes[start..start + texels.len()].copy_from_slice(texels);
        }
    }
    let size = uvec3(WIDTH as u32, HEIGHT as u32, 1);
    Ok(images.insert(&GROUND_TILES, gpu_image(size, TextureFormat::Rg32Uint, bytes))?)
}
