//! Asks streaming for the mips that the textures of a level's own models need.

use std::sync::Arc;

use bevy::camera::primitives::Aabb;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::source::{GameSource, StreamKey};
use crate::frame::Switch;
use crate::render::{CameraCulling, GameCamera};
use crate::streaming::{MipView, Streamer, TexelDensity, Want};
use crate::view::scene::{Graphics, Model, ModelInstance, ViewState};
use crate::view::scenery::{Structure, surfaces};
use crate::world::ChunkStore;

/// A texture is first asked for at 32 texels a side, and urgently, so that no model waits long in white.
const FIRST_LOOK: (u8, f32) = (5, 12.0);
/// An opaque surface that is hidden or out of view has this many mips fewer, and this share of the priority.
const UNSEEN: (u8, f32) = (3, 0.1);

/// Each surface's density, and the level that they were measured in.
#[derive(Default)]
pub struct Densities(Arc<ChunkStore>, HashMap<Structure, Option<(TexelDensity, f32)>>);

pub fn request_textures(
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    culling: Res<CameraCulling>,
    camera: Single<&Camera, With<GameCamera>>,
    surfaces: Query<(
        Entity,
        &ModelInstance<Structure>,
        &GlobalTransform,
        &Aabb,
        &InheritedVisibility,
    )>,
    mut streamer: ResMut<Streamer<GameSource>>,
    mut densities: Local<Densities>,
) {
    if !Arc::ptr_eq(&densities.0, &view.store) {
        *densities = Densities(Arc::clone(&view.store), default());
    }
    let height = camera.physical_viewport_size().map_or(1.0, |size| size.y as f32);
    let mip_view = MipView::new(height, graphics.field_of_view_degrees.to_radians());
    for (entity, &ModelInstance(surface), transform, bounds, is_shown) in &surfaces {
        let Some(texture) = surface.texture().filter(|_| is_shown.get()) else { continue };
        let measure = || {
            let (model, own, thing) = surface.source(&view.store.blueprint().models)?;
            Some((
                surfaces::texel_density(model, own),
                (thing.metres() / model.metres).max_element(),
            ))
        };
        let Some((density, stretch)) = *densities.1.entry(surface).or_insert_with(measure) else {
            continue;
        };
        // The distance is in the model's own units, as its density is.
        let eye = transform.affine().inverse().transform_point3a(culling.eye.into());
        let metres = eye.clamp(bounds.min(), bounds.max()).distance(eye);
        let key = StreamKey::ModelTexture(texture);
        // A surface whose every vertex is on one texel, as with a palette, needs that very texel.
        let is_palette = density == TexelDensity::repeating_every(0.0);
        let level = if is_palette { u8::MAX } else { mip_view.level(density, metres / stretch) };
        // A cut-out's shadow may be seen when it is not.
        let is_seen = culling.visible.contains(&entity) || texture.alpha_cutoff > 0;
        let (fewer, share) = if is_seen { (0, 1.0) } else { UNSEEN };
        let (level, priority) = match streamer.level(&key) {
            _ if !view.switches.is_on(Switch::Streaming) => (u8::MAX, 1.0),
            None => FIRST_LOOK,
            Some(_) => {
                (level.saturating_sub(fewer).max(FIRST_LOOK.0), share * 30.0 / (metres + 12.0))
            }
        };
        streamer.prod(&key, Want::new(priority, level));
    }
}
