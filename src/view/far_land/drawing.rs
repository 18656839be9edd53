//! Keeps the far tiles' textures up to date with the fire, and adds their ground and plants to the draw list.

use std::sync::Arc;

use bevy::camera::primitives::Aabb;
use bevy::math::Affine3A;
use bevy::prelude::*;

use super::burn::{differs, paint};
use super::key::TEXELS;
use super::mesh::STRIDES;
use super::selection::{FarLand, Sight};
use crate::position::RenderOrigin;
use crate::render::{CameraCulling, Draw, DrawList, Instance, TexturePatch, TexturePatches};
use crate::view::scene::{Globals, Graphics, ShadowId, ViewState, materials};
use crate::view::terrain::ChunkRange;

/// The tiles whose fire is furthest out of date are painted first, and a new tile is painted at once.
const REPAINTED_PER_FRAME: usize = 2;

pub fn write_globals(view: Res<ViewState>, range: Res<ChunkRange>, mut globals: ResMut<Globals>) {
    let Sight { clearness, aloft, metres } = Sight::new(&view, *range);
    globals.horizon_metres = metres;
    globals.chunk_metres = range.metres;
    globals.clear_air = vec4(clearness, aloft, 0.0, 0.0);
}

pub fn repaint(
    view: Res<ViewState>,
    mut land: ResMut<FarLand>,
    mut patches: ResMut<TexturePatches>,
    mut list: ResMut<DrawList>,
) {
    let frame = &view.frame;
    let age = |painted: &Option<Arc<_>>, key| match painted {
        Some(old) => differs(key, old, frame).then_some(old.tick.abs_diff(frame.tick)),
        None => Some(u64::MAX),
    };
    let stale = land.drawn().filter_map(|(key, _, loaded)| Some((age(&loaded.painted, key)?, key)));
    let mut stale = Vec::from_iter(stale);
    stale.sort_by(|a, b| b.cmp(a));
    list.is_catching_up |= !stale.is_empty();
    for (n, (age, key)) in stale.into_iter().enumerate() {
        let is_due = n < REPAINTED_PER_FRAME || age == u64::MAX;
        let Some(loaded) = land.tiles.get_mut(&key).filter(|_| is_due) else { break };
        let painted = paint(key, &loaded.tile, frame, view.store.blueprint());
        let area = URect { min: UVec2::ZERO, max: UVec2::splat(TEXELS as u32) };
        patches.0.push(TexturePatch { image: loaded.texture.id(), area, texels: painted.texels });
        (loaded.flames, loaded.painted) = (painted.flames, Some(Arc::clone(frame)));
    }
}

pub fn draw(
    view: Res<ViewState>,
    origin: Res<RenderOrigin>,
    graphics: Res<Graphics>,
    culling: Res<CameraCulling>,
    land: Res<FarLand>,
    mut list: ResMut<DrawList>,
) {
    let widest_quad_pixels = graphics.either(44.0, 26.0);
    for (key, metres, loaded) in land.drawn() {
        let corner = Affine3A::from_translation(view.to_render(&origin, key.corner()));
        let mut instance = Instance::new(corner, ShadowId::GROUND.0);
        instance.tag = key.metres() as f32;
        let pixels = loaded.tile.heights.quad_metres * culling.focal_pixels / metres;
        let is_fine_enough = |stride: &u32| pixels * *stride as f32 <= widest_quad_pixels;
        let level = STRIDES.iter().rposition(is_fine_enough).unwrap_or(0);
        let (parts, [low, high]) = (&loaded.tile.parts, loaded.height_range);
        let side = key.metres() as f32;
        let bounds = Aabb::from_min_max(vec3(0.0, low - side, 0.0), vec3(side, high, side));
        let draw = |material, indices| Draw {
            texture: Some(loaded.texture.id()),
            ..Draw::new(material, &loaded.mesh, indices, instance)
        };
        let ground = draw(&materials::FAR_GROUND, parts.ground[level].clone());
        list.eye.draws.extend(culling.scissor_to_box(ground, bounds));
        let bounds = Aabb { half_extents: bounds.half_extents + 32.0, ..bounds };
        let plants = draw(&materials::FAR_PLANTS, parts.plants.clone());
        list.eye.draws.extend(culling.scissor_to_box(plants, bounds));
    }
}
