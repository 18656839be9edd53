//! Walking down every occluder's tree of clusters together, from near to far.
//!
//! A cluster that is off the screen, turned away or hidden is dropped before a vertex is read. One
//! that is thin beside its distance is drawn whole, as if it lay flat at its own back. Any other is
//! split. Leaving something out is always safe.

use bevy::math::{Affine3A, Vec4};
use bevy::platform::time::Instant;

use super::backing::Backing;
use super::buffer::DepthMut;
use super::contacts::{Contact, Contacts};
use super::contour::{Contour, Pass};
use super::cover::Cells;
use super::footprints::{Boxes, Footprints, list_framed};
use super::frame::Frame;
use super::kernel::Kernel;
use super::lanes::{Lanes, ones};
use super::outline::{Outline, Rounding};
use super::queue::{Queue, Waiting};
use super::seams::Seams;
use super::view::{Footprint, View};
use crate::occlusion::Bounds;
use crate::occlusion::mesh::{Cluster, Shape, Sides};

/// A patch is seen [head on](Pass::is_head_on) if its border goes round more than this share of its
/// area, as the eye sees it.
const HEAD_ON: f32 = 0.15;
/// The clock is looked at after this many clusters.
const STEPS_PER_LOOK: u32 = 16;

/// A cluster that is not hidden is this many times the work of one that is.
pub const STEP_WORK: u32 = 10;
/// Work is counted in this many columns of the screen.
pub const COLUMNS: usize = 24;

/// A mesh where it stands.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub shape: &'a Shape,
    pub transform: &'a Affine3A,
    pub sides: Sides,
}

impl Instance<'_> {
    #[inline(always)]
    fn may_be_drawn(&self, area: Footprint) -> bool {
        self.sides != Sides::Unknown
            || self.shape.clusters[0].convex.is_some() && area.nearest < 1.0
    }
}

/// An instance that is on the screen.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub instance: usize,
    pub area: Footprint,
}

/// The same, once the drawing has reached it.
#[derive(Clone, Debug)]
pub struct Reached {
    pub index: usize,
    pub frame: Frame,
    pub contact: Contact,
}

/// One task's working memory, which is kept between frames.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    queue: Queue,
    reached: Vec<Reached>,
    /// For each root, its place in `reached`.
    places: Vec<Option<u32>>,
    contacts: Contacts,
    contour: Contour,
    cells: Cells,
    seams: Seams,
    /// What was done in each column.
    pub work: [u32; COLUMNS],
}

#[inline(always)]
pub fn place<L: Lanes>(view: &View, bounds: &[Bounds], roots: &mut Vec<Root>) {
    roots.clear();
    let mut framed = Vec::new();
    list_framed::<L>(&view.lens, bounds, &mut framed);
    for indices in framed.chunks(8) {
        let areas = Footprints::<L>::of(&view.lens, bounds, indices);
        let (shown, areas) = (areas.shown, areas.listed());
        for n in ones(shown) {
            roots.push(Root { instance: indices[n] as usize, area: areas.get(n) });
        }
    }
}

/// Draws within `window`, and returns how many clusters it drew. At the deadline it leaves out all
/// that is further away.
#[inline(always)]
pub fn draw<K: Kernel>(
    view: &View,
    depth: &mut DepthMut,
    instances: &[Instance],
    roots: &[Root],
    window: Footprint,
    scratch: &mut Scratch,
    deadline: Option<Instant>,
) -> usize {
    let Scratch { queue, reached, places, contacts, contour, cells, seams, work } = scratch;
    work.fill(0);
    seams.clear(depth.pixels.len());
    contacts.clear(instances, roots);
    reached.clear();
    places.clear();
    places.resize(roots.len(), None);
    queue.clear();
    for (root, Root { area, .. }) in (0..).zip(roots) {
        enqueue(queue, Waiting { area: area.within(window), root, cluster: 0 });
    }

    let (mut drawn, mut steps) = (0, 0u32);
    let per_pixel = COLUMNS as f32 / (2 * view.lens.size.x) as f32;
    while let Some(waiting @ Waiting { area, .. }) = queue.pop() {
        let (number, column) = (waiting.root as usize, (area.left + area.right) as f32 * per_pixel);
        let work = &mut work[column as i32 as usize % COLUMNS];
        *work += 1;
        if K::hides(&depth.view(), area) {
            continue;
        }
        (*work, steps) = (*work + STEP_WORK, steps + 1);
        if steps.is_multiple_of(STEPS_PER_LOOK) && deadline.is_some_and(|end| Instant::now() > end)
        {
            break;
        }
        let index = roots[number].instance;
        let instance = &instances[index];
        if places[number].is_none()
            && instance.may_be_drawn(area)
            && let Some(frame) = Frame::new(view, instance.transform)
        {
            places[number] = Some(reached.len() as u32);
            reached.push(Reached { index, frame, contact: contacts.of(instances, roots, number) });
        }
        let Some(place) = places[number] else { continue };
        let own @ Reached { frame, contact, .. } = &reached[place as usize];
        let (shape, index) = (instance.shape, waiting.cluster as usize);
        let cluster = &shape.clusters[index];
        let sides = sides_to_draw(instance.sides, cluster, area);

        // Only its contour can join a solid to its neighbour.
        if sides == Sides::Front
            && !contact.touches()
            && fill_solid::<K>(depth, frame, cluster, area)
        {
            drawn += 1;
        } else if let Some(backing) = Backing::new(view, frame, shape, index, area) {
            let facing = if contact.buried == 0 { facing(frame, shape, index) } else { 0.0 };
            for (side, facing) in [(Sides::Front, facing), (Sides::Back, -facing)] {
                let pass = Pass { side, is_head_on: facing > HEAD_ON };
                if (sides == side || sides == Sides::Both)
                    && facing >= -HEAD_ON
                    && let Some(area) =
                        contour.trace::<K::Lanes>(instance, own, cluster, pass, backing.area)
                {
                    K::cover(depth, seams, cells, contour, &backing.over(area));
                    drawn += 1;
                }
            }
        } else {
            split::<K::Lanes>(queue, frame, shape, sides, &waiting);
        }
    }
    drawn
}

