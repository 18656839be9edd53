//! Occlusion queries: testing bounding boxes against the depth buffer.
//!
//! All boxes are projected first. Small ones, which are most, are tested eight at a time by their
//! screen rectangle at their nearest depth. A large box goes through tests of rising cost, and
//! stops at the first that decides: the pixel at its centre, its whole rectangle, the pixel where
//! it was last visible, and its exact outline.

use bevy::math::Vec3;

use super::occludee_depths::OccludeeDepths;
use super::sighting::Sighting;
use crate::occlusion::bounds::Bounds;
use crate::occlusion::mesh::{BOX_EDGES, box_faces};
use crate::occlusion::raster::depth_buffer::DepthView;
use crate::occlusion::raster::kernel::Kernel;
use crate::occlusion::raster::projection::{
    PADDING, ScreenBox, ScreenBoxes, View, list_in_frustum,
};
use crate::occlusion::raster::setup::{ConvexSolid, Rounding};
use crate::occlusion::raster::simd::{Lanes, set_bits};

/// Eight projected boxes.
#[derive(Clone, Copy, Debug)]
struct Batch {
    sides: [[f32; 8]; 4],
    nearest: [f32; 8],
    /// A bit for each box that may be on the screen.
    shown: u32,
    /// A bit for each of those that fits in 8 by 4 pixels.
    small: u32,
}

/// A box that is larger than 8 by 4 pixels.
#[derive(Clone, Copy, Debug)]
struct Large {
    index: usize,
    area: ScreenBox,
    /// The pixel and depth of its centre.
    middle: (i32, i32, f32),
}

/// One job's boxes, projected and waiting to be tested. The memory is kept between frames.
#[derive(Clone, Debug, Default)]
pub struct Queries {
    /// The indices of the boxes that passed the first frustum test.
    in_frustum: Vec<u32>,
    /// One for each eight of those.
    batches: Vec<Batch>,
    large_indices: Vec<u32>,
    large: Vec<Large>,
    pub depths: OccludeeDepths,
}

impl Queries {
    #[inline(always)]
    pub fn project<L: Lanes>(&mut self, view: &View, boxes: &[Bounds]) {
        let Self { in_frustum, batches, large_indices, large, .. } = self;
        batches.clear();
        list_in_frustum::<L>(&view.projector, boxes, in_frustum);
        batches.reserve(in_frustum.len().div_ceil(8));
        for indices in in_frustum.chunks(8) {
            let areas = ScreenBoxes::<L>::of(&view.projector, boxes, indices);
            let ([left, right, top, bottom], shown) = (areas.sides, areas.shown);
            let small = areas.small() & shown;
            let sides = [left.to_array(), right.to_array(), top.to_array(), bottom.to_array()];
            batches.push(Batch { sides, nearest: areas.nearest.to_array(), shown, small });
        }
        // This is a separate pass, so that a mispredicted branch does not throw away a projection
        // in progress.
        large_indices.clear();
        for (indices, batch) in in_frustum.chunks(8).zip(&*batches) {
            set_bits(batch.shown & !batch.small).for_each(|n| large_indices.push(indices[n]));
        }

        large.clear();
        for indices in large_indices.chunks(8) {
            let areas = ScreenBoxes::<L>::of(&view.projector, boxes, indices).to_list();
            for (n, &index) in indices.iter().enumerate() {
                large.push(Large {
                    index: index as usize,
                    area: areas.get(n),
                    middle: areas.middle(n),
                });
            }
        }
    }

    /// Fills in `depths`. `boxes` must be those that were projected.
    #[inline(always)]
    pub fn find_depths<L: Lanes>(&mut self, view: &View, boxes: &[Bounds]) {
        self.depths.clear(view.projector.size);
        for batch in &self.batches {
            self.depths.add_small(batch.sides::<L>(), L::mask_of(batch.small as u8));
        }
        for &Large { index, area, .. } in &self.large {
            // A box that contains the camera is always visible, so it needs no occluders.
            if area.nearest < 1.0 || !holds(boxes[index], view.projector.origin) {
                self.depths.add::<L>(area);
            }
        }
        self.depths.finish::<L>();
    }

    /// Writes the answer for each box. `boxes` must be those that were projected.
    #[inline(always)]
    pub fn test<K: Kernel>(
        &self,
        view: &View,
        depth: &DepthView,
        boxes: &[Bounds],
        sightings: &mut [Sighting],
    ) {
        if self.in_frustum.len() < sightings.len() {
            sightings.iter_mut().for_each(|sighting| sighting.hidden = true);
        }
        for (batch, indices) in self.batches.iter().zip(self.in_frustum.chunks(8)) {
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

/// The exact test, by the outline of the box. It tries the pixel `last_seen` first, and stores
/// there any visible pixel that it finds.
#[inline(always)]
fn is_seen<K: Kernel>(
    view: &View,
    depth: &DepthView,
    bounds: Bounds,
    area: ScreenBox,
    last_seen: &mut [u16; 2],
) -> bool {
    let padding =
        (bounds.min.abs().max(bounds.max.abs()).max_element() + view.projector.reach) * PADDING;
    let faces = box_faces(bounds, padding.into());
    let Some(solid) = &ConvexSolid::new(
        &faces,
        &BOX_EDGES,
        &view.world_from_screen,
        view.projector.size,
        Rounding::Outward,
    ) else {
        return true;
    };
    let x = i32::from(last_seen[0]).clamp(area.left, area.right);
    let y = i32::from(last_seen[1]).clamp(area.top, area.bottom);
    if solid.depth_at(x, y, area.nearest).is_some_and(|own| depth.at(x, y) <= own) {
        return true;
    }
    let pixel = K::find_uncovered(depth, solid, area);
    *last_seen = pixel.map_or(*last_seen, |pixel| pixel.as_u16vec2().into());
    pixel.is_some()
}
