//! A priority queue of clusters that gives the nearest first, roughly, in constant time.
//!
//! It is a bucket queue. The leading bits of a depth's `f32` are its logarithm, so they serve as
//! the index of a bucket, and each bucket is a linked list. The order within a bucket is arbitrary,
//! which costs a little culling and is never wrong.

use crate::occlusion::raster::projection::ScreenBox;

/// Depths that agree in their exponent and first four bits share a bucket: sixteen to each
/// doubling.
const DROPPED_BITS: u32 = 19;
/// The greatest ratio between two depths in one bucket.
pub const BUCKET_RATIO: f32 = 17.0 / 16.0;
/// Twenty doublings. Everything more than a million times as far as the near plane shares the last
/// bucket.
const BUCKETS: usize = 20 * 16;
/// Ends a bucket's list.
const NONE: u32 = u32::MAX;

/// A cluster's bounds on the screen, the index of its root, and its index in that root's tree.
#[derive(Clone, Copy, Debug)]
pub struct QueuedCluster {
    pub area: ScreenBox,
    pub root: u32,
    pub cluster: u32,
}

#[derive(Clone, Debug, Default)]
pub struct BucketQueue {
    /// Each cluster, with the index of the next one in its bucket.
    entries: Vec<(QueuedCluster, u32)>,
    /// The index of the first entry of each bucket.
    heads: Vec<u32>,
    /// All nearer buckets are empty.
    current: usize,
}

impl BucketQueue {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.heads.clear();
        self.heads.resize(BUCKETS, NONE);
        self.current = 0;
    }

    /// The cluster must be no nearer than the last one that was popped.
    #[inline(always)]
    pub fn push(&mut self, queued: QueuedCluster) {
        let head = &mut self.heads[bucket(queued.area.nearest)];
        let next = std::mem::replace(head, self.entries.len() as u32);
        self.entries.push((queued, next));
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<QueuedCluster> {
        self.pop_as_near_as(0.0)
    }

    /// Pops the nearest cluster, unless all that are left are in buckets beyond `depth`.
    #[inline(always)]
    pub fn pop_as_near_as(&mut self, depth: f32) -> Option<QueuedCluster> {
        while self.current <= bucket(depth) {
            let head = &mut self.heads[self.current];
            if let Some(&(queued, next)) = self.entries.get(*head as usize) {
                *head = next;
                return Some(queued);
            }
            self.current += 1;
        }
        None
    }
}

#[inline(always)]
fn bucket(depth: f32) -> usize {
    let steps = 1f32.to_bits().saturating_sub(depth.to_bits()) >> DROPPED_BITS;
    (steps as usize).min(BUCKETS - 1)
}
