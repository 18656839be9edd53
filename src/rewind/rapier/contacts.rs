//! Rewinds what Rapier reports of contacts: the messages of its last step, and `CollidingEntities`.
//!
//! A message is written at the end of one tick and read in the next, so between ticks it is state. The
//! last step's messages are kept in a registered resource, and are written anew as each tick begins.

use bevy::ecs::entity::{EntityMapper, MapEntities};
use bevy::prelude::*;
use bevy_rapier3d::plugin::systems::update_colliding_entities;
use bevy_rapier3d::prelude::*;
use bevy_rapier3d::rapier::geometry::CollisionEventFlags;

use crate::rewind::schedules::{BeginTick, StepPhysics};
use crate::rewind::state::{
    Column, EntityMap, Hashing, Phase, Registry, RewindApp, query_with_disabled,
};

pub fn plugin(app: &mut App) {
    let after_step = keep_messages.after(PhysicsSet::Writeback);
    app.init_resource::<LastMessages>()
        .rewind_resource_with("physics", |last: &LastMessages| last.collisions.len() as u64)
        .rewind_ignore::<Messages<CollisionEvent>>()
        .rewind_ignore::<Messages<ContactForceEvent>>()
        .rewind_ignore::<Messages<MassModifiedEvent>>()
        .add_systems(BeginTick, (clear_messages, repeat_messages).chain())
        .add_systems(StepPhysics, (clear_messages.before(PhysicsSet::StepSimulation), after_step));
    Registry::scope(app.world_mut(), |registry, world| {
        registry.add::<CollidingEntities>(world, Phase::Components, Colliding);
    });
}

#[derive(Resource, Clone, Default)]
#[component(map_entities)]
struct LastMessages {
    collisions: Vec<CollisionEvent>,
    forces: Vec<ContactForceEvent>,
}

impl MapEntities for LastMessages {
    fn map_entities<M: EntityMapper>(&mut self, map: &mut M) {
        for CollisionEvent::Started(a, b, _) | CollisionEvent::Stopped(a, b, _) in
            &mut self.collisions
        {
            (*a, *b) = (map.get_mapped(*a), map.get_mapped(*b));
        }
        for ContactForceEvent { collider1: a, collider2: b, .. } in &mut self.forces {
            (*a, *b) = (map.get_mapped(*a), map.get_mapped(*b));
        }
    }
}

fn clear_messages(
    mut collisions: ResMut<Messages<CollisionEvent>>,
    mut forces: ResMut<Messages<ContactForceEvent>>,
) {
    collisions.clear();
    forces.clear();
}

fn repeat_messages(
    last: Res<LastMessages>,
    mut collisions: MessageWriter<CollisionEvent>,
    mut forces: MessageWriter<ContactForceEvent>,
) {
    collisions.write_batch(last.collisions.iter().copied());
    forces.write_batch(last.forces.iter().copied());
}

fn keep_messages(
    mut last: ResMut<LastMessages>,
    mut collisions: MessageReader<CollisionEvent>,
    mut forces: MessageReader<ContactForceEvent>,
) {
    last.collisions = collisions.read().copied().collect();
    last.forces = forces.read().copied().collect();
}

/// The column of `CollidingEntities`, which can be neither cloned nor written to, except by Rapier's system.
struct Colliding;

impl Column for Colliding {
    type Saved = Vec<(Entity, Vec<Entity>)>;

    fn save(&self, world: &mut World) -> (Self::Saved, usize) {
        let mut query = query_with_disabled::<(Entity, &CollidingEntities), ()>(world);
        let saved =
            Vec::from_iter(query.iter(world).map(|(it, others)| (it, others.iter().collect())));
        let bytes = size_of_val(saved.as_slice());
        (saved, bytes)
    }

    fn restore(&self, world: &mut World, saved: &Self::Saved, map: &mut EntityMap) {
        let mut holders = query_with_disabled::<Entity, With<CollidingEntities>>(world);
        for entity in Vec::from_iter(holders.iter(world)) {
            world.entity_mut(entity).remove::<CollidingEntities>();
        }
        world.resource_mut::<Messages<CollisionEvent>>().clear();
        for (entity, others) in saved {
            let entity = map.get_mapped(*entity);
            world
                .get_entity_mut(entity)
                .into_iter()
                .for_each(|mut it| _ = it.insert(CollidingEntities::default()));
            let started = |other: &Entity| {
                CollisionEvent::Started(
                    entity,
                    map.get_mapped(*other),
                    CollisionEventFlags::empty(),
                )
            };
            world.write_message_batch(others.iter().map(started));
        }
        world
            .run_system_cached(update_colliding_entities)
            .expect("Rapier's plugin adds its messages");
        world.resource_mut::<Messages<CollisionEvent>>().clear();
    }

    /// It follows from the messages, which are hashed.
    fn hash(&mut self, _: &mut Hashing) {}
}
