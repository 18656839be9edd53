//! The column of one of Bevy's relationships, such as `ChildOf`. It keeps the order of the children too.

use bevy::ecs::entity::EntityMapper;
use bevy::ecs::relationship::{Relationship, RelationshipTarget};
use bevy::prelude::*;

use super::column::{Column, EntityMap, Hashing, StableEntities};
use super::components::remove_unless_saved;
use super::identity::{RewindId, query_with_disabled};
use crate::rng::Stream;

pub struct Relationships<R: Relationship> {
    part: String,
    targets: QueryState<(Entity, &'static R::RelationshipTarget)>,
}

impl<R: Relationship> Relationships<R> {
    pub fn new(world: &mut World, part: String) -> Self {
        Self { part, targets: query_with_disabled(world) }
    }
}

fn rewindable_sources<'a>(
    world: &'a World,
    target: &'a impl RelationshipTarget,
) -> impl Iterator<Item = (Entity, RewindId)> {
    target.iter().filter_map(|source| Some((source, *world.get(source)?)))
}

impl<R: Relationship + Clone> Column for Relationships<R> {
    /// Each target, with its sources in order.
    type Saved = Vec<(Entity, Vec<(Entity, R)>)>;

    fn save(&self, world: &mut World) -> (Self::Saved, usize) {
        let mut targets = query_with_disabled::<(Entity, &R::RelationshipTarget), ()>(world);
        let with_value = |(source, _)| Some((source, world.get::<R>(source)?.clone()));
        let saved: Self::Saved = targets
            .iter(world)
            .map(|(entity, all)| {
                (entity, Vec::from_iter(rewindable_sources(world, all).filter_map(with_value)))
            })
            .filter(|(_, sources)| !sources.is_empty())
            .collect();
        let bytes = saved.iter().map(|(_, sources)| size_of_val(sources.as_slice())).sum();
        (saved, bytes)
    }

    fn restore(&self, world: &mut World, saved: &Self::Saved, map: &mut EntityMap) {
        for (target, sources) in saved {
            let target = map.get_mapped(*target);
            let live = world.get::<R::RelationshipTarget>(target).into_iter();
            let live = live.flat_map(|all| rewindable_sources(world, all)).map(|(it, _)| it);
            let is_same = live.eq(sources.iter().map(|(source, _)| map.get_mapped(*source)));
            // Inserting a relationship puts its source last, even if the target stays the same.
            for (source, value) in sources.iter().filter(|_| !is_same) {
                let mut value = value.clone();
                value.set_risky(target);
                world.entity_mut(map.get_mapped(*source)).insert(value);
            }
        }
    }

    fn remove_others(&self, world: &mut World, saved: &Self::Saved, map: &mut EntityMap) {
        let sources = saved.iter().flat_map(|(_, sources)| sources).map(|(source, _)| *source);
        remove_unless_saved::<R>(world, sources, map);
    }

    fn hash(&mut self, hashing: &mut Hashing) {
        let world = hashing.world;
        for (entity, all) in self.targets.iter(world) {
            let target = StableEntities::new(world).get_mapped(entity).to_bits();
            for (place, (_, id)) in (0..).zip(rewindable_sources(world, all)) {
                // A target that is not rewindable has no id, and its sources are hashed alike.
                let hash = Stream::default().with(target).with(place).with(id.0.into());
                hashing.add(&self.part, hash.to_bits());
            }
        }
    }
}
