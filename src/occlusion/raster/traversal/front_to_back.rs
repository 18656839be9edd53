//! Drawing the occluders: one walk down all of their cluster trees together, from near to far.
//!
//! Every root goes into a queue ordered by depth. The nearest cluster is popped and tested against
//! what has been drawn so far, so occluders cull each other before any vertex is read. If it is not
//! hidden, one of three things happens:
//!
//! 1. A small convex solid is drawn from its planes.
//! 2. A cluster that is thin compared with its distance is drawn by its contour, on a plane behind
//!    it.
//! 3. Any other is split. Its children are culled against the frustum and by their normal cones,
//!    and the rest are queued.
//!
//! Leaving an occluder out only hides less, so the walk can stop at a deadline.

use bevy::math::Vec4;
use bevy::platform::time::Instant;

use super::adjacency::Adjacency;
use super::bucket_queue::{BucketQueue, QueuedCluster};
use crate::occlusion::bounds::Bounds;
use crate::occlusion::mesh::{Cluster, ClusterTree, Sides};
use crate::occlusion::raster::depth_buffer::DepthMut;
use crate::occlusion::raster::kernel::{Kernel, Scanner};
use crate::occlusion::raster::projection::{
    Boxes, LocalView, ScreenBox, ScreenBoxes, View, list_in_frustum,
};
use crate::occlusion::raster::query::Queries;
use crate::occlusion::raster::setup::{
    ActiveInstance, Contour, ConvexSolid, DepthPlane, Instance, Pass, Root, Rounding,
};
use crate::occlusion::raster::simd::{Lanes, set_bits};

/// A patch is drawn by its border alone if that encloses more than this share of its area, as the
/// eye sees it. See [`Pass::is_head_on`].
const HEAD_ON: f32 = 0.15;
/// The deadline is checked once in this many clusters, since reading the clock is not free.
const STEPS_PER_CLOCK_READ: u32 = 16;

/// The cost of a cluster that is drawn or split, where one that is found hidden costs one.
pub const STEP_WORK: u32 = 10;
/// Cost is tallied in this many columns of the screen, from which the next frame's strips are
/// balanced.
pub const COLUMNS: usize = 24;

/// What there is to draw.
pub struct Scene<'a> {
    pub instances: &'a [Instance<'a>],
    pub roots: &'a [Root],
    /// All the boxes that will be tested, if they are known.
    pub queries: Option<&'a [Queries]>,
    pub deadline: Option<Instant>,
}

/// One thread's working memory, which is kept between frames.
#[derive(Clone, Debug, Default)]
pub struct Traversal {
    queue: BucketQueue,
    active: Vec<ActiveInstance>,
    /// For each root, its index in `active`.
    active_of_root: Vec<Option<u32>>,
    adjacency: Adjacency,
    contour: Contour,
    scanner: Scanner,
    /// The cost of the last walk in each column.
    pub work: [u32; COLUMNS],
}

/// Lists the instances whose `bounds`, in world space, are on the screen.
#[inline(always)]
pub fn find_roots<L: Lanes>(view: &View, bounds: &[Bounds], roots: &mut Vec<Root>) {
    roots.clear();
    let mut in_frustum = Vec::new();
    list_in_frustum::<L>(&view.projector, bounds, &mut in_frustum);
    for indices in in_frustum.chunks(8) {
        let areas = ScreenBoxes::<L>::of(&view.projector, bounds, indices);
        let (shown, areas) = (areas.shown, areas.to_list());
        for n in set_bits(shown) {
            roots.push(Root { instance: indices[n] as usize, area: areas.get(n) });
        }
    }
}

/// Draws the scene within `window`, and returns how many clusters it drew.
#[inline(always)]
pub fn draw_scene<K: Kernel>(
    view: &View,
    depth: &mut DepthMut,
    &Scene { instances, roots, deadline, .. }: &Scene,
    window: ScreenBox,
    traversal: &mut Traversal,
) -> usize {
    let Traversal { queue, active, active_of_root, adjacency, contour, scanner, work } = traversal;
    work.fill(0);
    scanner.seams.clear(depth.pixels.len());
    adjacency.clear(instances, roots);
    active.clear();
    active_of_root.clear();
    active_of_root.resize(roots.len(), None);
    queue.clear();
    for (root, Root { area, .. }) in (0..).zip(roots) {
        enqueue(queue, QueuedCluster { area: area.intersect(window), root, cluster: 0 });
    }

    let (mut drawn, mut steps) = (0, 0u32);
    let per_pixel = COLUMNS as f32 / (2 * view.projector.size.x) as f32;
    while let Some(queued @ QueuedCluster { area, .. }) = queue.pop() {
        let (root, column) = (queued.root as usize, (area.left + area.right) as f32 * per_pixel);
        let work = &mut work[column as i32 as usize % COLUMNS];
        *work += 1;
        if K::hides(&depth.view(), area) {
            continue;
        }
        (*work, steps) = (*work + STEP_WORK, steps + 1);
        if steps.is_multiple_of(STEPS_PER_CLOCK_READ)
            && deadline.is_some_and(|end| Instant::now() > end)
        {
            break;
        }
        let index = roots[root].instance;
        let instance = &instances[index];
        if active_of_root[root].is_none()
            && instance.may_be_drawn(area)
            && let Some(local) = LocalView::new(view, instance.transform)
        {
            active_of_root[root] = Some(active.len() as u32);
            active.push(ActiveInstance {
                index,
                local,
                contact: adjacency.of(instances, roots, root),
            });
        }
        let Some(slot) = active_of_root[root] else { continue };
        let own @ ActiveInstance { local, contact, .. } = &active[slot as usize];
        let (tree, index) = (instance.tree, queued.cluster as usize);
        let cluster = &tree.clusters[index];
        let sides = sides_to_draw(instance.sides, cluster, area);

        // A solid that touches another is drawn by its contour, since only that can close the seam
        // between them.
        if sides == Sides::Front
            && !contact.touches()
            && fill_solid::<K>(depth, local, cluster, area)
        {
            drawn += 1;
        } else if let Some(plane) = DepthPlane::new(view, local, tree, index, area) {
            let facing = if contact.buried == 0 { facing(local, tree, index) } else { 0.0 };
            for (side, facing) in [(Sides::Front, facing), (Sides::Back, -facing)] {
                let pass = Pass { side, is_head_on: facing > HEAD_ON };
                if (sides == side || sides == Sides::Both)
                    && facing >= -HEAD_ON
                    && let Some(area) =
                        contour.trace::<K::Lanes>(instance, own, cluster, pass, plane.area)
                {
                    K::cover(depth, scanner, contour, &plane.over(area));
                    drawn += 1;
                }
            }
        } else {
            split::<K::Lanes>(queue, local, tree, sides, &queued);
        }
    }
    drawn
}

