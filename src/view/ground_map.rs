//! The burn round the camera as a texture, a texel to the metre.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

use super::scenery::Scenery;
use super::{Graphics, Overlay, Shown};
use crate::fire::{FireMaterial, Materials, TILE_SIDE};
use crate::sim::{Burn, BurnMap, Surface};
use crate::world::{ChunkKey, SIGHT_CHUNKS};

pub(super) const GROUND_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c03");
const CHUNKS: usize = 2 * SIGHT_CHUNKS as usize;
const SIDE: usize = CHUNKS * TILE_SIDE;

#[derive(Resource, Default)]
pub(super) struct GroundMap {
    texels: Vec<[u8; 4]>,
    /// What the texels were made from.
    burn: BurnMap,
    centre: ChunkKey,
    overlay: Option<Overlay>,
}

impl GroundMap {
    pub const METRES: f32 = SIDE as f32;

    pub fn corner(&self) -> ChunkKey {
        ChunkKey { x: self.centre.x - SIGHT_CHUNKS, z: self.centre.z - SIGHT_CHUNKS }
    }
}

/// Glow, wetness, dug soil and char.
fn texel(burn: Burn) -> [u8; 4] {
    let char = if burn.used() == 0 { 0 } else { 80 + burn.used() * 25 };
    let glow = [0, if burn.used() > 0 { 95 } else { 30 }, 190, 255][usize::from(burn.heat())];
    match burn.surface() {
        Surface::Dry => [glow, 0, 0, char],
        Surface::Wet => [glow / 4, 255, 0, char],
        Surface::Dug => [0, 0, 255, 0],
        Surface::Oily => [glow, 200, 0, char.max(120)],
    }
}

/// A colour from a ramp, with the char still in the last channel.
fn overlaid(overlay: Overlay, burn: Burn, material: &FireMaterial) -> [u8; 4] {
    let left = 1.0 - f32::from(burn.used()) / f32::from(Burn::BURNT_OUT);
    let (value, color) = match (overlay, burn.surface()) {
        (Overlay::Heat, _) => {
            (f32::from(burn.heat()) / 3.0, [255.0, 60.0 * f32::from(burn.heat()), 30.0])
        }
        (_, Surface::Dug) => (0.0, [0.0; 3]),
        (Overlay::Fuel, _) => {
            ((f32::from(material.fuel) * left / 9000.0).sqrt(), [60.0, 255.0, 80.0])
        }
        (Overlay::Moisture, Surface::Wet) => (1.0, [60.0, 150.0, 255.0]),
        (Overlay::Moisture, _) => (
            f32::from(burn.0 == 0) * (f32::from(material.moisture) / 4000.0).sqrt(),
            [60.0, 150.0, 255.0],
        ),
    };
    let [r, g, b] = color.map(|channel| (channel * value.min(1.0)) as u8);
    [r, g, b, texel(burn)[3]]
}

pub(super) fn update(
    (shown, graphics, scenery): (Res<Shown>, Res<Graphics>, Res<Scenery>),
    mut map: ResMut<GroundMap>,
    mut images: ResMut<Assets<Image>>,
) -> Result {
    let (burn, centre, overlay) = (&shown.frame.burn, shown.eye.chunk(), graphics.overlay);
    let is_stale = map.texels.is_empty()
        || map.centre != centre
        || map.overlay != overlay
        || (overlay.is_some() && scenery.is_changed());
    if !is_stale && map.burn.is(burn) {
        return Ok(());
    }
    let before = std::mem::replace(&mut map.burn, burn.clone());
    (map.centre, map.overlay) = (centre, overlay);
    map.texels.resize(SIDE * SIDE, [0; 4]);
    let (corner, usual, materials) = (
        map.corner(),
        std::array::from_fn::<_, 256, _>(|n| texel(Burn(n as u8))),
        Materials::default(),
    );
    let mut has_changed = false;
    for (x, z) in (0..CHUNKS * CHUNKS).map(|n| (n % CHUNKS, n / CHUNKS)) {
        let key = ChunkKey { x: corner.x + x as i64, z: corner.z + z as i64 };
        if !is_stale
            && burn.patch(key).map(std::sync::Arc::as_ptr)
                == before.patch(key).map(std::sync::Arc::as_ptr)
        {
            continue;
        }
        has_changed = true;
        let overlay = overlay
            .zip(scenery.0.get(&key))
            .map(|(overlay, plot)| (overlay, plot.chunk.materials()));
        for (cell, burn) in burn.cells(key).iter().enumerate() {
            map.texels
                [(z * TILE_SIDE + cell / TILE_SIDE) * SIDE + x * TILE_SIDE + cell % TILE_SIDE] =
                match &overlay {
                    Some((overlay, made_of)) => {
                        overlaid(*overlay, Burn(*burn), &materials[made_of[cell]])
                    }
                    None => usual[usize::from(*burn)],
                };
        }
    }
    if has_changed {
        images.insert(&GROUND_MAP, square_image(SIDE, &map.texels))?;
    }
    Ok(())
}

/// An image of the same size reuses the GPU's texture, so materials need not be touched.
pub(super) fn square_image(side: usize, texels: &[[u8; 4]]) -> Image {
    let size = Extent3d { width: side as u32, height: side as u32, depth_or_array_layers: 1 };
    let image = Image::new(
        size,
        TextureDimension::D2,
        texels.as_flattened().to_vec(),
        TextureFormat::Rgba8Unorm,
        RenderAssetUsages::RENDER_WORLD,
    );
    Image { sampler: ImageSampler::linear(), ..image }
}
