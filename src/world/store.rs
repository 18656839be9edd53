//! A cache of a level's terrain chunks. The simulation and the drawing code (`view`) each have one.
//!
//! Streaming makes chunks ahead of need and delivers them to the view's. A chunk that is wanted before it
//! has been delivered is made on the spot, which counts as a stall. Both ways give the same chunk,
//! so the cache affects only speed.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::math::{Vec3, Vec3Swizzles};
use bevy::platform::collections::HashMap;

use super::map::place_of;
use super::{Blueprint, Chunk, ChunkKey, chunk_at, corner};
use crate::fire::Cell;
use crate::position::WorldPosition;

/// How many of the chunks that were made on the spot are kept. Each takes 1.5 kB, plus its things.
const KEPT_CHUNKS: usize = 512;

/// Gives any chunk of one level, on any thread.
#[derive(Default)]
pub struct ChunkStore {
    blueprint: Arc<Blueprint>,
    /// Looks up the chunks in a session's file. Those take priority over the generator, which may
    /// have changed since the session was recorded.
    stored: Option<Arc<dyn Fn(ChunkKey) -> Option<Chunk> + Send + Sync>>,
    cache: Mutex<Cache>,
}

#[derive(Default)]
struct Cache {
    streamed: HashMap<ChunkKey, Arc<Chunk>>,
    /// The chunks that were made on the spot. The oldest is evicted first.
    made: HashMap<ChunkKey, Arc<Chunk>>,
    made_order: VecDeque<ChunkKey>,
    stalls: u64,
}

impl Cache {
    fn get(&self, key: ChunkKey) -> Option<Arc<Chunk>> {
        self.streamed.get(&key).or_else(|| self.made.get(&key)).cloned()
    }
}

impl ChunkStore {
    pub fn new(blueprint: Blueprint) -> Arc<Self> {
        Arc::new(Self { blueprint: Arc::new(blueprint), ..Self::default() })
    }

    pub fn with_stored(
        blueprint: Blueprint,
        stored: impl Fn(ChunkKey) -> Option<Chunk> + Send + Sync + 'static,
    ) -> Arc<Self> {
        Arc::new(Self {
            blueprint: Arc::new(blueprint),
            stored: Some(Arc::new(stored)),
            cache: Mutex::default(),
        })
    }

    /// A store of the same chunks that shares no cache with this one.
    pub fn with_own_cache(&self) -> Arc<Self> {
        let (blueprint, stored) = (Arc::clone(&self.blueprint), self.stored.clone());
        Arc::new(Self { blueprint, stored, cache: Mutex::default() })
    }

    /// The generator's world, with no level.
    #[cfg(test)]
    pub fn generated(seed: u64) -> Arc<Self> {
        Self::new(Blueprint::generated(seed))
    }

    pub fn blueprint(&self) -> &Blueprint {
        &self.blueprint
    }

    pub fn seed(&self) -> u64 {
        self.blueprint.seed()
    }

    /// Whether the two are versions of one level, as before and after an edit. They then differ
    /// only in the chunks whose [revisions](Blueprint::revision) differ.
    pub fn is_revision_of(&self, other: &Self) -> bool {
        self.stored.is_none()
            && other.stored.is_none()
            && self.blueprint.is_revision_of(&other.blueprint)
    }

    /// Makes a chunk without using the cache. The streaming threads call this.
    pub fn load(&self, key: ChunkKey) -> Arc<Chunk> {
        let stored = self.stored.as_ref().and_then(|stored| stored(key));
        Arc::new(stored.unwrap_or_else(|| self.blueprint.chunk(key)))
    }

    /// Returns a chunk at once. If it is not cached, it is made now and a stall is counted.
    pub fn chunk(&self, key: ChunkKey) -> Arc<Chunk> {
        let mut cache = self.cache();
        if let Some(chunk) = cache.get(key) {
            return chunk;
        }
        let chunk = self.load(key);
        cache.stalls += 1;
        cache.made.insert(key, Arc::clone(&chunk));
        cache.made_order.push_back(key);
        if cache.made_order.len() > KEPT_CHUNKS
            && let Some(oldest) = cache.made_order.pop_front()
        {
            cache.made.remove(&oldest);
        }
        chunk
    }

    /// Returns a chunk at once, without caching it or counting a stall. The view calls this.
    pub fn peek(&self, key: ChunkKey) -> Arc<Chunk> {
        let known = self.cache().get(key);
        known.unwrap_or_else(|| self.load(key))
    }

    /// Adds a chunk that streaming has loaded, or with `None` evicts it.
    pub fn deliver(&self, key: ChunkKey, chunk: Option<Arc<Chunk>>) {
        match chunk {
            Some(chunk) => self.cache().streamed.insert(key, chunk),
            None => self.cache().streamed.remove(&key),
        };
    }

    pub fn stalls(&self) -> u64 {
        self.cache().stalls
    }

    /// The point on the ground under or over `position`.
    pub fn ground(&self, position: WorldPosition) -> WorldPosition {
        let key = chunk_at(position);
        let within = (position - corner(key)).as_vec3();
        position + Vec3::Y * (self.chunk(key).height(within.xz()) - within.y)
    }

    /// The same without the pads that buildings level. It makes no chunk, so it suits a place far from the eye.
    pub fn rough_ground(&self, position: WorldPosition) -> WorldPosition {
        let metres = self.blueprint.height(place_of(Cell::containing(position)));
        position + Vec3::Y * (metres - (position - WorldPosition::default()).y) as f32
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
