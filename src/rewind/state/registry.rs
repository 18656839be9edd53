//! The resource that holds a column for each registered type, and what every world starts with.

use std::any::type_name;
use std::sync::Arc;

use bevy::ecs::change_detection::Tick;
use bevy::ecs::component::{ComponentId, Mutable};
use bevy::ecs::entity_disabling::Disabled;
use bevy::ecs::relationship::Relationship;
use bevy::platform::collections::HashSet;
use bevy::prelude::*;
use serde::Serialize;

use super::column::{AnyColumn, Column, EntityMap, Phase, StableEntities};
use super::components::{Components, Hash, Hasher, insert, overwrite};
use super::hash::{HashPart, checksum};
use super::identity::{LastId, RewindId, Rewindable};
use super::relationships::Relationships;
use super::resources::OneResource;

/// The part that differs when other entities are there, or disabled, or have other parents.
const ENTITIES: &str = "entities";

#[derive(Resource, Default)]
pub struct Registry {
    /// In the order of their phases.
    pub(super) columns: Vec<(Phase, Box<dyn AnyColumn>)>,
    pub(super) parts: Arc<Vec<String>>,
    pub(super) registered: HashSet<ComponentId>,
    pub(super) ignored: HashSet<ComponentId>,
    /// The first of each pair is ignored on an entity that has the second.
    pub(super) ignored_beside: Vec<[ComponentId; 2]>,
    pub(super) last_hashed: Tick,
}

/// A type's name without its modules, which is the name of its part.
pub fn short_name<T>() -> String {
    ShortName(type_name::<T>()).to_string()
}

impl Registry {
    /// Runs `work` with the world's registry, which is made if there is none.
    pub fn scope<T>(world: &mut World, work: impl FnOnce(&mut Self, &mut World) -> T) -> T {
        if !world.contains_resource::<Self>() {
            let registry = Self::new(world);
            world.insert_resource(registry);
        }
        // It is moved out and back, which costs far less than `resource_scope`.
        let mut registry = std::mem::take(world.resource_mut::<Self>().bypass_change_detection());
        let result = work(&mut registry, world);
        *world.resource_mut::<Self>().bypass_change_detection() = registry;
        result
    }

    fn new(world: &mut World) -> Self {
        let mut registry = Self::default();
        world.init_resource::<LastId>();
        registry.add_resource::<LastId>(world, ENTITIES.into(), |_, last| checksum(last));
        registry.add_relationship::<ChildOf>(world, ENTITIES.into());
        registry.add_mutable::<Rewindable>(world, Some((ENTITIES.into(), |_, _| 0)), None);
        registry.add_mutable::<Disabled>(world, Some((ENTITIES.into(), |_, _| 1)), None);
        registry.add_mutable::<HashPart>(world, None, None);
        registry.ignore::<RewindId>(world);
        registry.ignore::<Schedules>(world);
        registry.ignore::<Self>(world);
        registry
    }

    pub fn add_part(&mut self, name: &str) {
        if let Err(place) = self.parts.binary_search_by(|part| part.as_str().cmp(name)) {
            Arc::make_mut(&mut self.parts).insert(place, name.into());
        }
    }

    pub fn ignore<C: Component>(&mut self, world: &mut World) {
        self.ignored.insert(world.register_component::<C>());
    }

    #[cfg(feature = "position")]
    pub fn ignore_beside<C: Component, Source: Component>(&mut self, world: &mut World) {
        self.ignored_beside
            .push([world.register_component::<C>(), world.register_component::<Source>()]);
    }

    /// Adds the column of `C`. A type that is registered twice keeps its first.
    pub fn add<C: Component>(&mut self, world: &mut World, phase: Phase, column: impl Column) {
        if self.registered.insert(world.register_component::<C>()) {
            let place = self.columns.partition_point(|(other, _)| *other <= phase);
            self.columns.insert(place, (phase, Box::new(column)));
        }
    }

    fn hasher<C: Component>(
        &mut self,
        world: &mut World,
        part: String,
        hash: Hash<C>,
    ) -> Hasher<C> {
        self.add_part(&part);
        Hasher::new(world, part, hash)
    }

    pub fn add_mutable<C: Component<Mutability = Mutable> + Clone>(
        &mut self,
        world: &mut World,
        hash: Option<(String, Hash<C>)>,
        map_entities: Option<fn(&mut C, &mut EntityMap)>,
    ) {
        let hasher = hash.map(|(part, hash)| self.hasher(world, part, hash));
        let column = Components { write: overwrite::<C>, map_entities, hasher };
        self.add::<C>(world, Phase::Components, column);
    }

    /// The usual kind of component, hashed through Serde into a part of its own name.
    pub fn add_hashed<C: Component<Mutability = Mutable> + Clone + Serialize>(
        &mut self,
        world: &mut World,
    ) {
        self.add_mutable::<C>(
            world,
            Some((short_name::<C>(), |stable, it| stable.checksum(it))),
            None,
        );
    }

    pub(super) fn add_immutable<C: Component + Clone>(&mut self, world: &mut World, hash: Hash<C>) {
        let hasher = Some(self.hasher(world, short_name::<C>(), hash));
        let column = Components { write: insert::<C>, map_entities: None, hasher };
        self.add::<C>(world, Phase::Components, column);
    }

    pub(super) fn add_resource<R: Resource + Clone>(
        &mut self,
        world: &mut World,
        part: String,
        hash: impl Fn(&mut StableEntities, &R) -> u64 + Send + Sync + 'static,
    ) {
        self.add_part(&part);
        self.add::<R>(world, Phase::Resources, OneResource { part, hash: Box::new(hash) });
    }

    pub(super) fn add_relationship<R: Relationship + Clone>(
        &mut self,
        world: &mut World,
        part: String,
    ) {
        self.add_part(&part);
        self.ignore::<R::RelationshipTarget>(world);
        let column = Relationships::<R>::new(world, part);
        self.add::<R>(world, Phase::Relationships, column);
    }
}
