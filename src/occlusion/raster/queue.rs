//! Clusters that wait their turn, roughly nearest first, at a constant cost for each.

use super::view::Footprint;

/// Depths that agree in their exponent and first four bits share a bucket: sixteen to each doubling.
const DROPPED_BITS: u32 = 19;
/// The most that two depths in one bucket differ by.
pub const BUCKET_RATIO: f32 = 17.0 / 16.0;
/// All that is more than a million near planes away shares the last.
const BUCKETS: usize = 20 * 16;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Waiting {
    pub area: Footprint,
    pub root: u32,
    pub cluster: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Queue {
    /// Each with the next in its bucket.
    entries: Vec<(Waiting, u32)>,
    heads: Vec<u32>,
    current: usize,
}

impl Queue {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.heads.clear();
        self.heads.resize(BUCKETS, NONE);
        self.current = 0;
    }

    /// It must be no nearer than the last one taken.
    #[inline(always)]
    pub fn push(&mut self, waiting: Waiting) {
        let head = &mut self.heads[bucket(waiting.area.nearest)];
        let next = std::mem::replace(head, self.entries.len() as u32);
        self.entries.push((waiting, next));
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Waiting> {
        self.pop_as_near_as(0.0)
    }

    /// `None` once all that are left are further than `depth`.
    #[inline(always)]
    pub fn pop_as_near_as(&mut self, depth: f32) -> Option<Waiting> {
        while self.current <= bucket(depth) {
            let head = &mut self.heads[self.current];
            if let Some(&(waiting, next)) = self.entries.get(*head as usize) {
                *head = next;
                return Some(waiting);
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
