//! Lets a host use the `position` plugin too.
//!
//! That plugin takes movements of a `Transform` into the `WorldPosition` once a frame. Here it does so within each
//! tick as well, and its floating origin is rewound with the transforms that are counted from it.

use bevy::prelude::*;

use super::schedules::{Settle, SettleSystems};
use super::state::{Column, EntityMap, Hashing, Phase, Registry};
use crate::position::{LastPlaced, OriginJumped, RenderOrigin, WorldPosition, placing_systems};

pub fn plugin(app: &mut App) {
    let place = placing_systems().run_if(resource_exists::<RenderOrigin>);
    app.add_systems(Settle, place.in_set(SettleSystems::Positions));
}

/// It is called just before the first tick, since the two plugins may be added in either order.
pub fn register_if_used(world: &mut World) {
    if world.contains_resource::<RenderOrigin>() {
        Registry::scope(world, |registry, world| {
            registry.add_hashed::<WorldPosition>(world);
            registry.add_mutable::<Transform>(world, None, None);
            registry.add_mutable::<LastPlaced>(world, None, None);
            // A jump shifts transforms, so it comes before they are restored.
            registry.add::<RenderOrigin>(world, Phase::Relationships, Origin);
            // A jump writes these on entities that are not rewindable too.
            registry.ignore_beside::<Transform, WorldPosition>(world);
            registry.ignore::<LastPlaced>(world);
            registry.ignore::<Messages<OriginJumped>>(world);
        });
    }
}

struct Origin;

impl Column for Origin {
    type Saved = RenderOrigin;

    fn save(&self, world: &mut World) -> (RenderOrigin, usize) {
        (world.resource::<RenderOrigin>().clone(), size_of::<RenderOrigin>())
    }

    fn restore(&self, world: &mut World, saved: &RenderOrigin, _: &mut EntityMap) {
        saved.put_back(world);
    }

    /// It may follow a camera that is no part of the state.
    fn hash(&mut self, _: &mut Hashing) {}
}
