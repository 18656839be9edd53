//! The methods of `App` by which a host registers its state.

use bevy::ecs::component::Mutable;
use bevy::ecs::relationship::Relationship;
use bevy::prelude::*;
use serde::Serialize;

use super::registry::{Registry, short_name};

/// Registers state. A type is registered once, before the first tick, and is then saved, restored and hashed.
///
/// Values are saved by cloning, and hashed by what Serde writes of them, so `#[serde(skip)]` keeps a cache
/// out of the hash. Serde writes a `HashMap` in no fixed order, so use a `BTreeMap`.
///
/// Mark each field that holds an `Entity` with Bevy's `#[entities]`, and it will point at
/// the same entity after that has been brought back. A resource must also derive `MapEntities`, and have
/// `#[component(map_entities)]`.
#[doc(alias = "RollbackApp")]
pub trait RewindApp {
    /// Registers a component of [`Rewindable`](super::Rewindable) entities.
    fn rewind_component<C: Component<Mutability = Mutable> + Clone + Serialize>(
        &mut self,
    ) -> &mut Self;

    /// The same for one that is left out of the hash, such as a `Mesh3d`, so that an entity comes back
    /// looking as it did.
    fn rewind_component_unhashed<C: Component<Mutability = Mutable> + Clone>(
        &mut self,
    ) -> &mut Self;

    /// The same for an immutable one. Each restore inserts it anew, which runs its hooks.
    fn rewind_immutable_component<C: Component + Clone + Serialize>(&mut self) -> &mut Self;

    /// Registers a relationship, with the order of its sources. `ChildOf` is always registered.
    fn rewind_relationship<R: Relationship + Clone>(&mut self) -> &mut Self;

    /// Registers a resource. If it was absent, a rewind removes it.
    fn rewind_resource<R: Resource + Clone + Serialize>(&mut self) -> &mut Self;

    /// The same, with the name of its part and a hash of your own, such as [`checksum`](super::checksum)
    /// of a few of its fields.
    fn rewind_resource_with<R: Resource + Clone>(
        &mut self,
        part: &str,
        hash: fn(&R) -> u64,
    ) -> &mut Self;

    /// Adds a part of the hash for [`HashPart`](super::HashPart) to name.
    fn rewind_part(&mut self, name: &str) -> &mut Self;

    /// Tells the checks that a component or resource needs no rewinding, since no tick reads what an
    /// earlier one wrote there.
    fn rewind_ignore<C: Component>(&mut self) -> &mut Self;
}

fn register(app: &mut App, add: impl FnOnce(&mut Registry, &mut World)) -> &mut App {
    Registry::scope(app.world_mut(), add);
    app
}

impl RewindApp for App {
    fn rewind_component<C: Component<Mutability = Mutable> + Clone + Serialize>(
        &mut self,
    ) -> &mut Self {
        register(self, Registry::add_hashed::<C>)
    }

    fn rewind_component_unhashed<C: Component<Mutability = Mutable> + Clone>(
        &mut self,
    ) -> &mut Self {
        register(self, |registry, world| registry.add_mutable::<C>(world, None, None))
    }

    fn rewind_immutable_component<C: Component + Clone + Serialize>(&mut self) -> &mut Self {
        register(self, |registry, world| {
            registry.add_immutable::<C>(world, |stable, it| stable.checksum(it))
        })
    }

    fn rewind_relationship<R: Relationship + Clone>(&mut self) -> &mut Self {
        register(self, |registry, world| registry.add_relationship::<R>(world, short_name::<R>()))
    }

    fn rewind_resource<R: Resource + Clone + Serialize>(&mut self) -> &mut Self {
        register(self, |registry, world| {
            registry.add_resource::<R>(world, short_name::<R>(), |stable, it| stable.checksum(it));
        })
    }

    fn rewind_resource_with<R: Resource + Clone>(
        &mut self,
        part: &str,
        hash: fn(&R) -> u64,
    ) -> &mut Self {
        register(self, |registry, world| {
            registry.add_resource(world, part.into(), move |_, it| hash(it))
        })
    }

    fn rewind_part(&mut self, name: &str) -> &mut Self {
        register(self, |registry, _| registry.add_part(name))
    }

    fn rewind_ignore<C: Component>(&mut self) -> &mut Self {
        register(self, Registry::ignore::<C>)
    }
}
