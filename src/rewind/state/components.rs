//! The column of one type of component.
//!
//! Values are saved in a plain list, in the order of Bevy's tables. That order seldom changes, so restoring
//! walks the list and the tables side by side, and looks an entity up only where they disagree.

use bevy::ecs::component::Mutable;
use bevy::ecs::entity::{EntityHashSet, EntityMapper};
use bevy::prelude::*;

use super::column::{Column, EntityMap, Hashing, StableEntities};
use super::hash::HashPart;
use super::identity::{RewindId, query_with_disabled};
use crate::rng::Stream;

pub type Hash<C> = fn(&mut StableEntities, &C) -> u64;
type Write<C> = fn(&mut World, &[(Entity, C)], &mut EntityMap);

pub struct Components<C: Component> {
    pub write: Write<C>,
    /// For a type with entities in it that Bevy does not know of.
    pub map_entities: Option<fn(&mut C, &mut EntityMap)>,
    pub hasher: Option<Hasher<C>>,
}

pub struct Hasher<C: Component> {
    part: String,
    hash: Hash<C>,
    query: QueryState<(Entity, &'static RewindId, Option<&'static HashPart>, Ref<'static, C>)>,
    /// By entity index. Most things lie still, and are hashed only when they change.
    known: Vec<(RewindId, u64)>,
}

impl<C: Component> Hasher<C> {
    pub fn new(world: &mut World, part: String, hash: Hash<C>) -> Self {
        Self { part, hash, query: query_with_disabled(world), known: Vec::new() }
    }
}

/// The way to write a component that is immutable. It runs the component's hooks.
pub fn insert<C: Component + Clone>(world: &mut World, saved: &[(Entity, C)], map: &mut EntityMap) {
    for (entity, value) in saved {
        let mut value = value.clone();
        C::map_entities(&mut value, map);
        if let Ok(mut entity) = world.get_entity_mut(map.get_mapped(*entity)) {
            entity.insert(value);
        }
    }
}

/// The way to write any other.
pub fn overwrite<C>(world: &mut World, saved: &[(Entity, C)], map: &mut EntityMap)
where
    C: Component<Mutability = Mutable> + Clone,
{
    let write = |mut live: Mut<C>, value: &C, map: &mut EntityMap| {
        C::clone_from(&mut live, value);
        C::map_entities(&mut *live, map);
    };
    let mut query = query_with_disabled::<(Entity, &mut C), With<RewindId>>(world);
    let (mut rest, mut moved) = (saved.iter(), Vec::new());
    for ((entity, live), row) in query.iter_mut(world).zip(&mut rest) {
        if entity == map.get_mapped(row.0) { write(live, &row.1, map) } else { moved.push(row) }
    }
    for row in moved.into_iter().chain(rest) {
        match world.get_mut::<C>(map.get_mapped(row.0)) {
            Some(live) => write(live, &row.1, map),
            None => insert(world, std::slice::from_ref(row), map),
        }
    }
}

/// Removes `C` from each rewindable entity that is not among the saved ones, all of which have it.
pub fn remove_unless_saved<C: Component>(
    world: &mut World,
    saved: impl Iterator<Item = Entity> + Clone,
    map: &mut EntityMap,
) {
    let mut query = query_with_disabled::<Entity, (With<C>, With<RewindId>)>(world);
    if query.iter(world).len() != saved.clone().count() {
        let kept: EntityHashSet = saved.map(|entity| map.get_mapped(entity)).collect();
        for entity in Vec::from_iter(query.iter(world).filter(|entity| !kept.contains(entity))) {
            world.get_entity_mut(entity).into_iter().for_each(|mut it| _ = it.remove::<C>());
        }
    }
}

impl<C: Component + Clone> Column for Components<C> {
    type Saved = Vec<(Entity, C)>;

    fn save(&self, world: &mut World) -> (Self::Saved, usize) {
        let mut query = query_with_disabled::<(Entity, &C), With<RewindId>>(world);
        let mut saved = Vec::with_capacity(query.iter(world).len());
        query.iter(world).for_each(|(entity, value)| saved.push((entity, value.clone())));
        let bytes = size_of_val(saved.as_slice());
        (saved, bytes)
    }

    fn restore(&self, world: &mut World, saved: &Self::Saved, map: &mut EntityMap) {
        match self.map_entities.filter(|_| !map.is_empty()) {
            None => (self.write)(world, saved, map),
            Some(map_entities) => {
                let mut mapped = saved.clone();
                mapped.iter_mut().for_each(|(_, value)| map_entities(value, map));
                (self.write)(world, &mapped, map);
            }
        }
    }

    fn remove_others(&self, world: &mut World, saved: &Self::Saved, map: &mut EntityMap) {
        remove_unless_saved::<C>(world, saved.iter().map(|(entity, _)| *entity), map);
    }

    fn hash(&mut self, Hashing { world, sums, ticks: [last, now] }: &mut Hashing) {
        let Some(Hasher { part, hash, query, known }) = &mut self.hasher else { return };
        let Some(own_part) = sums.index_of(part) else { return };
        let (stream, mut latest_part) = (Stream::named(part), (None, own_part));
        query.iter(world).for_each(|(entity, id, part, value)| {
            let index = entity.index_u32() as usize;
            known.resize(known.len().max(index + 1), default());
            let (known_id, known) = &mut known[index];
            if known_id != id || value.last_changed().is_newer_than(*last, *now) {
                let mut entities = StableEntities::new(world);
                *known = stream.with(id.0.into()).with(hash(&mut entities, &value)).to_bits();
                // What it refers to may be despawned while the value itself stays as it is.
                *known_id = if entities.has_met_any { default() } else { *id };
            }
            if latest_part.0 != part {
                latest_part = (part, part.and_then(|it| sums.index_of(it.0)).unwrap_or(own_part));
            }
            sums.add(latest_part.1, *known);
        });
    }
}