#[inline(always)]
fn enqueue(queue: &mut BucketQueue, queued: QueuedCluster) {
    if !queued.area.is_empty() && queued.area.nearest > 0.0 {
        queue.push(queued);
    }
}

/// Seen from outside, the back faces of a closed cluster hide nothing that its front faces do not.
#[inline(always)]
fn sides_to_draw(sides: Sides, cluster: &Cluster, area: ScreenBox) -> Sides {
    match sides {
        Sides::Both if cluster.is_closed() && area.nearest < 1.0 => Sides::Front,
        Sides::Unknown => Sides::Back,
        _ => sides,
    }
}

/// Draws the cluster as a convex solid if that gives the same picture as its faces, and returns
/// whether it did.
#[inline(always)]
fn fill_solid<K: Kernel>(
    depth: &mut DepthMut,
    local: &LocalView,
    cluster: &Cluster,
    area: ScreenBox,
) -> bool {
    let (Some(convex), size) = (&cluster.convex, local.projector.size) else { return false };
    match &ConvexSolid::new(
        &convex.faces,
        &convex.edges,
        &local.local_from_screen,
        size,
        Rounding::Inward,
    ) {
        Some(solid) if area.nearest < 1.0 || solid.is_beyond_near_plane(size) => {
            K::fill(depth, solid, area);
            true
        }
        _ => false,
    }
}

/// The share of a cluster's area that its border encloses, as the eye sees it. It is negative from
/// behind, and zero if the eye is so near that one direction does not hold for the whole cluster.
#[inline(always)]
fn facing(local: &LocalView, tree: &ClusterTree, index: usize) -> f32 {
    let (eye, bounds) = (local.eye.as_vec4(), tree.bounds[index]);
    let toward = eye.truncate() - bounds.centre() * eye.w;
    let cluster = &tree.clusters[index];
    let is_far =
        toward.length_squared() > (bounds.max - bounds.min).length_squared() * eye.w * eye.w / 4.0;
    let cosine = toward.normalize_or_zero().dot(tree.cones[index].truncate());
    if is_far && !cluster.children.is_empty() { cosine * cluster.openness } else { 0.0 }
}

/// Queues those of a cluster's children that are on the screen and may face the eye.
#[inline(always)]
fn split<L: Lanes>(
    queue: &mut BucketQueue,
    local: &LocalView,
    tree: &ClusterTree,
    sides: Sides,
    parent: &QueuedCluster,
) {
    let children = &tree.clusters[parent.cluster as usize].children;
    let first = children.start as usize;
    let (Some(bounds), Some(cones)) =
        (tree.bounds[first..].first_chunk(), tree.cones[first..].first_chunk())
    else {
        return;
    };
    let boxes = Boxes::<L>::new(&local.projector, bounds.each_ref());
    let mut wanted = (1 << children.len()) - 1;
    if sides != Sides::Both {
        let eye = if sides == Sides::Front { local.eye } else { -local.eye };
        wanted &= !backfacing(&boxes, cones, eye.as_vec4());
    }
    let areas = ScreenBoxes::new(&local.projector, &boxes, wanted);
    let (shown, areas) = (areas.shown, areas.to_list());
    for n in set_bits(shown) {
        let (area, cluster) = (areas.get(n).intersect(parent.area), (first + n) as u32);
        enqueue(queue, QueuedCluster { area, cluster, ..*parent });
    }
}

/// Backface culling by normal cone: a bit for each cluster that has no face turned to the eye. It
/// may drop a face that is almost edge-on.
#[inline(always)]
fn backfacing<L: Lanes>(boxes: &Boxes<L>, cones: &[Vec4; 8], eye: Vec4) -> u32 {
    let ([x, y, z, spread], w) = (L::transpose(cones), L::splat(eye.w));
    let [dx, dy, dz] = [
        L::splat(eye.x) - boxes.centre[0] * w,
        L::splat(eye.y) - boxes.centre[1] * w,
        L::splat(eye.z) - boxes.centre[2] * w,
    ];
    let [hx, hy, hz] = boxes.half;
    let distance =
        (dx * dx + dy * dy + dz * dz).sqrt() + (hx * hx + hy * hy + hz * hz).sqrt() * w.abs();
    let height = x * dx + y * dy + z * dz + boxes.spread([x, y, z]) * w.abs();
    (height + spread * distance).lt_bits(L::splat(0.0))
}
