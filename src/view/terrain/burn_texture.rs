//! The state of the ground around the camera as a texture, with a texel for each square metre. Its channels
//! are glow, wetness, dug soil and char. The ground is painted from it, and buildings and plants char by
//! it. Only the chunks that have changed since the last frame are converted.

use std::sync::Arc;

use bevy::prelude::*;

use super::chunks::Terrain;
use crate::fire::{FireMaterial, Materials, TILE_SIDE};
use crate::frame::{Burn, BurnMap, GroundState, PatchMap, SoilMap, Wetness};
use crate::render::{GROUND_MAP, square_image};
use crate::view::scene::{Graphics, Overlay, ViewState};
use crate::world::{ChunkKey, SIGHT_CHUNKS};

const CHUNKS: usize = 2 * SIGHT_CHUNKS as usize;
const SIDE: usize = CHUNKS * TILE_SIDE;

#[derive(Resource, Default)]
pub struct BurnTexture {
    texels: Vec<[u8; 4]>,
    /// What the texels were made from.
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

/// Glow, wetness, dug soil and char.
fn texel(burn: Burn) -> [u8; 4] {
    let char = if burn.used() == 0 { 0 } else { 80 + burn.used() * 25 };
    let glow = [0, if burn.used() > 0 { 95 } else { 30 }, 190, 255][usize::from(burn.heat())];
    match burn.ground() {
        GroundState::Dry => [glow, 0, 0, char],
        GroundState::Wet => [glow / 4, 255, 0, char],
        GroundState::Dug => [0, 0, 255, 0],
        GroundState::Oily => [glow, 200, 0, char.max(120)],
    }
}

/// Adds the soil's water and mud to a texel. Mud still has its fuel, so it must not look dug.
fn muddied([glow, wet, dug, char]: [u8; 4], soil: Wetness) -> [u8; 4] {
    match (soil.is_mud(), soil.water()) {
        (true, _) => [glow, 255, dug, char.max(45)],
        (false, 0) => [glow, wet, dug, char],
        (false, _) => [glow, wet.max(200), dug, char],
    }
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
) -> Result {
    let (burn, centre, overlay) = (&view.frame.burn, view.eye.chunk(), graphics.overlay);
    let is_stale = map.texels.is_empty()
        || (map.centre, map.overlay) != (centre, overlay)
        || (overlay.is_some() && terrain.is_changed());
    let soil = &view.frame.soil;
    if !is_stale && map.burn.is(burn) && map.soil.is(soil) {
        return Ok(());
    }
    let burn_before = std::mem::replace(&mut map.burn, burn.clone());
    let soil_before = std::mem::replace(&mut map.soil, soil.clone());
    (map.centre, map.overlay) = (centre, overlay);
    map.texels.resize(SIDE * SIDE, [0; 4]);
    let (corner, materials) = (map.corner(), Materials::default());
    let plain: [_; 256] = std::array::from_fn(|n| texel(Burn(n as u8)));
    let mut has_changed = false;
    for (x, z) in (0..CHUNKS * CHUNKS).map(|n| (n % CHUNKS, n / CHUNKS)) {
        let key = ChunkKey { x: corner.x + x as i64, z: corner.z + z as i64 };
        let patch = |layer: &PatchMap| layer.patch(key).map(Arc::as_ptr);
        if !is_stale && patch(burn) == patch(&burn_before) && patch(soil) == patch(&soil_before) {
            continue;
        }
        has_changed = true;
        let overlay =
            overlay.and_then(|overlay| Some((overlay, terrain.0.get(&key)?.chunk.materials())));
        for (cell, (&burn, &soil)) in burn.cells(key).iter().zip(soil.cells(key)).enumerate() {
            let (row, column) =
                (z * TILE_SIDE + cell / TILE_SIDE, x * TILE_SIDE + cell % TILE_SIDE);
            map.texels[row * SIDE + column] = match &overlay {
                Some((kind, made_of)) => overlaid(*kind, Burn(burn), &materials[made_of[cell]]),
                None => muddied(plain[usize::from(burn)], Wetness(soil)),
            };
        }
    }
    if has_changed {
        images.insert(&GROUND_MAP, square_image(SIDE, &map.texels))?;
    }
    Ok(())
}
