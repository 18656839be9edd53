//! Spawns the scenery of each chunk that comes into range, and keeps it in step with the frame.

use std::collections::BTreeMap;

use bevy::camera::primitives::Aabb;
use bevy::prelude::*;

use super::houses::roof_height;
use super::plants::{Plant, shadow_id};
use super::structure::Structure;
use crate::frame::ActorKind;
use crate::lighting::ShLit;
use crate::position::WorldPosition;
use crate::render::Cullable;
use crate::view::scene::{ModelInstance, ViewState, visible_if};
use crate::view::terrain::{LoadedChunk, Terrain};
use crate::world::models::Models;
use crate::world::{ChunkKey, Thing, ThingKind, chunk_at, corner};

/// No roof or chimney stands further than this out of its house.
const OVERHANG_METRES: f32 = 1.2;

struct Building {
    thing: Thing,
    standing: Structure,
    ruin: Structure,
    walls: Entity,
    /// All else that goes when it falls: a house's trim, or a model's surfaces.
    trim: Vec<Entity>,
}

pub struct ChunkScenery {
    /// The terrain's entity for the chunk that this was made from.
    pub ground: Entity,
    pub plants: Vec<Plant>,
    /// It is only a box round the plants, to be culled.
    pub plant_box: Entity,
    /// The entities of all else that stands on it.
    pub structures: Vec<Entity>,
    /// The box round the structures and the plants, from the chunk's corner.
    pub bounds: Option<Aabb>,
    buildings: Vec<Building>,
    fences: Vec<(Thing, Entity)>,
    /// Where its trees and fences have been felled, from its corner.
    stumps: Vec<Vec2>,
}

/// From `ViewSystems::Place` on, it has exactly the chunks of the terrain that are in range.
#[derive(Resource, Default)]
pub struct Scenery(pub BTreeMap<ChunkKey, ChunkScenery>);

fn enclosing(boxes: &[Aabb]) -> Option<Aabb> {
    Aabb::enclosing(boxes.iter().flat_map(|bounds| [bounds.min(), bounds.max()].map(Vec3::from)))
}

/// A box that holds a structure, from its foot.
fn structure_bounds(structure: Structure, thing: &Thing) -> [Vec3; 2] {
    // A well's roof stands far above its wall.
    let top = roof_height(thing, Vec2::ZERO) * if structure == Structure::Well { 2.2 } else { 1.0 };
    let reach = thing.reach(thing.metres().xz() / 2.0);
    let overhang = OVERHANG_METRES * structure.scale(thing).max_element().max(1.0);
    [vec3(-reach.x, 0.0, -reach.y) - overhang, vec3(reach.x, top, reach.y) + overhang]
}

impl ChunkScenery {
    /// `place` is the absolute position of the chunk's corner.
    fn spawn(
        commands: &mut Commands,
        key: ChunkKey,
        place: WorldPosition,
        loaded: &LoadedChunk,
        models: &Models,
    ) -> Self {
        let (plants, plant_box) = (Plant::all(key, &loaded.chunk), commands.spawn(place).id());
        let mut boxes: Vec<Aabb> = plants.iter().map(Plant::bounds).collect();
        if let Some(bounds) = enclosing(&boxes) {
            commands.entity(plant_box).insert((Cullable, bounds));
        }
        let (mut structures, mut buildings, mut fences) = (Vec::new(), Vec::new(), Vec::new());
        for &thing in &loaded.chunk.things {
            let Some(standing) = Structure::standing(&thing) else { continue };
            let (foot, id) = (loaded.chunk.foot(&thing), shadow_id(key, &thing));
            let transform =
                Transform::from_rotation(thing.rotation()).with_scale(standing.scale(&thing));
            let mut spawn = |part| {
                let mut entity = commands.spawn((place + foot, transform, id, ModelInstance(part)));
                *structures
                    .push_mut(entity.insert_if(ShLit::new(1.5), || part == Structure::Well).id())
            };
            let parts = Structure::trim(&thing).chain(Structure::surfaces(&thing, models));
            let (walls, trim) = (spawn(standing), parts.map(&mut spawn).collect());
            fences.extend((thing.kind == ThingKind::Fence).then_some((thing, walls)));
            let building = |ruin| Building { thing, standing, ruin, walls, trim };
            buildings.extend(standing.counterpart().map(building));
            let [min, max] = structure_bounds(standing, &thing);
            boxes.push(Aabb::from_min_max(foot + min, foot + max));
        }
        let (ground, bounds, stumps) = (loaded.ground, enclosing(&boxes), Vec::new());
        Self { ground, plants, plant_box, structures, bounds, buildings, fences, stumps }
    }
}

pub fn follow_terrain(
    mut commands: Commands,
    view: Res<ViewState>,
    terrain: Res<Terrain>,
    mut scenery: ResMut<Scenery>,
) {
    let is_gone = |key: &ChunkKey, own: &mut ChunkScenery| {
        terrain.get(*key).is_none_or(|loaded| loaded.ground != own.ground)
    };
    for (_, gone) in scenery.0.extract_if(.., is_gone) {
        for entity in gone.structures.into_iter().chain([gone.plant_box]) {
            commands.entity(entity).despawn();
        }
    }
    for (key, loaded) in terrain.in_range() {
        let (place, models) = (view.place(corner(key)), &view.store.blueprint().models);
        let spawn = || ChunkScenery::spawn(&mut commands, key, place, loaded, models);
        scenery.0.entry(key).or_insert_with(spawn);
    }
}

/// A felled tree or fence is an actor from then on, and the frame marks its place with a stump.
pub fn hide_felled(
    view: Res<ViewState>,
    terrain: Res<Terrain>,
    mut scenery: ResMut<Scenery>,
    mut visibilities: Query<&mut Visibility>,
) {
    let all = view.frame.actors.iter().filter(|actor| actor.kind == ActorKind::Stump);
    let all: Vec<WorldPosition> = all.map(|stump| stump.position).collect();
    for (key, own) in &mut scenery.0 {
        let here = all.iter().filter(|stump| chunk_at(**stump) == *key);
        let stumps: Vec<Vec2> = here.map(|stump| (*stump - corner(*key)).as_vec3().xz()).collect();
        if stumps == own.stumps {
            continue;
        }
        let stands = |at: Vec2| stumps.iter().all(|stump| stump.distance(at) > 0.01);
        for (fence, entity) in &own.fences {
            if let Ok(mut visibility) = visibilities.get_mut(*entity) {
                *visibility = visible_if(stands(fence.centre()));
            }
        }
        own.plants = Plant::all(*key, &terrain.0[key].chunk);
        own.plants.retain(|plant| stands(plant.foot.xz()));
        own.stumps = stumps;
    }
}

pub fn ruin_houses(
    view: Res<ViewState>,
    scenery: Res<Scenery>,
    mut parts: Query<(&mut ModelInstance<Structure>, &mut Visibility)>,
) {
    for (key, own) in &scenery.0 {
        for Building { thing, standing, ruin, walls, trim } in &own.buildings {
            let is_standing = view.frame.burn.is_standing(*key, thing);
            if let Ok((mut instance, _)) = parts.get_mut(*walls) {
                instance.set_if_neq(ModelInstance(if is_standing { *standing } else { *ruin }));
            }
            let mut trim = parts.iter_many_mut(trim);
            while let Some((_, mut visibility)) = trim.fetch_next() {
                visibility.set_if_neq(visible_if(is_standing));
            }
        }
    }
}
