//! The marker of an entity that is rewound, and the id by which it is known in every run.

use bevy::ecs::entity_disabling::DefaultQueryFilters;
use bevy::ecs::lifecycle::HookContext;
use bevy::ecs::query::{QueryData, QueryFilter};
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Marks an entity whose registered components are rewound. A rewind to before it was spawned despawns it,
/// and one to before it was despawned brings it back.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(RewindId)]
#[doc(alias = "Rollback")]
pub struct Rewindable;

/// The number of a [`Rewindable`] entity, counted from one in the order of spawning.
///
/// Unlike an `Entity`, it is the same in every run, and after the entity has been brought back. Sort by it
/// wherever the order of a query matters, and use it to name an entity in an input. Never write it.
#[derive(
    Component,
    Reflect,
    Clone,
    Copy,
    Debug,
    Default,
    Serialize,
    Deserialize,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
)]
#[reflect(Component, Default)]
#[component(on_add = assign, clone_behavior = Ignore)]
#[doc(alias("RollbackId", "stable id"))]
pub struct RewindId(pub u32);

/// The last id that was given out.
#[derive(Resource, Clone, Default, Serialize)]
pub struct LastId(u32);

/// An entity that is brought back arrives with its id.
fn assign(mut world: DeferredWorld, HookContext { entity, .. }: HookContext) {
    if world.get::<RewindId>(entity) == Some(&RewindId(0))
        && let Some(mut last) = world.get_resource_mut::<LastId>()
    {
        last.0 += 1;
        let id = RewindId(last.0);
        world.get_mut(entity).into_iter().for_each(|mut own| *own = id);
    }
}

/// A query that also finds disabled entities, whichever component disables them.
pub fn query_with_disabled<D: QueryData, F: QueryFilter>(world: &mut World) -> QueryState<D, F> {
    let mut filters = world.resource_mut::<DefaultQueryFilters>();
    let usual = std::mem::replace(filters.bypass_change_detection(), DefaultQueryFilters::empty());
    let query = world.query_filtered();
    *world.resource_mut::<DefaultQueryFilters>().bypass_change_detection() = usual;
    query
}
