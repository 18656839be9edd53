//! The draws of a chunk, for whichever view wants them.

use std::hash::BuildHasher;
use std::ops::Range;

use bevy::ecs::system::SystemParam;
use bevy::math::Affine3A;
use bevy::platform::collections::HashSet;
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;

use super::chunks::{LoadedChunk, SLOTS, Scenery, grass_metres, metres_to, slot};
use super::plants::{Plant, PlantMeshes};
use crate::position::RenderOrigin;
use crate::view::draws::{Draw, DrawList, Instance, Sight};
use crate::view::materials::GameMaterial;
use crate::view::meshes;
use crate::view::models::{ModelDraws, ShadowId};
use crate::view::{Effect, Graphics, ViewState};
use crate::world::{ChunkKey, corner};

/// A picture fades in over its mesh across this share of their distance.
const FADE: f32 = 0.12;

/// Where pictures take the place of meshes in this frame.
#[derive(Resource, Default)]
pub struct StandIns {
    /// Nothing but the ground of these is drawn.
    pub woods: HashSet<ChunkKey>,
    /// A plant is a picture beyond a least distance, and beyond so many times its height.
    pub trees: Option<(f32, f32)>,
}

impl StandIns {
    /// From 0 for a plant that is only a mesh, to 1 for one that is only a picture.
    pub fn picture_share(&self, plant: &Plant, metres: f32) -> f32 {
        let start =
            self.trees.map_or(f32::MAX, |(least, heights)| least.max(heights * plant.size.y));
        ((metres / start - 1.0) / FADE).clamp(0.0, 1.0)
    }
}

#[derive(Resource)]
pub struct GroundGrid(Handle<Mesh>, [Range<u32>; 3]);

impl FromWorld for GroundGrid {
    fn from_world(world: &mut World) -> Self {
        let (mesh, levels) = meshes::grid();
        Self(world.add_asset(mesh), levels)
    }
}

/// The distances over which the ground's first level slides into its second, and that into its third.
///
/// The second slide starts a chunk's diagonal after the first ends, so neighbours always meet.
pub fn ground_slides(graphics: &Graphics, view: &ViewState) -> Vec4 {
    match graphics.has(Effect::MeshDetail) {
        // From the air the ground is seen face on, and a far road would be a blur.
        true if !view.is_first_person => vec4(110.0, 140.0, 188.0, 220.0),
        true => graphics.either(vec4(18.0, 36.0, 84.0, 110.0), vec4(40.0, 64.0, 112.0, 150.0)),
        false => vec4(1e4, 2e4, 3e4, 4e4),
    }
}

#[derive(SystemParam)]
pub struct ChunkDraws<'w, 's> {
    pub view: Res<'w, ViewState>,
    pub scenery: Res<'w, Scenery>,
    pub origin: Res<'w, RenderOrigin>,
    pub models: ModelDraws<'w, 's>,
    pub plants: Res<'w, PlantMeshes>,
    grid: Res<'w, GroundGrid>,
    graphics: Res<'w, Graphics>,
}

impl ChunkDraws<'_, '_> {
    /// In render space.
    pub fn corner(&self, key: ChunkKey) -> Vec3 {
        self.origin.to_render(self.view.place(corner(key)))
    }

    fn instance(&self, key: ChunkKey, loaded: &LoadedChunk, level: usize) -> Instance {
        let mut instance = Instance::new(
            Affine3A::from_translation(self.corner(key) + Vec3::Y * loaded.tile.base),
            ShadowId::GROUND.0,
        );
        instance.tag = (slot(key).y * SLOTS + slot(key).x) as f32;
        // It may have slid into the next level, and a shadow map may hold the second.
        instance.error = loaded.tile.errors[(level + 1).min(2)].max(loaded.tile.errors[1]);
        instance
    }

    /// At a level of detail from 0, the finest, to 2.
    pub fn ground(&self, key: ChunkKey, loaded: &LoadedChunk, level: usize) -> Draw {
        let (GroundGrid(mesh, levels), instance) = (&*self.grid, self.instance(key, loaded, level));
        let draw = Draw::new(GameMaterial::Ground, mesh, levels[level].clone(), instance);
        Draw { batch: level as u8, ..draw }
    }

    /// At the level and with the material that the eye's distance and the fire call for.
    pub fn ground_for_eye(&self, key: ChunkKey, loaded: &LoadedChunk) -> Draw {
        // A little late, so that rounding cannot change a level before its slide is over.
        let (metres, slides) = (
            metres_to(key, self.view.eye.position) - 0.1,
            ground_slides(&self.graphics, &self.view),
        );
        let level = usize::from(metres > slides.y) + usize::from(metres > slides.w);
        let is_burnt = self.graphics.overlay.is_some()
            || self.view.frame.burn.patch(key).or(self.view.frame.soil.patch(key)).is_some();
        let material = if is_burnt { GameMaterial::BurntGround } else { GameMaterial::Ground };
        Draw { material, ..self.ground(key, loaded, level) }
    }

    /// None if it is all past the edge of the grass.
    pub fn grass(&self, key: ChunkKey, loaded: &LoadedChunk) -> Option<Draw> {
        let is_near = metres_to(key, self.view.eye.position) < grass_metres(&self.graphics);
        let grass = loaded.grass.as_ref().filter(|_| is_near)?;
        let place = Affine3A::from_translation(self.corner(key));
        let instance = Instance::new(place, ShadowId::GRASS.0);
        Some(Draw::sliding(GameMaterial::Grass, grass, instance, (0.0, 1.0)))
    }

    /// It changes whenever what stands on a chunk does.
    pub fn signature(&self, key: ChunkKey, loaded: &LoadedChunk) -> u64 {
        let meshes = loaded.models.iter().map(|entity| self.models.mesh(*entity));
        let meshes = meshes.fold(0, |hash, mesh| FixedHasher.hash_one((hash, mesh)));
        FixedHasher.hash_one((
            loaded.ground,
            meshes,
            loaded.plants.len(),
            self.view.frame.burn.patch(key),
        ))
    }
}

pub(super) fn draw_scenery(
    chunks: ChunkDraws,
    sight: Res<Sight>,
    stand_ins: Res<StandIns>,
    mut list: ResMut<DrawList>,
) {
    let draws = &mut list.eye.draws;
    for (key, loaded) in chunks.scenery.in_sight() {
        if sight.seen.contains(&loaded.ground) {
            let mut bounds = loaded.tile.bounds();
            bounds.center.y -= loaded.tile.base;
            draws.extend(sight.trim(chunks.ground_for_eye(key, loaded), bounds));
            draws.extend(chunks.grass(key, loaded));
        }
        if stand_ins.woods.contains(&key) {
            continue;
        }
        draws.extend(loaded.models.iter().flat_map(|entity| chunks.models.seen(*entity, &sight)));
        let corner = chunks.corner(key);
        for plant in loaded.plants.iter().take_while(|_| sight.seen.contains(&loaded.growth)) {
            let (middle, radius) = (corner + plant.middle(), plant.radius());
            let metres = middle.distance(sight.eye);
            if stand_ins.picture_share(plant, metres) < 1.0 && sight.reaches(middle, radius) {
                draws.push(chunks.plants.draw(plant, corner, sight.tolerance(metres - radius)));
            }
        }
    }
}
