//! The trait that a game implements to say what its resources are and how to load them.

use std::fmt::Debug;
use std::hash::Hash;

use super::want::Want;

/// Why a load failed.
pub type LoadError = Box<dyn std::error::Error + Send + Sync>;

/// Where resources come from: files, a pack, a generator.
#[doc(alias("loader", "provider"))]
pub trait Source: Send + Sync + 'static {
    /// Names a resource.
    type Key: Clone + Eq + Hash + Debug + Send + Sync + 'static;
    /// One level of one resource.
    type Data: Send + Sync + 'static;

    /// The most bytes that each level can take, coarsest first. It must be quick.
    fn level_bytes(&self, key: &Self::Key) -> Vec<u64>;

    /// Loads a level. It runs on the streamer's own threads, and may block.
    fn load(&self, key: &Self::Key, level: u8) -> Result<Self::Data, LoadError>;

    /// The bytes that `data` turned out to take, where [`level_bytes`](Self::level_bytes) was only
    /// a bound.
    fn loaded_bytes(&self, _data: &Self::Data) -> Option<u64> {
        None
    }

    /// Whether level 0, once loaded, stays for good.
    fn is_pinned(&self, _key: &Self::Key) -> bool {
        false
    }

    /// What else `key` needs, and at which level, such as a mesh's textures. Each is prodded with
    /// the priority that `key` was. There must be no cycle.
    fn dependencies(&self, _key: &Self::Key, _want: Want) -> impl Iterator<Item = (Self::Key, u8)> {
        std::iter::empty()
    }

    /// Stands in for a resource that fails to load. It must be tiny, since the budget leaves it
    /// out.
    fn placeholder(&self, _key: &Self::Key) -> Option<Self::Data> {
        None
    }

    /// A number that changes when the content of `key` does, such as a file's time. A few resident
    /// resources are asked in each frame, and one that has changed is loaded anew.
    fn revision(&self, _key: &Self::Key) -> Option<u64> {
        None
    }

    /// Loads that start in one frame start in order of this, such as an offset in a pack.
    fn locality(&self, _key: &Self::Key) -> u64 {
        0
    }
}
