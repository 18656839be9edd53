//! Testing boxes against the depth buffer.

use bevy::math::Vec3;

use super::buffer::DepthView;
use super::demand::Demand;
use super::footprints::{Footprints, list_framed};
use super::kernel::Kernel;
use super::lanes::{Lanes, ones};
use super::outline::{Outline, Rounding};
use super::view::{Footprint, PADDING, View};
use crate::occlusion::mesh::{BOX_EDGES, box_faces};
use crate::occlusion::{Bounds, Sighting};

/// Eight boxes on the screen.
#[derive(Clone, Copy, Debug)]
struct Batch {
    sides: [[f32; 8]; 4],
    nearest: [f32; 8],
    /// A bit for each that may be on the screen, and for each of those that is small.
    shown: u32,
    small: u32,
}

/// A box that is not [small](Footprints::small).
#[derive(Clone, Copy, Debug)]
struct Large {
    index: usize,
    area: Footprint,
    /// The pixel and depth of its centre.
    middle: (i32, i32, f32),
}

/// Some boxes, put on the screen and waiting for their test.
#[derive(Clone, Debug, Default)]
pub struct Queries {
    framed: Vec<u32>,
    /// Of each eight of those.
    batches: Vec<Batch>,
    large_indices: Vec<u32>,
    large: Vec<Large>,
    pub demand: Demand,
}

impl Queries {
    #[inline(always)]
    pub fn project<L: Lanes>(&mut self, view: &View, boxes: &[Bounds]) {
        let Self { framed, batches, large_indices, large, .. } = self;
        batches.clear();
        list_framed::<L>(&view.lens, boxes, framed);
        batches.reserve(framed.len().div_ceil(8));
        for indices in framed.chunks(8) {
            let areas = Footprints::<L>::of(&view.lens, boxes, indices);
            let ([left, right, top, bottom], shown) = (areas.sides, areas.shown);
            let small = areas.small() & shown;
            let sides = [left.to_array(), right.to_array(), top.to_array(), bottom.to_array()];
            batches.push(Batch { sides, nearest: areas.nearest.to_array(), shown, small });
        }
        // A pass of its own, so that a mispredicted branch throws no projection away.
        large_indices.clear();
        for (indices, batch) in framed.chunks(8).zip(&*batches) {
            ones(batch.shown & !batch.small).for_each(|n| large_indices.push(indices[n]));
        }

        large.clear();
        for indices in large_indices.chunks(8) {
            let areas = Footprints::<L>::of(&view.lens, boxes, indices).listed();
            for (n, &index) in indices.iter().enumerate() {
                large.push(Large {
                    index: index as usize,
                    area: areas.get(n),
                    middle: areas.middle(n),
                });
            }
        }
    }

    /// Fills in `demand`. `boxes` are those that were projected.
    #[inline(always)]
    pub fn find_demand<L: Lanes>(&mut self, view: &View, boxes: &[Bounds]) {
        self.demand.clear(view.lens.size);
        for batch in &self.batches {
            self.demand.add_small(batch.sides::<L>(), L::mask_of(batch.small as u8));
        }
        for &Large { index, area, .. } in &self.large {
            if area.nearest < 1.0 || !holds(boxes[index], view.lens.origin) {
                self.demand.add::<L>(area);
            }
        }
        self.demand.finish::<L>();
    }

    /// `boxes` are those that were projected.
    #[inline(always)]
    pub fn test<K: Kernel>(
        &self,
        view: &View,
        depth: &DepthView,
        boxes: &[Bounds],
        sightings: &mut [Sighting],
    ) {
        if self.framed.len() < sightings.len() {
            sightings.iter_mut().for_each(|sighting| sighting.hidden = true);
        }
        for (batch, indices) in self.batches.iter().zip(self.framed.chunks(8)) {
            let nearest = K::Lanes::load(&batch.nearest);
            let hidden = !batch.shown | K::hides_small(depth, batch.sides(), nearest, batch.small);
            for (n, index) in (0..8).zip(indices) {
                sightings[*index as usize].hidden = hidden >> n & 1 == 1;
            }
        }
        for &Large { index, area, middle: (x, y, middle) } in &self.large {
            let sighting = &mut sightings[index];
            // Most of what is seen at all is seen at its middle.
            sighting.hidden = depth.at(x, y) >= middle
                && (K::hides(depth, area)
                    || !is_seen::<K>(view, depth, boxes[index], area, &mut sighting.pixel));
        }
    }
}

impl Batch {
    #[inline(always)]
    fn sides<L: Lanes>(&self) -> [L; 4] {
        let [left, right, top, bottom] = &self.sides;
        [L::load(left), L::load(right), L::load(top), L::load(bottom)]
    }
}

#[inline(always)]
fn holds(bounds: Bounds, point: Vec3) -> bool {
    bounds.min.cmple(point).all() && point.cmple(bounds.max).all()
}

/// The precise test. It tries `last_seen` first, and leaves there the pixel it finds.
#[inline(always)]
fn is_seen<K: Kernel>(
    view: &View,
    depth: &DepthView,
    bounds: Bounds,
    area: Footprint,
    last_seen: &mut [u16; 2],
) -> bool {
    let padding =
        (bounds.min.abs().max(bounds.max.abs()).max_element() + view.lens.reach) * PADDING;
    let faces = box_faces(bounds, padding.into());
    let Some(outline) = &Outline::new(
        &faces,
        &BOX_EDGES,
        &view.world_from_screen,
        view.lens.size,
        Rounding::Outward,
    ) else {
        return true;
    };
    let x = i32::from(last_seen[0]).clamp(area.left, area.right);
    let y = i32::from(last_seen[1]).clamp(area.top, area.bottom);
    if outline.depth_at(x, y, area.nearest).is_some_and(|own| depth.at(x, y) <= own) {
        return true;
    }
    let pixel = K::find_uncovered(depth, outline, area);
    *last_seen = pixel.map_or(*last_seen, |pixel| pixel.as_u16vec2().into());
    pixel.is_some()
}
