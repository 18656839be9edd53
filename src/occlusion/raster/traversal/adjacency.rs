//! Finding the occluders that share vertices, such as the pieces of a modular wall, so that they
//! occlude as one.
//!
//! An edge of a closed piece is a silhouette unless another piece continues from it, and the faces
//! at which two pieces meet (their caps) are best left out. To find both, the world position of
//! each boundary vertex is hashed into a table with linear probing, and so is each cap. That is
//! done lazily: an instance is added only when one that may touch it is about to be drawn, so
//! hidden ones cost nothing. A mistake here loses some culling, and never hides anything visible.

use arrayvec::ArrayVec;
use bevy::math::Vec3A;

use super::bucket_queue::{BUCKET_RATIO, BucketQueue, QueuedCluster};
use crate::occlusion::raster::setup::{Contact, Instance, Root, vertex_key};
use crate::occlusion::raster::simd::set_bits;

/// The table has this many slots for each entry, so that a probe seldom collides.
const SLOTS_PER_ENTRY: usize = 3;
/// With more roots than this at one depth, all are added at once, which is faster than searching
/// them again and again.
const MAX_NEARBY: usize = 384;
/// No more than this many owners of one key are listed, which bounds the search.
const MAX_SHARERS: usize = 3;
/// Past this many entries, no more instances are added, which bounds the table's memory.
const MAX_ENTRIES: usize = 1 << 18;

/// The root and the side of each owner of one key.
type Sharers = ArrayVec<(usize, usize), MAX_SHARERS>;

/// A slot of the table: a vertex, or a cap under the sum of its corners' keys. The key is zero if
/// the slot is free.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    key: u32,
    /// The root's index times eight, plus the side for a cap.
    owner: u32,
}

/// Working memory, which is kept between frames.
#[derive(Clone, Debug, Default)]
pub struct Adjacency {
    queued: BucketQueue,
    /// The roots at about the depth that drawing has reached, which are not yet in the table.
    nearby: Vec<QueuedCluster>,
    of_root: Vec<Contact>,
    table: Vec<Entry>,
    /// The slots in use, so that clearing the table takes no longer than filling it did.
    taken: Vec<u32>,
}

impl Adjacency {
    pub fn clear(&mut self, instances: &[Instance], roots: &[Root]) {
        self.taken.drain(..).for_each(|slot| self.table[slot as usize] = Entry::default());
        self.of_root.clear();
        self.of_root.resize(roots.len(), Contact::default());
        self.queued.clear();
        self.nearby.clear();
        let mut entries = 0;
        for (root, &Root { instance, area }) in (0..).zip(roots).filter(|_| roots.len() > 1) {
            let own = instances[instance].tree.boundary.len() + 6;
            if entries + own <= MAX_ENTRIES {
                entries += own;
                self.queued.push(QueuedCluster { area, root, cluster: 0 });
            }
        }
        let slots = (entries * SLOTS_PER_ENTRY).next_power_of_two();
        self.table.resize(slots.max(self.table.len()), Entry::default());
    }

    /// How `root` touches others. Roots must be asked about from near to far, as a [`BucketQueue`]
    /// gives them.
    pub fn of(&mut self, instances: &[Instance], roots: &[Root], root: usize) -> Contact {
        let (area, mut nearby) = (roots[root].area, std::mem::take(&mut self.nearby));
        nearby.extend(std::iter::from_fn(|| self.queued.pop_as_near_as(area.farthest)));
        nearby.retain(|other| other.area.farthest <= area.nearest * BUCKET_RATIO);
        let is_crowded = nearby.len() > MAX_NEARBY;
        for other in
            nearby.extract_if(.., |other| is_crowded || !other.area.intersect(area).is_empty())
        {
            self.add_root(instances, roots, other.root as usize);
        }
        self.nearby = nearby;
        self.of_root[root]
    }

    /// Adds a root's boundary vertices and caps to the table, and notes which other roots have
    /// them.
    fn add_root(&mut self, instances: &[Instance], roots: &[Root], root: usize) {
        let (instance, mut sums) = (&instances[roots[root].instance], [0u32; 8]);
        for (vertex, caps) in &instance.tree.boundary {
            let key = vertex_key(instance.transform, *vertex) as u32;
            set_bits((*caps).into())
                .for_each(|side| sums[side % 8] = sums[side % 8].wrapping_add(key));
            // If there are several earlier owners, each has counted this vertex already.
            let finders: &[usize] = match self.insert(key, root, 0)[..] {
                [] => &[],
                [(other, _)] => &[other, root],
                _ => &[root],
            };
            for &finder in finders {
                self.of_root[finder].shared = self.of_root[finder].shared.saturating_add(1);
            }
        }
        for (side, sum) in sums.into_iter().enumerate().filter(|(_, sum)| *sum != 0) {
            for &(other, other_side) in &self.insert(sum, root, side) {
                let theirs = cap_normal(&instances[roots[other].instance], other_side);
                if theirs.dot(cap_normal(instance, side)) < 0.0 {
                    self.of_root[other].buried |= 1 << other_side;
                    self.of_root[root].buried |= 1 << side;
                }
            }
        }
    }

    /// Adds a key, and returns the roots and sides that have it already.
    #[inline(always)]
    fn insert(&mut self, key: u32, root: usize, side: usize) -> Sharers {
        let (last, mut sharers) = (self.table.len() - 1, Sharers::new());
        let mut slot = key as usize & last;
        while let Entry { key: found @ 1.., owner } = self.table[slot] {
            if found == key && sharers.try_push((owner as usize / 8, owner as usize % 8)).is_err() {
                return sharers;
            }
            slot = (slot + 1) & last;
        }
        self.table[slot] = Entry { key, owner: (root * 8 + side) as u32 };
        self.taken.push(slot as u32);
        sharers
    }
}

/// A cap's outward direction in the world, roughly. Caps that face each other are hidden, but those
/// of two copies in one place face the same way.
fn cap_normal(instance: &Instance, side: usize) -> Vec3A {
    instance.transform.matrix3.col(side % 3) * if side < 3 { -1.0 } else { 1.0 }
}
