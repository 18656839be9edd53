use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::math::{Vec3, Vec3Swizzles};
use bevy::platform::collections::HashMap;

use super::{Blueprint, Chunk, ChunkKey, chunk_at, corner};
use crate::position::WorldPosition;

/// How many chunks made on the spot are kept, at 1.5 kB each and their things.
const KEPT_CHUNKS: usize = 512;

/// The world's chunks, shared between threads. What it holds changes only how long an answer takes.
#[derive(Default)]
pub struct ChunkStore {
    blueprint: Blueprint,
    /// From a session file. They come before the generator, which may have changed since.
    stored: Option<Box<dyn Fn(ChunkKey) -> Option<Chunk> + Send + Sync>>,
    cache: Mutex<Cache>,
}

#[derive(Default)]
struct Cache {
    streamed: HashMap<ChunkKey, Arc<Chunk>>,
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
        Arc::new(Self { blueprint, stored: None, cache: Mutex::default() })
    }

    pub fn with_stored(
        blueprint: Blueprint,
        stored: impl Fn(ChunkKey) -> Option<Chunk> + Send + Sync + 'static,
    ) -> Arc<Self> {
        Arc::new(Self { blueprint, stored: Some(Box::new(stored)), cache: Mutex::default() })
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

    /// Whether the two differ only in the chunks whose revisions do, as after an edit.
    pub fn is_revision_of(&self, other: &Self) -> bool {
        self.stored.is_none()
            && other.stored.is_none()
            && self.blueprint.is_revision_of(&other.blueprint)
    }

    /// Makes a chunk and keeps nothing. This is for other threads.
    pub fn load(&self, key: ChunkKey) -> Arc<Chunk> {
        let stored = self.stored.as_ref().and_then(|stored| stored(key));
        Arc::new(stored.unwrap_or_else(|| self.blueprint.chunk(key)))
    }

    /// Gives a chunk at once. If streaming has not delivered it, that is a stall.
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

    /// Gives a chunk at once, for the view. It counts no stall and keeps nothing.
    pub fn peek(&self, key: ChunkKey) -> Arc<Chunk> {
        let known = self.cache().get(key);
        known.unwrap_or_else(|| self.load(key))
    }

    /// Streaming hands over a chunk, or takes it back.
    pub fn deliver(&self, key: ChunkKey, chunk: Option<Arc<Chunk>>) {
        match chunk {
            Some(chunk) => self.cache().streamed.insert(key, chunk),
            None => self.cache().streamed.remove(&key),
        };
    }

    /// Takes over what was streamed to an earlier revision, where that has not changed.
    pub fn inherit(&self, earlier: &Self) {
        let mut kept = earlier.cache().streamed.clone();
        kept.retain(|key, _| self.blueprint.revision(*key) == earlier.blueprint.revision(*key));
        self.cache().streamed = kept;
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

    fn cache(&self) -> MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
