//! Adds the ground to the draw list, for the main camera or any other.
//!
//! The ground has three levels of detail. Each one morphs into the next over a range of distance, and
//! has finished doing so wherever it meets a coarser chunk. So nothing pops, and there are no cracks.

use std::ops::Range;

use bevy::ecs::system::SystemParam;
use bevy::math::Affine3A;
use bevy::prelude::*;
use strum::VariantArray;

use super::burn_texture::BurnTexture;
use super::chunks::{LoadedChunk, Terrain, atlas_tag, metres_to};
use super::cover_map::{CoverMap, Detail};
use super::detail_textures;
use super::tile::grid_mesh;
use crate::position::RenderOrigin;
use crate::render::{CameraCulling, Draw, DrawList, Instance};
use crate::view::scene::{Effect, Globals, Graphics, ShadowId, ViewState, materials, palette};
use crate::world::{ChunkKey, Cover, corner};

/// The grid that every chunk shares, and the indices of each level of detail in it.
#[derive(Resource)]
pub struct GroundGrid(Handle<Mesh>, [Range<u32>; 3]);

impl FromWorld for GroundGrid {
    fn from_world(world: &mut World) -> Self {
        let (mesh, levels) = grid_mesh();
        Self(world.add_asset(mesh), levels)
    }
}

#[derive(SystemParam)]
pub struct TerrainDraws<'w> {
    pub view: Res<'w, ViewState>,
    pub terrain: Res<'w, Terrain>,
    pub origin: Res<'w, RenderOrigin>,
    pub graphics: Res<'w, Graphics>,
    grid: Res<'w, GroundGrid>,
    covers: Res<'w, CoverMap>,
}

impl TerrainDraws<'_> {
    /// A chunk's corner, in render space.
    pub fn corner(&self, key: ChunkKey) -> Vec3 {
        self.view.to_render(&self.origin, corner(key))
    }

    /// The distances at which the first level starts and ends morphing into the second, and then the
    /// second into the third. The second morph starts a chunk's diagonal after the first one ends.
    fn morph_metres(&self) -> Vec4 {
        let graphics = &self.graphics;
        match graphics.has(Effect::MeshDetail) {
            true => graphics.either(vec4(18.0, 36.0, 84.0, 110.0), vec4(40.0, 64.0, 112.0, 150.0)),
            false => vec4(1e4, 2e4, 3e4, 4e4),
        }
    }

    /// A chunk's ground at a level of detail from 0, the finest, to 2.
    pub fn ground(&self, key: ChunkKey, loaded: &LoadedChunk, level: usize) -> Draw {
        let place = Affine3A::from_translation(self.corner(key) + Vec3::Y * loaded.tile.base);
        let mut instance = Instance::new(place, ShadowId::GROUND.0);
        instance.tag = atlas_tag(key);
        // It may have morphed into the next level, and a shadow map may hold the second.
        instance.error = loaded.tile.errors[(level + 1).min(2)].max(loaded.tile.errors[1]);
        let GroundGrid(mesh, levels) = &*self.grid;
        let draw = Draw::new(&materials::GROUND, mesh, levels[level].clone(), instance);
        Draw { batch: level as u8, ..draw }
    }

    /// A chunk's ground at the level that its distance calls for. It has the cheapest material that can
    /// show all that is there.
    pub fn ground_for_eye(&self, key: ChunkKey, loaded: &LoadedChunk) -> Draw {
        // The level changes a little late, so that rounding cannot change it before its morph is over.
        let metres = metres_to(key, self.view.eye.position) - 0.1;
        let morphs = self.morph_metres();
        let level = usize::from(metres > morphs.y) + usize::from(metres > morphs.w);
        let is_burnt = self.graphics.overlay.is_some()
            || self.view.frame.burn.patch(key).or(self.view.frame.soil.patch(key)).is_some();
        let material = match self.covers.detail(key) {
            Detail::Wild if !is_burnt => &materials::WILD_GROUND,
            Detail::Bordered if !is_burnt => &materials::GROUND,
            _ => &materials::BURNT_GROUND,
        };
        Draw { material, ..self.ground(key, loaded, level) }
    }
}

pub fn write_globals(draws: TerrainDraws, burn: Res<BurnTexture>, mut globals: ResMut<Globals>) {
    globals.map_corner = draws.corner(burn.corner()).xz();
    globals.map_scale = BurnTexture::METRES.recip();
    globals.layer_scale = detail_textures::REPEAT_METRES.recip();
    globals.ground_morphs = draws.morph_metres();
    let color = |cover: usize| palette::linear(Cover::VARIANTS[cover].color()).extend(0.0);
    globals.cover_colors = std::array::from_fn(color);
}

pub fn draw(draws: TerrainDraws, culling: Res<CameraCulling>, mut list: ResMut<DrawList>) {
    for (key, loaded) in draws.terrain.in_range() {
        if culling.visible.contains(&loaded.ground) {
            let mut bounds = loaded.tile.bounds();
            bounds.center.y -= loaded.tile.base;
            let ground = culling.scissor_to_box(draws.ground_for_eye(key, loaded), bounds);
            list.eye.draws.extend(ground);
        }
    }
}
