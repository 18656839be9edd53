//! The displacement of every chunk in sight, in one texture.

use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureFormat};

use crate::view::materials::GROUND_TILES;
use crate::view::meshes::{GroundTexel, GroundTile};
use crate::view::scenery::{SLOTS, Scenery, slot};
use crate::view::textures;

const WIDTH: usize = SLOTS as usize * GroundTile::SIZE[0];
const HEIGHT: usize = SLOTS as usize * GroundTile::SIZE[1];

pub(super) fn update(scenery: Res<Scenery>, mut images: ResMut<Assets<Image>>) -> Result {
    let [width, height] = GroundTile::SIZE;
    let mut bytes = vec![0; WIDTH * HEIGHT * size_of::<GroundTexel>()];
    for (key, loaded) in scenery.in_sight() {
        let (left, top) = (slot(key).x as usize * width, slot(key).y as usize * height);
        for (row, texels) in (top..).zip(loaded.tile.texels.chunks(width)) {
            let (start, texels) =
                ((row * WIDTH + left) * size_of::<GroundTexel>(), bytemuck::cast_slice(texels));
            bytes[start..start + texels.len()].copy_from_slice(texels);
        }
    }
    let size = Extent3d { width: WIDTH as u32, height: HEIGHT as u32, depth_or_array_layers: 1 };
    Ok(images.insert(&GROUND_TILES, textures::image(size, TextureFormat::Rg32Uint, bytes))?)
}
