//! The registry of state. A feature registers a type once, and it is then saved, restored and hashed.
//!
//! A snapshot clones every registered resource and component. Restoring one despawns all entities and spawns
//! them again, so an entity is known by its [`Id`] and never by its `Entity`. In tests, every tick
//! looks for state that was not registered, and panics with its name.

use std::any::TypeId;
use std::collections::BTreeSet;

use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use serde::Serialize;

use super::state_hash::{StateHash, StatePart, checksum};
use crate::position::WorldPosition;
use crate::rng::Stream;

/// Names an entity for good. `Entity` and query order do not survive a rewind, so systems that
/// refer to an entity keep this, and those whose order matters sort by it.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub(super) struct Id(pub u32);

/// For every tick, where `QueryIter::sort` costs too much: it builds a new query each time.
pub(super) fn sorted<T>(rows: impl IntoIterator<Item = T>, id: impl Fn(&T) -> Id) -> Vec<T> {
    let mut rows = Vec::from_iter(rows);
    rows.sort_unstable_by_key(id);
    rows
}

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Ids(u32);

impl Ids {
    /// What every entity is spawned with. Its components are hashed into `part`.
    pub fn allocate(&mut self, part: StatePart, position: WorldPosition) -> impl Bundle + use<> {
        self.0 += 1;
        (Id(self.0), part, position)
    }
}

/// What a system needs to spawn entities that a rewind keeps.
#[derive(SystemParam)]
pub(super) struct Spawner<'w, 's> {
    pub commands: Commands<'w, 's>,
    pub ids: ResMut<'w, Ids>,
}

type Restore = Box<dyn Fn(&mut World, &HashMap<Id, Entity>) + Send + Sync>;
type Hash<R> = fn(&R) -> u64;
type Hasher = Box<dyn FnMut(&World, &mut StateHash) + Send + Sync>;

/// The whole state, in memory.
pub struct Snapshot {
    entities: Vec<(Id, StatePart)>,
    values: Vec<Restore>,
}

#[derive(Resource, Default)]
struct Registry {
    savers: Vec<fn(&mut World) -> Restore>,
    hashers: Vec<Hasher>,
    components: Vec<TypeId>,
    /// Those that are registered, and those declared as derived.
    resources: Vec<TypeId>,
}

/// It is saved by cloning, and hashed by what Serde writes of it.
pub(super) trait Plain: Clone + Serialize {}

impl<T: Clone + Serialize> Plain for T {}

pub(super) trait RollbackApp {
    /// Every component of an entity with an [`Id`] needs this.
    fn rollback_component<C: Component + Plain>(&mut self) -> &mut Self;

    fn rollback_resource<R: Resource + Clone>(
        &mut self,
        part: StatePart,
        hash: Hash<R>,
    ) -> &mut Self;

    /// For a resource that a rewind need not restore, since no tick reads what the last one wrote.
    fn init_derived_resource<R: Resource + FromWorld>(&mut self) -> &mut Self;

    /// Inserts a resource and registers it.
    fn init_rollback_resource<R: Resource + Plain + Default>(
        &mut self,
        part: StatePart,
    ) -> &mut Self;
}

impl RollbackApp for App {
    fn rollback_component<C: Component + Plain>(&mut self) -> &mut Self {
        let mut query = self.world_mut().query::<(Entity, &Id, &StatePart, Ref<C>)>();
        let mut registry = self.world_mut().resource_mut::<Registry>();
        let stream = Stream::default().with(registry.hashers.len() as u64);
        registry.components.push(TypeId::of::<C>());
        // By entity index. Most things lie still, and are hashed only when they change.
        let mut known = Vec::new();
        registry.hashers.push(Box::new(move |world, state_hash| {
            known.resize(world.entities().len() as usize, stream);
            query.iter(world).for_each(|(entity, id, part, value)| {
                let hash = &mut known[entity.index_u32() as usize];
                if value.is_changed() {
                    *hash = stream.with(checksum(&(id, &*value)));
                }
                state_hash.add(*part, *hash);
            });
        }));
        registry.savers.push(|world| {
            let mut query = world.query::<(&Id, &C)>();
            let saved: Vec<_> = query.iter(world).map(|(id, value)| (*id, value.clone())).collect();
            Box::new(move |world, entities| {
                world.insert_batch(saved.iter().map(|(id, value)| (entities[id], value.clone())));
            })
        });
        self
    }

