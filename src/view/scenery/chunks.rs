use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::camera::primitives::Aabb;
use bevy::prelude::*;

use super::plants::{Plant, thing_id};
use crate::frame::ActorKind;
use crate::lighting::ShLit;
use crate::position::WorldPosition;
use crate::view::draws::{Cullable, SlidingMesh};
use crate::view::meshes::{GroundTile, Model, roof_height};
use crate::view::models::ModelInstance;
use crate::view::{Graphics, ViewState, visible_if};
use crate::world::{CHUNK_METRES, Chunk, ChunkKey, SIGHT_CHUNKS, Thing, ThingKind};
use crate::world::{chunk_at, corner};

/// A chunk is drawn when any of it is this near.
const SIGHT_METRES: f32 = (SIGHT_CHUNKS as f32 - 0.6) * CHUNK_METRES;
/// No more chunks than this are in sight along either axis.
pub const SLOTS: u32 = 2 * SIGHT_CHUNKS as u32;
/// Grass stands this far out of the ground, and no roof or chimney further out of its house.
const OVERHANG_METRES: f32 = 1.2;

struct House {
    thing: Thing,
    /// Standing, and ruined.
    models: [Model; 2],
    walls: Entity,
    trim: Vec<Entity>,
}

pub struct LoadedChunk {
    pub chunk: Arc<Chunk>,
    pub tile: GroundTile,
    pub grass: Option<SlidingMesh>,
    pub plants: Vec<Plant>,
    /// These two are only boxes to cull: round the ground with its grass, and round the plants.
    pub ground: Entity,
    pub growth: Entity,
    /// All else that stands on it.
    pub models: Vec<Entity>,
    /// Round those and the plants, from the chunk's corner.
    pub standing: Option<Aabb>,
    houses: Vec<House>,
    fences: Vec<(Thing, Entity)>,
    /// Where its trees and fences have been felled, from its corner.
    stumps: Vec<Vec2>,
    pub is_in_sight: bool,
}

/// It is marked as changed when a chunk arrives, leaves, or passes in or out of sight.
#[derive(Resource, Default)]
pub struct Scenery(pub BTreeMap<ChunkKey, LoadedChunk>);

/// The level distance from `eye` to the nearest point of a chunk.
pub fn metres_to(key: ChunkKey, eye: WorldPosition) -> f32 {
    let within = (eye - corner(key)).as_vec3().xz();
    within.distance(within.clamp(Vec2::ZERO, Vec2::splat(CHUNK_METRES)))
}

/// How far from the eye grass stands.
pub fn grass_metres(graphics: &Graphics) -> f32 {
    graphics.either(48.0, 84.0)
}

/// The level to stream at this distance, if it is in sight. The second has the grass.
pub fn scenery_level(graphics: &Graphics, metres: f32) -> Option<u8> {
    (metres < SIGHT_METRES).then_some((metres < grass_metres(graphics)).into())
}

/// A chunk's place in an atlas of [`SLOTS`] a side. No two that are in sight have the same one.
pub fn slot(key: ChunkKey) -> UVec2 {
    [key.x, key.z].map(|n| n.rem_euclid(SLOTS.into()) as u32).into()
}

fn enclosing(boxes: impl Iterator<Item = Aabb>) -> Option<Aabb> {
    Aabb::enclosing(boxes.flat_map(|bounds| [bounds.min(), bounds.max()].map(Vec3::from)))
}

impl Scenery {
    pub fn in_sight(&self) -> impl Iterator<Item = (ChunkKey, &LoadedChunk)> {
        self.0.iter().filter(|(_, loaded)| loaded.is_in_sight).map(|(key, loaded)| (*key, loaded))
    }

    /// The chunk under `position` if it is in sight, and the metres from its corner.
    pub fn under(&self, position: WorldPosition) -> Option<(&LoadedChunk, Vec3)> {
        let key = chunk_at(position);
        let loaded = self.0.get(&key).filter(|loaded| loaded.is_in_sight)?;
        Some((loaded, (position - corner(key)).as_vec3()))
    }
}

