use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;

use crate::lighting::ShLit;
use crate::position::WorldPosition;
use crate::view::materials::{Loose, Standing, Unburnt, material};
use crate::view::meshes::{self, Model};
use crate::view::models::{MeshLods, ModelInstance};
use crate::view::{Effect, Graphics, ViewState, visible_if};
use crate::world::{CHUNK_METRES, Chunk, ChunkKey, SIGHT_CHUNKS, Thing, ThingKind};
use crate::world::{chunk_at, corner};

/// A chunk is drawn when any of it is this near.
const SIGHT_METRES: f32 = (SIGHT_CHUNKS as f32 - 0.6) * CHUNK_METRES;

struct House {
    thing: Thing,
    walls: Entity,
    trim: [Entity; 4],
}

pub struct LoadedChunk {
    pub chunk: Arc<Chunk>,
    pub ground: Entity,
    plants: Entity,
    /// Of those two.
    pub levels: [MeshLods; 2],
    houses: Vec<House>,
    /// Those above, and every other.
    entities: Vec<Entity>,
    /// How far the coarse grid of the occluder may rise above the ground as it is drawn.
    pub bulge: f32,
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

/// The levels of detail for the ground and the plants at this distance, if it is in sight.
pub fn scenery_levels(graphics: &Graphics, metres: f32) -> Option<[u8; 2]> {
    let [fine, middling] = graphics.either([30.0, 110.0], [64.0, 150.0]);
    let by_distance = u8::from(metres < fine) + u8::from(metres < middling);
    let level = if graphics.has(Effect::MeshDetail) { by_distance } else { 2 };
    (metres < SIGHT_METRES)
        .then_some([level, level.max(u8::from(!graphics.has(Effect::Impostors)))])
}

/// A house's model, which is the same wherever it stands.
fn model_key(house: &Thing) -> Thing {
    Thing { place: [0; 2], ..*house }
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
    pub fn spawn(commands: &mut Commands, least: WorldPosition, chunk: Arc<Chunk>) -> Self {
        let at = |offset: Vec3| (least + offset, Visibility::Hidden);
        let ground = commands.spawn((at(Vec3::ZERO), material::<Unburnt>())).id();
        let plants = commands.spawn((at(Vec3::ZERO), material::<Standing>())).id();
        let (mut entities, mut houses) = (vec![ground, plants], Vec::new());
        for &thing in &chunk.things {
            let instance = |model| (at(chunk.foot(&thing)), ModelInstance(model));
            if thing.kind == ThingKind::Well {
                let well = (instance(Model::Well), material::<Loose>(), ShLit::new(1.5));
                entities.push(commands.spawn(well).id());
            } else if thing.kind.is_house() {
                let mut part =
                    |model| commands.spawn((instance(model), material::<Standing>())).id();
                let walls = part(Model::House(model_key(&thing)));
                let trim = [0, 1, 2, 3].map(|side| part(Model::Trim(model_key(&thing), side)));
                entities.extend(trim.into_iter().chain([walls]));
                houses.push(House { thing, walls, trim });
            }
        }
        let (bulge, levels) = (meshes::bulge(&chunk), default());
        Self { chunk, ground, plants, levels, houses, entities, bulge, is_in_sight: false }
    }

    pub fn despawn(self, commands: &mut Commands) {
        self.entities.into_iter().for_each(|entity| commands.entity(entity).despawn());
    }
}

pub(super) fn choose_detail(
    mut commands: Commands,
    (view, graphics, mut scenery): (Res<ViewState>, Res<Graphics>, ResMut<Scenery>),
    meshes: Query<&Mesh3d>,
) {
    let mut sight_changed = false;
    for (key, loaded) in &mut scenery.bypass_change_detection().0 {
        let ideal = scenery_levels(&graphics, metres_to(*key, view.eye.position));
        if loaded.is_in_sight != ideal.is_some() {
            (loaded.is_in_sight, sight_changed) = (ideal.is_some(), true);
            let visibility = visible_if(loaded.is_in_sight);
            loaded.entities.iter().for_each(|id| _ = commands.entity(*id).insert(visibility));
        }
        for (layer, entity) in [loaded.ground, loaded.plants].into_iter().enumerate() {
            let level = ideal.unwrap_or_default()[layer];
            loaded.levels[layer].apply(commands.entity(entity), meshes.get(entity).ok(), level);
        }
    }
    if sight_changed {
        scenery.set_changed();
    }
}

pub(super) fn ruin_houses(
    (view, scenery): (Res<ViewState>, Res<Scenery>),
    mut parts: Query<(&mut ModelInstance, &mut Visibility)>,
) {
    for (key, loaded) in scenery.in_sight() {
        for House { thing, walls, trim } in &loaded.houses {
            let is_standing = view.frame.burn.damage(key, thing) < 1.0;
            let model = if is_standing { Model::House } else { Model::Ruin };
            if let Ok((mut instance, _)) = parts.get_mut(*walls) {
                instance.set_if_neq(ModelInstance(model(model_key(thing))));
            }
            let mut trim = parts.iter_many_mut(trim);
            while let Some((_, mut visibility)) = trim.fetch_next() {
                visibility.set_if_neq(visible_if(is_standing));
            }
        }
    }
}
