//! Taking a copy of all registered state, putting it back, and hashing it.

use bevy::ecs::change_detection::Tick;
use bevy::ecs::world::WorldId;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::column::{AnySaved, EntityMap, Hashing, Phase};
use super::hash::StateHash;
use super::identity::{RewindId, Rewindable, query_with_disabled};
use super::registry::Registry;

/// A copy of all the registered state of a world, in memory.
#[derive(Debug)]
#[doc(alias("save state", "checkpoint"))]
pub struct Snapshot {
    entities: Vec<(Entity, RewindId)>,
    /// One for each of the registry's columns.
    columns: Vec<AnySaved>,
    bytes: usize,
    /// Where and when it was taken.
    world: WorldId,
    taken: Tick,
}

/// Triggered when a [`Snapshot`] has been restored.
#[derive(Event, Debug)]
#[non_exhaustive]
pub struct Restored {
    /// The entities that had been despawned and are back. Each has a new `Entity`, its old [`RewindId`], and
    /// only its registered components.
    pub returned: Vec<Entity>,
}

/// How the entities of a world differ from those of a snapshot.
#[derive(Default)]
struct Changes {
    map: EntityMap,
    returned: Vec<Entity>,
    too_new: Vec<Entity>,
}

impl Snapshot {
    /// Copies the registered resources, and the registered components of every [`Rewindable`] entity.
    pub fn take(world: &mut World) -> Self {
        let mut query = query_with_disabled::<(Entity, &RewindId), ()>(world);
        let entities = Vec::from_iter(query.iter(world).map(|(entity, id)| (entity, *id)));
        let (columns, sizes): (_, Vec<_>) = Registry::scope(world, |registry, world| {
            registry.columns.iter().map(|(_, column)| column.save(world)).unzip()
        });
        let bytes = size_of_val(entities.as_slice()) + sizes.iter().sum::<usize>();
        Self { entities, columns, bytes, world: world.id(), taken: world.increment_change_tick() }
    }

    /// Roughly how much memory it takes, without what your own values keep on the heap.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Puts the world back as it was. Every registered component then counts as changed. It may be another world,
    /// if that has registered the same types in the same order.
    ///
    /// # Panics
    ///
    /// If a type has been registered since it was taken.
    pub fn restore(&self, world: &mut World) {
        let Changes { mut map, returned, mut too_new } = self.bring_back(world);
        Registry::scope(world, |registry, world| {
            assert_eq!(
                registry.columns.len(),
                self.columns.len(),
                "register all types before the first tick"
            );
            too_new.retain(|entity| !self.unmark_if_older(registry, world, *entity));
            for phase in [Phase::Relationships, Phase::Components, Phase::Resources] {
                let columns = registry
                    .columns
                    .iter()
                    .zip(&self.columns)
                    .filter(|((own, _), _)| *own == phase);
                for ((_, column), saved) in columns.clone() {
                    column.restore(world, saved, &mut map);
                }
                for ((_, column), saved) in columns {
                    column.remove_others(world, saved, &mut map);
                }
                if phase == Phase::Relationships {
                    too_new.iter().for_each(|entity| self.despawn(world, *entity));
                }
            }
        });
        world.trigger(Restored { returned });
    }

    fn is_older(&self, tick: Tick, world: &World) -> bool {
        world.id() == self.world && !tick.is_newer_than(self.taken, world.read_change_tick())
    }

    /// An entity that was already there, and has only become rewindable since, must not be despawned. It loses
    /// the registered components that it has gained. Returns whether it was such a one.
    fn unmark_if_older(&self, registry: &Registry, world: &mut World, entity: Entity) -> bool {
        let own = world.entity(entity);
        let marked = own.get_change_ticks::<RewindId>().map(|ticks| ticks.added);
        if marked == Some(own.spawn_tick()) || !self.is_older(own.spawn_tick(), world) {
            return false;
        }
        let is_gained = |id: &_| {
            own.get_change_ticks_by_id(*id).is_some_and(|it| !self.is_older(it.added, world))
        };
        let gained = Vec::from_iter(registry.registered.iter().copied().filter(is_gained));
        world.entity_mut(entity).remove_by_ids(&gained).remove::<RewindId>();
        true
    }

    /// Despawns an entity that is too new. A child that is not, such as a camera, is let go first.
    fn despawn(&self, world: &mut World, entity: Entity) {
        // It may already have gone with another.
        let Ok(parent) = world.get_entity(entity) else { return };
        let is_kept = |child: &Entity| {
            let spawned = world.entity(*child).spawn_tick();
            spawned != parent.spawn_tick() && self.is_older(spawned, world)
        };
        let kept = Vec::from_iter(
            world.get::<Children>(entity).into_iter().flatten().copied().filter(is_kept),
        );
        world.entity_mut(entity).detach_children(&kept);
        world.despawn(entity);
    }

    /// Matches the world's entities with the snapshot's by their ids, and spawns those that are missing.
    fn bring_back(&self, world: &mut World) -> Changes {
        let mut query = query_with_disabled::<(Entity, &RewindId), ()>(world);
        let (mut saved, mut unmatched, mut live) =
            (self.entities.iter(), Vec::new(), HashMap::new());
        query.iter(world).for_each(|(entity, id)| {
            let row = saved.next();
            if row != Some(&(entity, *id)) {
                unmatched.extend(row);
                live.insert(*id, entity);
            }
        });
        let mut changes = Changes::default();
        for (then, id) in unmatched.into_iter().chain(saved.copied()) {
            let now = match live.remove(&id) {
                Some(now) => now,
                // An earlier restore took its marker.
                None if world.id() == self.world
                    && world.get_entity(then).is_ok_and(|it| !it.contains::<RewindId>()) =>
                {
                    world.entity_mut(then).insert((Rewindable, id)).id()
                }
                None => *changes.returned.push_mut(world.spawn((Rewindable, id)).id()),
            };
            if now != then {
                changes.map.insert(then, now);
            }
        }
        changes.too_new.extend(live.into_values());
        changes
    }
}

/// Hashes all the registered state. A component is hashed again only if Bevy has seen it change.
pub fn state_hash(world: &mut World) -> StateHash {
    Registry::scope(world, |registry, world| {
        let now = world.increment_change_tick();
        let ticks = [std::mem::replace(&mut registry.last_hashed, now), now];
        let mut hashing = Hashing { world, sums: StateHash::new(registry.parts.clone()), ticks };
        registry.columns.iter_mut().for_each(|(_, column)| column.hash(&mut hashing));
        hashing.sums
    })
}