impl LoadedChunk {
    pub fn spawn(
        commands: &mut Commands,
        (key, least): (ChunkKey, WorldPosition),
        chunk: Arc<Chunk>,
        tile: GroundTile,
    ) -> Self {
        let at = |offset: Vec3| (least + offset, Visibility::Hidden);
        let (plants, mut models, mut houses) = (Plant::all(key, &chunk), Vec::new(), Vec::new());
        let (mut fences, stumps) = (Vec::new(), Vec::new());
        let mut boxes: Vec<Aabb> = plants.iter().map(Plant::bounds).collect();
        let [ground, growth] = [(); 2].map(|()| commands.spawn(at(Vec3::ZERO)).id());
        let [min, max] = [tile.bounds().min(), tile.bounds().max()].map(Vec3::from);
        let bounds = Aabb::from_min_max(min - OVERHANG_METRES / 2.0, max + OVERHANG_METRES);
        commands.entity(ground).insert((Cullable, bounds));
        if let Some(bounds) = enclosing(boxes.iter().copied()) {
            commands.entity(growth).insert((Cullable, bounds));
        }
        for (&thing, model) in
            chunk.things.iter().filter_map(|thing| Some((thing, Model::standing(thing)?)))
        {
            let (foot, id) = (chunk.foot(&thing), thing_id(key, &thing));
            let transform =
                Transform::from_rotation(thing.rotation()).with_scale(model.scale(&thing));
            let mut part = |model| {
                let mut entity = commands.spawn((at(foot), transform, id, ModelInstance(model)));
                *models.push_mut(entity.insert_if(ShLit::new(1.5), || model == Model::Well).id())
            };
            let (walls, trim) = (part(model), Model::trim(&thing).map(&mut part).collect());
            fences.extend((thing.kind == ThingKind::Fence).then_some((thing, walls)));
            houses.extend(model.counterpart().map(|ruin| House {
                thing,
                models: [model, ruin],
                walls,
                trim,
            }));
            let top =
                roof_height(&thing, Vec2::ZERO) * if model == Model::Well { 2.2 } else { 1.0 };
            let reach = thing.reach(thing.metres().xz() / 2.0);
            let overhang = OVERHANG_METRES * transform.scale.max_element().max(1.0);
            let [min, max] =
                [vec3(-reach.x, 0.0, -reach.y) - overhang, vec3(reach.x, top, reach.y) + overhang];
            boxes.push(Aabb::from_min_max(foot + min, foot + max));
        }
        let (standing, grass, is_in_sight) = (enclosing(boxes.into_iter()), None, false);
        Self {
            chunk,
            tile,
            grass,
            plants,
            ground,
            growth,
            models,
            standing,
            houses,
            fences,
            stumps,
            is_in_sight,
        }
    }

    fn entities(&self) -> impl Iterator<Item = Entity> {
        self.models.iter().copied().chain([self.ground, self.growth])
    }

    pub fn despawn(self, commands: &mut Commands) {
        self.entities().for_each(|entity| commands.entity(entity).despawn());
    }
}

pub(super) fn follow_sight(
    mut commands: Commands,
    view: Res<ViewState>,
    mut scenery: ResMut<Scenery>,
) {
    let mut has_changed = false;
    for (key, loaded) in &mut scenery.bypass_change_detection().0 {
        let is_in_sight = metres_to(*key, view.eye.position) < SIGHT_METRES;
        if loaded.is_in_sight != is_in_sight {
            (loaded.is_in_sight, has_changed) = (is_in_sight, true);
            loaded
                .entities()
                .for_each(|id| _ = commands.entity(id).insert(visible_if(is_in_sight)));
        }
    }
    if has_changed {
        scenery.set_changed();
    }
}

pub(super) fn hide_felled(
    view: Res<ViewState>,
    mut scenery: ResMut<Scenery>,
    mut shown: Query<&mut Visibility>,
) {
    let all: Vec<WorldPosition> = view
        .frame
        .actors
        .iter()
        .filter(|actor| actor.kind == ActorKind::Stump)
        .map(|stump| stump.position)
        .collect();
    for (key, loaded) in &mut scenery.bypass_change_detection().0 {
        let own = all.iter().filter(|stump| chunk_at(**stump) == *key);
        let stumps: Vec<Vec2> = own.map(|stump| (*stump - corner(*key)).as_vec3().xz()).collect();
        let stands = |at: Vec2| stumps.iter().all(|stump| stump.distance(at) > 0.01);
        for (fence, entity) in &loaded.fences {
            shown.get_mut(*entity).into_iter().for_each(|mut shown| {
                _ = shown.set_if_neq(visible_if(loaded.is_in_sight && stands(fence.centre())))
            });
        }
        if stumps != loaded.stumps {
            loaded.plants = Plant::all(*key, &loaded.chunk);
            loaded.plants.retain(|plant| stands(plant.foot.xz()));
            loaded.stumps = stumps;
        }
    }
}

pub(super) fn ruin_houses(
    view: Res<ViewState>,
    scenery: Res<Scenery>,
    mut parts: Query<(&mut ModelInstance, &mut Visibility)>,
) {
    for (key, loaded) in scenery.in_sight() {
        for House { thing, models, walls, trim } in &loaded.houses {
            let is_standing = view.frame.burn.is_standing(key, thing);
            if let Ok((mut instance, _)) = parts.get_mut(*walls) {
                instance.set_if_neq(ModelInstance(models[usize::from(!is_standing)]));
            }
            let mut trim = parts.iter_many_mut(trim);
            while let Some((_, mut visibility)) = trim.fetch_next() {
                visibility.set_if_neq(visible_if(is_standing));
            }
        }
    }
}
