//! The column of one resource, which may be absent.

use bevy::prelude::*;

use super::column::{Column, EntityMap, Hashing, StableEntities};
use crate::rng::Stream;

pub struct OneResource<R> {
    pub part: String,
    pub hash: Box<dyn Fn(&mut StableEntities, &R) -> u64 + Send + Sync>,
}

impl<R: Resource + Clone> Column for OneResource<R> {
    type Saved = Option<R>;

    fn save(&self, world: &mut World) -> (Option<R>, usize) {
        (world.get_resource().cloned(), size_of::<R>())
    }

    fn restore(&self, world: &mut World, saved: &Option<R>, entities: &mut EntityMap) {
        match saved.clone() {
            Some(mut value) => {
                R::map_entities(&mut value, entities);
                world.insert_resource(value);
            }
            None => _ = world.remove_resource::<R>(),
        }
    }

    fn hash(&mut self, hashing: &mut Hashing) {
        if let Some(value) = hashing.world.get_resource() {
            let hash = (self.hash)(&mut StableEntities::new(hashing.world), value);
            hashing.add(&self.part, Stream::default().with(hash).to_bits());
        }
    }
}
