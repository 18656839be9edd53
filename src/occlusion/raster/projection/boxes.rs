//! Projecting and frustum-culling bounding boxes, eight at a time.
//!
//! The usual way projects a box's eight corners. Here only its centre is projected, and its half
//! extents give a bound on how far any other point can land from that. The bound is conservative,
//! costs a fraction of the corners, and is tight for all but the nearest boxes.

use bevy::math::Vec4;
use bytemuck::{cast, cast_ref};

use super::screen_box::ScreenBox;
use super::view::{MARGIN, PADDING, Projector};
use crate::occlusion::bounds::Bounds;
use crate::occlusion::raster::simd::Lanes;

/// [`list_in_frustum`] tries its test on this many boxes before it decides whether to go on.
const TRIAL_BOXES: usize = 64;
/// For each byte, the indices of its set bits, packed to the front. They are integers stored in the
/// bits of floats, so that they load as a vector.
static SET_BITS: [[f32; 8]; 256] = {
    let (mut lists, mut n) = ([[0.0; 8]; 256], 0);
    while n < 256 * 8 {
        let (byte, bit) = (n / 8, n % 8);
        let lower = (byte & ((1 << bit) - 1usize)).count_ones() as usize;
        if byte >> bit & 1 == 1 {
            lists[byte][lower] = f32::from_bits(bit as u32);
        }
        n += 1;
    }
    lists
};

/// Eight [`ScreenBox`]s, one in each lane.
pub struct ScreenBoxes<L> {
    /// Left, right, top and bottom.
    pub sides: [L; 4],
    pub nearest: L,
    farthest: L,
    /// The x and y of the pixel nearest to each centre, and the centre's depth.
    middles: [L; 3],
    /// A bit for each box that may be on the screen.
    pub shown: u32,
}

/// The same as arrays, so that single boxes can be read.
pub struct ScreenBoxList {
    sides: [[i32; 8]; 4],
    middles: [[i32; 8]; 2],
    depths: [[f32; 8]; 3],
}

/// Eight bounding boxes, one in each lane, as centres and half extents.
#[derive(Clone, Copy)]
pub struct Boxes<L> {
    pub centre: [L; 3],
    pub half: [L; 3],
}

impl<L: Lanes> Boxes<L> {
    /// Loads eight boxes, and grows each by [`PADDING`].
    #[inline(always)]
    pub fn new(projector: &Projector, boxes: [&Bounds; 8]) -> Self {
        let [mut heads, mut tails] = [[Vec4::ZERO; 8]; 2];
        for (n, bounds) in boxes.into_iter().enumerate() {
            let values: &[f32; 6] = cast_ref(bounds);
            (heads[n], tails[n]) = (Vec4::from_slice(values), Vec4::from_slice(&values[2..]));
        }
        let ([x0, y0, z0, x1], [_, _, y1, z1]) = (L::transpose(&heads), L::transpose(&tails));
        let reach = x1.max(y1).max(z1).max(L::splat(0.0) - x0.min(y0).min(z0));
        let (padding, by) =
            ((reach + L::splat(projector.reach)) * L::splat(PADDING), L::splat(0.5));
        Self {
            centre: [(x0 + x1) * by, (y0 + y1) * by, (z0 + z1) * by],
            half: [
                (x1 - x0).abs() * by + padding,
                (y1 - y0).abs() * by + padding,
                (z1 - z0).abs() * by + padding,
            ],
        }
    }

    /// The most that a linear function with this gradient differs, anywhere in the box, from its
    /// value at the centre.
    #[inline(always)]
    pub fn spread(&self, [x, y, z]: [L; 3]) -> L {
        x.abs() * self.half[0] + y.abs() * self.half[1] + z.abs() * self.half[2]
    }

    /// The spread of the function `row - times * other`.
    #[inline(always)]
    fn spread_between(&self, row: Vec4, times: L, other: Vec4) -> L {
        self.spread([
            L::splat(row.x) - times * L::splat(other.x),
            L::splat(row.y) - times * L::splat(other.y),
            L::splat(row.z) - times * L::splat(other.z),
        ])
    }

    #[inline(always)]
    fn spread_of(&self, row: Vec4) -> L {
        self.spread([L::splat(row.x), L::splat(row.y), L::splat(row.z)])
    }

    /// A bit for each box that is wholly outside the frustum along one `axis` of the screen.
    #[inline(always)]
    pub fn outside_frustum(&self, projector: &Projector, axis: usize) -> u32 {
        let (row, w_row, end) =
            (projector.rows[axis], projector.rows[3], projector.size[axis] as f32);
        self.outside(row + w_row * MARGIN) | self.outside(w_row * (end + MARGIN) - row)
    }

    /// A bit for each box that is wholly on the negative side of a plane.
    #[inline(always)]
    fn outside(&self, plane: Vec4) -> u32 {
        (L::dot(plane, self.centre) + self.spread_of(plane)).lt_bits(L::splat(0.0))
    }
}

impl<L: Lanes> ScreenBoxes<L> {
    /// Projects the boxes at up to eight `indices`.
    #[inline(always)]
    pub fn of(projector: &Projector, boxes: &[Bounds], indices: &[u32]) -> Self {
        let mut eight = [&boxes[indices[0] as usize]; 8];
        if let Some(indices) = indices.first_chunk::<8>() {
            (0..8).for_each(|n| eight[n] = &boxes[indices[n] as usize]);
        } else {
            eight.iter_mut().zip(indices).for_each(|(own, index)| *own = &boxes[*index as usize]);
        }
        Self::new(projector, &Boxes::new(projector, eight), (1 << indices.len()) - 1)
    }

