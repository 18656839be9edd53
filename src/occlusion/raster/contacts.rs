//! Finding the instances that share vertices, such as the pieces of a modular wall.
//!
//! An edge of a closed piece is a silhouette unless another piece goes on from it, and the faces at
//! which two pieces meet are best left out. A mistake here loses some culling, and nothing else.
//!
//! An instance's vertices are entered in a table only once something is drawn that may touch it.

use bevy::math::Vec3A;

use super::descent::{Instance, Root};
use super::few::Few;
use super::lanes::ones;
use super::queue::{BUCKET_RATIO, Queue, Waiting};
use super::seams::vertex_key;

/// A table that is at most this part full seldom needs a second look.
const PLACES_PER_ENTRY: usize = 3;
/// More roots than this at one depth are all entered, which is faster than searching them again.
const MAX_NEARBY: usize = 384;
/// No more than this many owners of one key are listed, which bounds the search.
const MAX_SHARERS: usize = 3;
/// Past this many entries, no more instances are entered.
const MAX_ENTRIES: usize = 1 << 18;

/// It does not depend on the order in which instances are entered, so each task finds the same.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contact {
    /// How many vertices of its rim another instance has too.
    shared: u8,
    /// A bit for each of its [caps](crate::occlusion::mesh::Shape::caps) that another lies against.
    pub buried: u8,
}

impl Contact {
    /// Whether another instance may share an edge of its rim.
    #[inline(always)]
    pub fn touches(self) -> bool {
        self.shared >= 2
    }
}

/// A vertex, or a cap by the sum of its corners' keys. The key is zero if the place is free.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    key: u32,
    /// The root, times eight, plus a cap's side.
    owner: u32,
}

/// Working memory, which is kept between frames.
#[derive(Clone, Debug, Default)]
pub struct Contacts {
    waiting: Queue,
    /// Those at about the depth that the drawing has reached, which are not yet entered.
    nearby: Vec<Waiting>,
    of_root: Vec<Contact>,
    table: Vec<Entry>,
    /// The places in it that are taken, so that it is cleared in no more time than it was filled.
    taken: Vec<u32>,
}

impl Contacts {
    pub fn clear(&mut self, instances: &[Instance], roots: &[Root]) {
        self.taken.drain(..).for_each(|place| self.table[place as usize] = Entry::default());
        self.of_root.clear();
        self.of_root.resize(roots.len(), Contact::default());
        self.waiting.clear();
        self.nearby.clear();
        let mut entries = 0;
        for (root, &Root { instance, area }) in (0..).zip(roots).filter(|_| roots.len() > 1) {
            let own = instances[instance].shape.rim.len() + 6;
            if entries + own <= MAX_ENTRIES {
                entries += own;
                self.waiting.push(Waiting { area, root, cluster: 0 });
            }
        }
        let places = (entries * PLACES_PER_ENTRY).next_power_of_two();
        self.table.resize(places.max(self.table.len()), Entry::default());
    }

    /// Roots are to be asked about in the order of a [`Queue`].
    pub fn of(&mut self, instances: &[Instance], roots: &[Root], root: usize) -> Contact {
        let (area, mut nearby) = (roots[root].area, std::mem::take(&mut self.nearby));
        nearby.extend(std::iter::from_fn(|| self.waiting.pop_as_near_as(area.farthest)));
        nearby.retain(|other| other.area.farthest <= area.nearest * BUCKET_RATIO);
        let is_crowded = nearby.len() > MAX_NEARBY;
        for other in
            nearby.extract_if(.., |other| is_crowded || !other.area.within(area).is_empty())
        {
            self.enter(instances, roots, other.root as usize);
        }
        self.nearby = nearby;
        self.of_root[root]
    }

    fn enter(&mut self, instances: &[Instance], roots: &[Root], root: usize) {
        let (instance, mut sums) = (&instances[roots[root].instance], [0u32; 8]);
        for (vertex, caps) in &instance.shape.rim {
            let key = vertex_key(instance.transform, *vertex) as u32;
            ones((*caps).into()).for_each(|side| sums[side % 8] = sums[side % 8].wrapping_add(key));
            // Of several earlier owners, each has counted this vertex already.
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
            for &(other, other_side) in self.insert(sum, root, side).iter() {
                let theirs = looks_out(&instances[roots[other].instance], other_side);
                if theirs.dot(looks_out(instance, side)) < 0.0 {
                    self.of_root[other].buried |= 1 << other_side;
                    self.of_root[root].buried |= 1 << side;
                }
            }
        }
    }

    /// Enters a key, and returns the roots and sides that have it already.
    #[inline(always)]
    fn insert(&mut self, key: u32, root: usize, side: usize) -> Few<(usize, usize), MAX_SHARERS> {
        let (last, mut sharers) = (self.table.len() - 1, Few::new());
        let mut place = key as usize & last;
        while let Entry { key: found @ 1.., owner } = self.table[place] {
            if found == key && sharers.push((owner as usize / 8, owner as usize % 8)).is_none() {
                return sharers;
            }
            place = (place + 1) & last;
        }
        self.table[place] = Entry { key, owner: (root * 8 + side) as u32 };
        self.taken.push(place as u32);
        sharers
    }
}

/// Roughly the way that a cap looks, in the world. Two copies in one place have caps that look alike.
fn looks_out(instance: &Instance, side: usize) -> Vec3A {
    instance.transform.matrix3.col(side % 3) * if side < 3 { -1.0 } else { 1.0 }
}