    fn rollback_resource<R: Resource + Clone>(
        &mut self,
        part: StatePart,
        hash: Hash<R>,
    ) -> &mut Self {
        let mut registry = self.world_mut().resource_mut::<Registry>();
        let stream = Stream::default().with(registry.hashers.len() as u64);
        registry.resources.push(TypeId::of::<R>());
        registry.hashers.push(Box::new(move |world, state_hash| {
            state_hash.add(part, stream.with(hash(world.resource())));
        }));
        registry.savers.push(|world| {
            let saved = world.resource::<R>().clone();
            Box::new(move |world, _| world.insert_resource(saved.clone()))
        });
        self
    }

    fn init_derived_resource<R: Resource + FromWorld>(&mut self) -> &mut Self {
        self.world_mut().resource_mut::<Registry>().resources.push(TypeId::of::<R>());
        self.init_resource::<R>()
    }

    fn init_rollback_resource<R: Resource + Plain + Default>(
        &mut self,
        part: StatePart,
    ) -> &mut Self {
        self.init_resource::<R>().rollback_resource::<R>(part, checksum)
    }
}

pub(super) fn plugin(app: &mut App) {
    let mut components = vec![TypeId::of::<Id>(), TypeId::of::<StatePart>()];
    // A `WorldPosition` requires these. The layer test sees to it that no system here names them.
    components.extend([TypeId::of::<Transform>(), TypeId::of::<GlobalTransform>()]);
    components.push(TypeId::of::<TransformTreeChanged>());
    app.insert_resource(Registry { components, ..default() })
        .init_rollback_resource::<Ids>(StatePart::Mission)
        .rollback_component::<WorldPosition>();
}

pub(super) fn save(world: &mut World) -> Snapshot {
    let savers = world.resource::<Registry>().savers.clone();
    let values = savers.iter().map(|save| save(world)).collect();
    let mut entities = world.query::<(&Id, &StatePart)>();
    Snapshot { entities: entities.iter(world).map(|(id, part)| (*id, *part)).collect(), values }
}

pub(super) fn restore(world: &mut World, snapshot: &Snapshot) {
    let old: Vec<Entity> = world.query_filtered::<Entity, With<Id>>().iter(world).collect();
    old.into_iter().for_each(|entity| _ = world.despawn(entity));
    let entities = snapshot.entities.iter().map(|tags| (tags.0, world.spawn(*tags).id())).collect();
    snapshot.values.iter().for_each(|restore| restore(world, &entities));
}

pub(super) fn state_hash(world: &mut World) -> StateHash {
    let mut hashers = std::mem::take(&mut world.resource_mut::<Registry>().hashers);
    let mut state_hash = StateHash::default();
    hashers.iter_mut().for_each(|hash| hash(world, &mut state_hash));
    world.resource_mut::<Registry>().hashers = hashers;
    state_hash
}

/// The types that a rewind would lose: all that is not registered on an entity with an [`Id`], and
/// all else that changed since the trackers were cleared and is neither registered nor derived.
pub(super) fn unregistered(world: &World) -> BTreeSet<String> {
    let Registry { components, resources, .. } = world.resource();
    let (last_tick, now) = (world.last_change_tick(), world.read_change_tick());
    let mut names = BTreeSet::new();
    for entity in world.iter_entities() {
        let is_saved = entity.contains::<Id>();
        let known = if is_saved { components } else { resources };
        for info in world.inspect_entity(entity.id()).into_iter().flatten() {
            let ticks = entity.get_change_ticks_by_id(info.id());
            let is_state = is_saved || ticks.is_some_and(|ticks| ticks.is_changed(last_tick, now));
            if is_state && !info.type_id().is_some_and(|id| known.contains(&id)) {
                names.insert(info.name().to_string());
            }
        }
    }
    names
}
