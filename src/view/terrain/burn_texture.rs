//! The state of the ground around the camera as a texture, with a texel for each square metre. Its channels
//! are glow, wetness, dug soil and char. The ground is painted from it, and buildings and plants char by
//! it. Only the chunks that have changed since the last frame are converted and uploaded.

use std::sync::Arc;

use bevy::prelude::*;

use super::chunks::Terrain;
use crate::fire::{FireMaterial, Materials, TILE_SIDE};
use crate::frame::{Burn, BurnMap, GroundState, PatchMap, SoilMap, Wetness};
use crate::render::{GROUND_MAP, TexturePatch, TexturePatches, square_image};
use crate::view::scene::{Graphics, Overlay, ViewState};
use crate::world::{ChunkKey, SIGHT_CHUNKS};

const CHUNKS: usize = 2 * SIGHT_CHUNKS as usize;
const SIDE: usize = CHUNKS * TILE_SIDE;

#[derive(Resource, Default)]
pub struct BurnTexture {
    is_made: bool,
    /// What the texture was made from.
    burn: BurnMap,
    soil: SoilMap,
    centre: ChunkKey,
    overlay: Option<Overlay>,
}

impl BurnTexture {
    pub const METRES: f32 = SIDE as f32;

    pub fn corner(&self) -> ChunkKey {
        ChunkKey { x: self.centre.x - SIGHT_CHUNKS, z: self.centre.z - SIGHT_CHUNKS }
    }
}

/// Ground is wet up to this, and above it has water standing on it. It is `SOAKED` in `common.wgsl`.
const SOAKED: u8 = 128;

/// Glow, wetness, dug soil and char.
fn texel(burn: Burn) -> [u8; 4] {
    let char = if burn.used() == 0 { 0 } else { 80 + burn.used() * 25 };
    let glow = [0, if burn.used() > 0 { 95 } else { 30 }, 190, 255][usize::from(burn.heat())];
    match burn.ground() {
        GroundState::Dry => [glow, 0, 0, char],
        GroundState::Wet => [glow / 4, SOAKED, 0, char],
        GroundState::Dug => [0, 0, 255, 0],
        GroundState::Oily => [glow, SOAKED, 0, char.max(120)],
    }
}

/// Adds the soil's water and mud to a texel. Mud still has its fuel, so it must not look dug.
fn muddied([glow, wet, dug, char]: [u8; 4], soil: Wetness) -> [u8; 4] {
    let water = [0, SOAKED, 210, 245][usize::from(soil.water())];
    [glow, wet.max(water).max(SOAKED * u8::from(soil.is_mud())), dug, char]
}

/// The texel of a heat map: a colour from a ramp, with the char still in the last channel.
fn overlaid(overlay: Overlay, burn: Burn, material: &FireMaterial) -> [u8; 4] {
    let left = 1.0 - f32::from(burn.used()) / f32::from(Burn::BURNT_OUT);
    let (heat, blue) = (f32::from(burn.heat()), [60.0, 150.0, 255.0]);
    let (fuel, moisture) = (f32::from(material.fuel), f32::from(material.moisture));
    let (value, color) = match (overlay, burn.ground()) {
        (Overlay::Heat, _) => (heat / 3.0, [255.0, 130.0 + 35.0 * heat, 40.0]),
        (_, GroundState::Dug) => (0.0, [0.0; 3]),
        (Overlay::Fuel, _) => ((fuel * left / 9000.0).sqrt(), [240.0, 240.0, 200.0]),
        (Overlay::Moisture, GroundState::Wet) => (1.0, blue),
        (Overlay::Moisture, _) => (f32::from(burn.0 == 0) * (moisture / 4000.0).sqrt(), blue),
    };
    let [r, g, b] = color.map(|channel| (channel * value.min(1.0)) as u8);
    [r, g, b, texel(burn)[3]]
}

pub fn update(
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    terrain: Res<Terrain>,
    mut map: ResMut<BurnTexture>,
    mut images: ResMut<Assets<Image>>,
    mut patches: ResMut<TexturePatches>,
) -> Result {
    let (burn, centre, overlay) = (&view.frame.burn, view.eye.chunk(), graphics.overlay);
    let is_stale = !map.is_made
        || (map.centre, map.overlay) != (centre, overlay)
        || (overlay.is_some() && terrain.is_changed());
    let soil = &view.frame.soil;
    if !is_stale && map.burn.is(burn) && map.soil.is(soil) {
        return Ok(());
    }
    let burn_before = std::mem::replace(&mut map.burn, burn.clone());
    let soil_before = std::mem::replace(&mut map.soil, soil.clone());
    (map.centre, map.overlay, map.is_made) = (centre, overlay, true);
    if is_stale {
        images.insert(&GROUND_MAP, square_image(SIDE, &vec![[0; 4]; SIDE * SIDE]))?;
    }
    let (corner, materials) = (map.corner(), Materials::default());
    let plain: [_; 256] = std::array::from_fn(|n| texel(Burn(n as u8)));
    for (x, z) in (0..CHUNKS * CHUNKS).map(|n| (n % CHUNKS, n / CHUNKS)) {
        let key = ChunkKey { x: corner.x + x as i64, z: corner.z + z as i64 };
        let patch = |layer: &PatchMap| layer.patch(key).map(Arc::as_ptr);
        let before = if is_stale { [None; 2] } else { [patch(&burn_before), patch(&soil_before)] };
        if [patch(burn), patch(soil)] == before && !(is_stale && overlay.is_some()) {
            continue;
        }
        let overlay =
            overlay.and_then(|overlay| Some((overlay, terrain.0.get(&key)?.chunk.materials())));
        let cells = burn.cells(key).iter().zip(soil.cells(key)).enumerate();
        let texels = cells.map(|(cell, (&burn, &soil))| match &overlay {
            Some((kind, made_of)) => overlaid(*kind, Burn(burn), &materials[made_of[cell]]),
            None => muddied(plain[usize::from(burn)], Wetness(soil)),
        });
        let min = uvec2(x as u32, z as u32) * TILE_SIDE as u32;
        let area = URect { min, max: min + TILE_SIDE as u32 };
        patches.0.push(TexturePatch { image: GROUND_MAP.id(), area, texels: texels.collect() });
    }
    Ok(())
}