#[inline(always)]
fn enqueue(queue: &mut Queue, waiting: Waiting) {
    if !waiting.area.is_empty() && waiting.area.nearest > 0.0 {
        queue.push(waiting);
    }
}

/// From outside, the backs of something closed hide nothing that its fronts do not.
#[inline(always)]
fn sides_to_draw(sides: Sides, cluster: &Cluster, area: Footprint) -> Sides {
    match sides {
        Sides::Both if cluster.is_closed() && area.nearest < 1.0 => Sides::Front,
        Sides::Unknown => Sides::Back,
        _ => sides,
    }
}

/// Draws the cluster as a convex solid, if that gives the same picture as its faces.
#[inline(always)]
fn fill_solid<K: Kernel>(
    depth: &mut DepthMut,
    frame: &Frame,
    cluster: &Cluster,
    area: Footprint,
) -> bool {
    let (Some(convex), size) = (&cluster.convex, frame.lens.size) else { return false };
    match &Outline::new(
        &convex.faces,
        &convex.edges,
        &frame.local_from_screen,
        size,
        Rounding::Inward,
    ) {
        Some(outline) if area.nearest < 1.0 || outline.is_beyond_near_plane(size) => {
            K::fill(depth, outline, area);
            true
        }
        _ => false,
    }
}

/// The share of a cluster's area that its border goes round, as the eye sees it. It is negative
/// from behind, and zero where the eye is so near that it sees parts of it very differently.
#[inline(always)]
fn facing(frame: &Frame, shape: &Shape, index: usize) -> f32 {
    let (eye, bounds) = (frame.eye.as_vec4(), shape.bounds[index]);
    let toward = eye.truncate() - bounds.centre() * eye.w;
    let cluster = &shape.clusters[index];
    let is_far =
        toward.length_squared() > (bounds.max - bounds.min).length_squared() * eye.w * eye.w / 4.0;
    let cosine = toward.normalize_or_zero().dot(shape.cones[index].truncate());
    if is_far && !cluster.children.is_empty() { cosine * cluster.openness } else { 0.0 }
}

#[inline(always)]
fn split<L: Lanes>(
    queue: &mut Queue,
    frame: &Frame,
    shape: &Shape,
    sides: Sides,
    parent: &Waiting,
) {
    let children = &shape.clusters[parent.cluster as usize].children;
    let first = children.start as usize;
    let (Some(bounds), Some(cones)) =
        (shape.bounds[first..].first_chunk(), shape.cones[first..].first_chunk())
    else {
        return;
    };
    let boxes = Boxes::<L>::new(&frame.lens, bounds.each_ref());
    let mut wanted = (1 << children.len()) - 1;
    if sides != Sides::Both {
        let eye = if sides == Sides::Front { frame.eye } else { -frame.eye };
        wanted &= !turned_away(&boxes, cones, eye.as_vec4());
    }
    let areas = Footprints::new(&frame.lens, &boxes, wanted);
    let (shown, areas) = (areas.shown, areas.listed());
    for n in ones(shown) {
        let (area, cluster) = (areas.get(n).within(parent.area), (first + n) as u32);
        enqueue(queue, Waiting { area, cluster, ..*parent });
    }
}

/// A bit for each cluster that shows the eye no front. It may miss a face that is all but edge-on.
#[inline(always)]
fn turned_away<L: Lanes>(boxes: &Boxes<L>, cones: &[Vec4; 8], eye: Vec4) -> u32 {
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
    (height + spread * distance).less(L::splat(0.0))
}
