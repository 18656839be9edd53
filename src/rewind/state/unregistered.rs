//! Finds state that a rewind would lose, by asking Bevy's change detection what has been written.

use std::collections::BTreeSet;

use bevy::ecs::change_detection::Tick;
use bevy::ecs::component::ComponentId;
use bevy::ecs::resource::IsResource;
use bevy::prelude::*;

use super::identity::RewindId;
use super::registry::Registry;

/// Bevy keeps one-shot systems and observers as components of these modules.
const BEVY_INTERNALS: [&str; 3] =
    ["bevy_ecs::system::", "bevy_ecs::observer::", "bevy_ecs::resource::"];

/// The names of the types that were written after `since`, and that a snapshot does not hold: those that are
/// neither registered nor ignored, and registered components on an entity that is not rewindable.
///
/// Take `since` from `World::increment_change_tick`, just before a tick. This visits every component of
/// every entity, so it is for tests and debugging.
pub fn unregistered_state(world: &World, since: Tick) -> BTreeSet<String> {
    let Some(Registry { registered, ignored, ignored_beside, .. }) = world.get_resource() else {
        return default();
    };
    let (types, now, mut names) = (world.components(), world.read_change_tick(), BTreeSet::new());
    for entity in world.iter_entities() {
        let is_saved = entity.contains::<RewindId>() || entity.contains::<IsResource>();
        let all = entity.archetype().components();
        // A component that a registered one requires comes back with that, as it was first made.
        let is_required = |id: ComponentId| {
            let others = all.iter().filter(|other| registered.contains(*other));
            let mut others = others.filter_map(|other| types.get_info(*other));
            others.any(|info| info.required_components().iter_ids().any(|it| it == id))
        };
        let is_derived = |id: &ComponentId| {
            ignored_beside.iter().any(|[own, source]| own == id && entity.contains_id(*source))
        };
        for id in all.iter().filter(|id| !ignored.contains(*id) && !is_derived(id)) {
            let Some(ticks) = entity.get_change_ticks_by_id(*id) else { continue };
            let is_kept = || {
                is_saved
                    && (registered.contains(id) || ticks.added == ticks.changed && is_required(*id))
            };
            if ticks.is_changed(since, now) && !is_kept() {
                let name = types.get_name(*id).map(|name| name.to_string());
                names.extend(
                    name.filter(|name| !BEVY_INTERNALS.iter().any(|it| name.starts_with(it))),
                );
            }
        }
    }
    names
}
