//! What each kind of registered state must be able to do: save, restore and hash all of its values.

use std::any::Any;

use bevy::ecs::change_detection::Tick;
use bevy::ecs::entity::{EntityHashMap, EntityMapper};
use bevy::prelude::*;
use serde::Serialize;

use super::hash::{StateHash, checksum};
use super::identity::RewindId;

/// From an entity as a snapshot has it, to the same entity now. It has only those that differ.
pub type EntityMap = EntityHashMap<Entity>;

/// The order in which columns are restored.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// Before the entities that are too new are despawned, or they would take older children with them.
    Relationships,
    Components,
    /// After the components, whose hooks may have changed them.
    Resources,
}

pub trait Column: Send + Sync + 'static {
    type Saved: Send + Sync + 'static;

    /// It also returns roughly how many bytes that takes.
    fn save(&self, world: &mut World) -> (Self::Saved, usize);

    fn restore(&self, world: &mut World, saved: &Self::Saved, entities: &mut EntityMap);

    /// Removes the values that the snapshot lacks. It follows all the restoring of its phase, since one
    /// component may bring others that it requires.
    fn remove_others(&self, _world: &mut World, _saved: &Self::Saved, _entities: &mut EntityMap) {}

    fn hash(&mut self, hashing: &mut Hashing);
}

pub type AnySaved = Box<dyn Any + Send + Sync>;

/// A [`Column`] of any type.
pub trait AnyColumn: Send + Sync {
    fn save(&self, world: &mut World) -> (AnySaved, usize);
    fn restore(&self, world: &mut World, saved: &AnySaved, entities: &mut EntityMap);
    fn remove_others(&self, world: &mut World, saved: &AnySaved, entities: &mut EntityMap);
    fn hash(&mut self, hashing: &mut Hashing);
}

const OTHER_TYPES: &str = "this snapshot was taken with other registered types";

impl<C: Column> AnyColumn for C {
    fn save(&self, world: &mut World) -> (AnySaved, usize) {
        let (saved, bytes) = Column::save(self, world);
        (Box::new(saved), bytes)
    }

    fn restore(&self, world: &mut World, saved: &AnySaved, entities: &mut EntityMap) {
        Column::restore(self, world, saved.downcast_ref().expect(OTHER_TYPES), entities);
    }

    fn remove_others(&self, world: &mut World, saved: &AnySaved, entities: &mut EntityMap) {
        Column::remove_others(self, world, saved.downcast_ref().expect(OTHER_TYPES), entities);
    }

    fn hash(&mut self, hashing: &mut Hashing) {
        Column::hash(self, hashing);
    }
}

/// One pass of hashing a world.
pub struct Hashing<'a> {
    pub world: &'a World,
    pub(super) sums: StateHash,
    /// The change ticks of the last pass and of this one.
    pub(super) ticks: [Tick; 2],
}

impl Hashing<'_> {
    pub fn add(&mut self, part: &str, hash: u64) {
        if let Some(index) = self.sums.index_of(part) {
            self.sums.add(index, hash);
        }
    }
}

/// Stands each entity's [`RewindId`] in for it, since an `Entity` differs from run to run.
pub struct StableEntities<'a> {
    world: &'a World,
    pub has_met_any: bool,
}

impl<'a> StableEntities<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { world, has_met_any: false }
    }

    pub fn checksum<C: Component + Clone + Serialize>(&mut self, value: &C) -> u64 {
        let mut value = value.clone();
        C::map_entities(&mut value, self);
        checksum(&value)
    }
}

impl EntityMapper for StableEntities<'_> {
    fn get_mapped(&mut self, entity: Entity) -> Entity {
        self.has_met_any = true;
        let id = self.world.get::<RewindId>(entity);
        id.and_then(|id| Entity::from_raw_u32(id.0)).unwrap_or(Entity::PLACEHOLDER)
    }

    fn set_mapped(&mut self, _: Entity, _: Entity) {}
}