    /// Projects those boxes that have a bit in `wanted`.
    #[inline(always)]
    pub fn new(projector: &Projector, boxes: &Boxes<L>, wanted: u32) -> Self {
        let (zero, one, w_row) = (L::splat(0.0), L::splat(1.0), projector.rows[3]);
        let (w, w_spread) = (L::dot(w_row, boxes.centre), boxes.spread_of(w_row));
        let (least_w, greatest_w) = (w - w_spread, w + w_spread);
        let (at_centre, at_nearest) = (one / w, one / least_w);
        // A box that is not finite fails every comparison, and so takes the whole screen.
        let is_ahead = zero.lt(least_w);
        let mut gone = greatest_w.lt_bits(L::splat(f32::MIN_POSITIVE));

        let (mut sides, mut middles) = ([zero; 4], [zero; 3]);
        let mut is_centred = is_ahead;
        for axis in 0..2 {
            let (row, end) = (projector.rows[axis], L::splat(projector.size[axis] as f32));
            let middle = L::dot(row, boxes.centre) * at_centre;
            let reach = boxes.spread_between(row, middle, w_row) * at_nearest + L::splat(MARGIN);
            let (from, to) = (middle - reach, middle + reach);
            gone |= (is_ahead & (to.lt(zero) | end.lt(from))).bitmask();
            let (last, is_known) = (end - one, is_ahead & from.lt(to));
            middles[axis] = is_known & middle.max(zero).min(last);
            is_centred = is_centred & zero.lt(middle) & middle.lt(end);
            sides[2 * axis] = (is_known & from.max(zero).min(last)).floor();
            sides[2 * axis + 1] = is_known.select(to.max(zero).min(last), last).floor();
        }
        // The bound is loose for a box near the camera, so test those against the planes of the
        // frustum too.
        if least_w.lt_bits(w_spread) & wanted & !gone != 0 {
            gone |= boxes.outside_frustum(projector, 0) | boxes.outside_frustum(projector, 1);
        }

        let (z, z_spread) =
            (L::dot(projector.rows[2], boxes.centre), boxes.spread_of(projector.rows[2]));
        middles[2] = is_centred & (z * at_centre);
        let farthest = (z - z_spread) / greatest_w;
        let nearest = (z + z_spread).max(zero) * at_nearest;
        Self {
            sides,
            middles,
            nearest: is_ahead.select(nearest, L::splat(f32::INFINITY)),
            farthest: zero.lt(farthest) & farthest,
            shown: wanted & !gone,
        }
    }

    /// A bit for each box that fits in 8 by 4 pixels. Testing its exact outline would gain little.
    #[inline(always)]
    pub fn small(&self) -> u32 {
        let [left, right, top, bottom] = self.sides;
        ((right - left).lt(L::splat(8.0)) & (bottom - top).lt(L::splat(4.0))).bitmask()
    }

    #[inline(always)]
    pub fn to_list(&self) -> ScreenBoxList {
        let ([left, right, top, bottom], [x, y, z]) = (self.sides, self.middles);
        ScreenBoxList {
            sides: [left.truncate(), right.truncate(), top.truncate(), bottom.truncate()],
            middles: [x.truncate(), y.truncate()],
            depths: [self.nearest.to_array(), self.farthest.to_array(), z.to_array()],
        }
    }
}

impl ScreenBoxList {
    #[inline(always)]
    pub fn get(&self, n: usize) -> ScreenBox {
        let ([left, right, top, bottom], [nearest, farthest, _], n) =
            (&self.sides, &self.depths, n % 8);
        ScreenBox {
            left: left[n],
            right: right[n],
            top: top[n],
            bottom: bottom[n],
            nearest: nearest[n],
            farthest: farthest[n],
        }
    }

    /// The pixel and depth of a box's centre. The depth is zero if the centre is off the screen.
    #[inline(always)]
    pub fn middle(&self, n: usize) -> (i32, i32, f32) {
        (self.middles[0][n % 8], self.middles[1][n % 8], self.depths[2][n % 8])
    }
}

/// Lists the indices of the boxes that may be between the left and right planes of the frustum.
/// This test costs a third of a projection, so it is abandoned if it keeps over two thirds of the
/// first boxes, and all the rest are listed.
#[inline(always)]
pub fn list_in_frustum<L: Lanes>(
    projector: &Projector,
    boxes: &[Bounds],
    in_frustum: &mut Vec<u32>,
) {
    in_frustum.resize(boxes.len(), 0);
    let (list, mut seen, mut kept) = (&mut in_frustum[..], 0, 0);
    for eight in boxes.as_chunks::<8>().0 {
        if seen == TRIAL_BOXES && kept * 3 > seen * 2 {
            break;
        }
        let mask = Boxes::<L>::new(projector, eight.each_ref()).outside_frustum(projector, 0) as u8
            ^ u8::MAX;
        let indices = L::load(&SET_BITS[usize::from(mask)]).add_bits(L::splat_bits(seen as u32));
        list[kept..][..8].copy_from_slice(&cast::<_, [u32; 8]>(indices.to_array()));
        (seen, kept) = (seen + 8, kept + mask.count_ones() as usize);
    }
    in_frustum.truncate(kept);
    in_frustum.extend(seen as u32..boxes.len() as u32);
}
