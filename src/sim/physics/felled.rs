//! Records which of the level's houses have collapsed, and which trees and fences have been felled.

use std::collections::BTreeSet;
use std::sync::Arc;

use bevy::prelude::*;
use rapier3d::prelude::SharedShape;
use serde::Serialize;

use super::context::Physics;
use super::conversions::to_bevy;
use super::obstacles;
use crate::position::WorldPosition;
use crate::world::{ChunkKey, ChunkStore, Thing, chunk_at, corner};

/// A ruin's walls are this high.
pub const RUIN_METRES: f32 = 1.0;

#[derive(Resource, Clone, Default, Serialize)]
pub struct Felled {
    /// Each by its own chunk, and its place there.
    #[serde(skip)]
    things: Arc<BTreeSet<(ChunkKey, [i32; 2])>>,
    count: usize,
}

fn name(key: ChunkKey, thing: &Thing) -> (ChunkKey, [i32; 2]) {
    let (home, own) = thing.at_owner(key);
    (home, own.place)
}

impl Felled {
    pub fn count(&self) -> usize {
        self.count
    }

    /// `thing` is counted from chunk `key`, which need not be its owner.
    pub fn has(&self, key: ChunkKey, thing: &Thing) -> bool {
        self.things.contains(&name(key, thing))
    }

    /// What is left of its [`Thing::obstacle`].
    pub fn obstacle(&self, key: ChunkKey, thing: &Thing) -> Option<Vec3> {
        let size = thing.obstacle()?;
        if self.has(key, thing) {
            thing.is_building().then(|| size.with_y(size.y.min(RUIN_METRES)))
        } else {
            Some(size)
        }
    }

    /// Whether anything that is left stands in the way at a place.
    pub fn blocks(&self, store: &ChunkStore, at: WorldPosition) -> bool {
        let (key, within) = (chunk_at(at), (at - corner(chunk_at(at))).as_vec3().xz());
        let is_left = |thing: &Thing| thing.blocks(within) && self.obstacle(key, thing).is_some();
        store.chunk(key).all_things().any(is_left)
    }

    pub fn fell(&mut self, physics: &mut Physics, key: ChunkKey, thing: &Thing) {
        Arc::make_mut(&mut self.things).insert(name(key, thing));
        self.count += 1;
        let (home, own) = thing.at_owner(key);
        physics.cut_down(home, &own, self);
    }
}

impl Physics {
    /// Gives each collider of a thing the size that is left of it. A large one has several.
    pub(super) fn cut_down(&mut self, key: ChunkKey, thing: &Thing, felled: &Felled) {
        let centre = self.local(corner(key)).xz() + thing.centre();
        let is_large = obstacles::is_large(thing);
        let chunks = self.ground.iter().filter(|(other, _)| is_large || **other == key);
        // The first of each is the ground's own.
        for handle in chunks.flat_map(|(_, handles)| handles.iter().skip(1)) {
            if to_bevy(self.rapier.colliders[*handle].translation()).xz().distance(centre) < 0.01 {
                let collider = &mut self.rapier.colliders[*handle];
                match felled.obstacle(key, thing) {
                    Some(size) => {
                        collider.set_shape(SharedShape::cuboid(size.x / 2.0, size.y, size.z / 2.0))
                    }
                    None => collider.set_enabled(false),
                }
            }
        }
    }
}
