//! Putting eight boxes on the screen at once.
//!
//! Only a box's centre is projected. How far the rest strays from it has a bound that needs no
//! corners, and is tight for all but the nearest boxes.

use bevy::math::Vec4;
use bytemuck::{cast, cast_ref};

use super::lanes::Lanes;
use super::view::{Footprint, Lens, MARGIN, PADDING};
use crate::occlusion::Bounds;

/// After this many boxes, [`list_framed`] knows whether it pays.
const TRIAL_BOXES: usize = 64;
/// For each byte, the numbers of its set bits, each as the bits of a float.
static ONES: [[f32; 8]; 256] = {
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

/// Eight [`Footprint`]s.
pub struct Footprints<L> {
    /// Left, right, top and bottom.
    pub sides: [L; 4],
    pub nearest: L,
    farthest: L,
    /// The x and y of the pixel nearest to each centre, and the centre's depth.
    middles: [L; 3],
    /// A bit for each box that may be on the screen.
    pub shown: u32,
}

/// The same, to be read one by one.
pub struct Listed {
    sides: [[i32; 8]; 4],
    middles: [[i32; 8]; 2],
    depths: [[f32; 8]; 3],
}

/// Eight boxes.
#[derive(Clone, Copy)]
pub struct Boxes<L> {
    pub centre: [L; 3],
    pub half: [L; 3],
}

impl<L: Lanes> Boxes<L> {
    /// Each is grown by [`PADDING`].
    #[inline(always)]
    pub fn new(lens: &Lens, boxes: [&Bounds; 8]) -> Self {
        let [mut heads, mut tails] = [[Vec4::ZERO; 8]; 2];
        for (n, bounds) in boxes.into_iter().enumerate() {
            let values: &[f32; 6] = cast_ref(bounds);
            (heads[n], tails[n]) = (Vec4::from_slice(values), Vec4::from_slice(&values[2..]));
        }
        let ([x0, y0, z0, x1], [_, _, y1, z1]) = (L::transpose(&heads), L::transpose(&tails));
        let reach = x1.max(y1).max(z1).max(L::splat(0.0) - x0.min(y0).min(z0));
        let (padding, by) = ((reach + L::splat(lens.reach)) * L::splat(PADDING), L::splat(0.5));
        Self {
            centre: [(x0 + x1) * by, (y0 + y1) * by, (z0 + z1) * by],
            half: [
                (x1 - x0).abs() * by + padding,
                (y1 - y0).abs() * by + padding,
                (z1 - z0).abs() * by + padding,
            ],
        }
    }

    /// How far a linear function with these slopes strays from its value at the centre.
    #[inline(always)]
    pub fn spread(&self, [x, y, z]: [L; 3]) -> L {
        x.abs() * self.half[0] + y.abs() * self.half[1] + z.abs() * self.half[2]
    }

    /// The same for `row` less `times` times `other`.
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

    /// A bit for each box that is wholly off either end of the screen's x or y.
    #[inline(always)]
    pub fn beside(&self, lens: &Lens, axis: usize) -> u32 {
        let (row, w_row, end) = (lens.rows[axis], lens.rows[3], lens.size[axis] as f32);
        self.outside(row + w_row * MARGIN) | self.outside(w_row * (end + MARGIN) - row)
    }

    /// A bit for each box that is wholly on the negative side of a plane.
    #[inline(always)]
    fn outside(&self, plane: Vec4) -> u32 {
        (L::dot(plane, self.centre) + self.spread_of(plane)).less(L::splat(0.0))
    }
}

impl<L: Lanes> Footprints<L> {
    /// Of up to eight of `boxes`.
    #[inline(always)]
    pub fn of(lens: &Lens, boxes: &[Bounds], indices: &[u32]) -> Self {
        let mut eight = [&boxes[indices[0] as usize]; 8];
        if let Some(indices) = indices.first_chunk::<8>() {
            (0..8).for_each(|n| eight[n] = &boxes[indices[n] as usize]);
        } else {
            eight.iter_mut().zip(indices).for_each(|(own, index)| *own = &boxes[*index as usize]);
        }
        Self::new(lens, &Boxes::new(lens, eight), (1 << indices.len()) - 1)
    }

    /// Of those boxes that have a bit in `wanted`.
    #[inline(always)]
    pub fn new(lens: &Lens, boxes: &Boxes<L>, wanted: u32) -> Self {
        let (zero, one, w_row) = (L::splat(0.0), L::splat(1.0), lens.rows[3]);
        let (w, w_spread) = (L::dot(w_row, boxes.centre), boxes.spread_of(w_row));
        let (least_w, greatest_w) = (w - w_spread, w + w_spread);
        let (at_centre, at_nearest) = (one / w, one / least_w);
        // A box that is not finite fails every comparison, and so takes the whole screen.
        let is_ahead = zero.below(least_w);
        let mut gone = greatest_w.less(L::splat(f32::MIN_POSITIVE));

        let (mut sides, mut middles) = ([zero; 4], [zero; 3]);
        let mut is_centred = is_ahead;
        for axis in 0..2 {
            let (row, end) = (lens.rows[axis], L::splat(lens.size[axis] as f32));
            let middle = L::dot(row, boxes.centre) * at_centre;
            let reach = boxes.spread_between(row, middle, w_row) * at_nearest + L::splat(MARGIN);
            let (from, to) = (middle - reach, middle + reach);
            gone |= (is_ahead & (to.below(zero) | end.below(from))).signs();
            let (last, is_known) = (end - one, is_ahead & from.below(to));
            middles[axis] = is_known & middle.max(zero).min(last);
            is_centred = is_centred & zero.below(middle) & middle.below(end);
            sides[2 * axis] = (is_known & from.max(zero).min(last)).floor();
            sides[2 * axis + 1] = is_known.choose(to.max(zero).min(last), last).floor();
        }
        // That bound is loose near the camera, where the frustum's planes tell more.
        if least_w.less(w_spread) & wanted & !gone != 0 {
            gone |= boxes.beside(lens, 0) | boxes.beside(lens, 1);
        }

        let (z, z_spread) = (L::dot(lens.rows[2], boxes.centre), boxes.spread_of(lens.rows[2]));
        middles[2] = is_centred & (z * at_centre);
        let farthest = (z - z_spread) / greatest_w;
        let nearest = (z + z_spread).max(zero) * at_nearest;
        Self {
            sides,
            middles,
            nearest: is_ahead.choose(nearest, L::splat(f32::INFINITY)),
            farthest: zero.below(farthest) & farthest,
            shown: wanted & !gone,
        }
    }

    /// A bit for each that fits in eight pixels by four, where a precise test would gain little.
    #[inline(always)]
    pub fn small(&self) -> u32 {
        let [left, right, top, bottom] = self.sides;
        ((right - left).below(L::splat(8.0)) & (bottom - top).below(L::splat(4.0))).signs()
    }

    #[inline(always)]
    pub fn listed(&self) -> Listed {
        let ([left, right, top, bottom], [x, y, z]) = (self.sides, self.middles);
        Listed {
            sides: [left.truncate(), right.truncate(), top.truncate(), bottom.truncate()],
            middles: [x.truncate(), y.truncate()],
            depths: [self.nearest.to_array(), self.farthest.to_array(), z.to_array()],
        }
    }
}

impl Listed {
    #[inline(always)]
    pub fn get(&self, n: usize) -> Footprint {
        let ([left, right, top, bottom], [nearest, farthest, _], n) =
            (&self.sides, &self.depths, n % 8);
        Footprint {
            left: left[n],
            right: right[n],
            top: top[n],
            bottom: bottom[n],
            nearest: nearest[n],
            farthest: farthest[n],
        }
    }

    /// The pixel of a box's centre, and its depth. That is zero if it is off the screen.
    #[inline(always)]
    pub fn middle(&self, n: usize) -> (i32, i32, f32) {
        (self.middles[0][n % 8], self.middles[1][n % 8], self.depths[2][n % 8])
    }
}

/// Lists the boxes that are not beside the screen, by a test that costs a third of a footprint. It
/// is given up once it is seen to drop few.
#[inline(always)]
pub fn list_framed<L: Lanes>(lens: &Lens, boxes: &[Bounds], framed: &mut Vec<u32>) {
    framed.resize(boxes.len(), 0);
    let (list, mut seen, mut kept) = (&mut framed[..], 0, 0);
    for eight in boxes.as_chunks::<8>().0 {
        if seen == TRIAL_BOXES && kept * 3 > seen * 2 {
            break;
        }
        let mask = Boxes::<L>::new(lens, eight.each_ref()).beside(lens, 0) as u8 ^ u8::MAX;
        let indices = L::load(&ONES[usize::from(mask)]).add_bits(L::splat_bits(seen as u32));
        list[kept..][..8].copy_from_slice(&cast::<_, [u32; 8]>(indices.to_array()));
        (seen, kept) = (seen + 8, kept + mask.count_ones() as usize);
    }
    framed.truncate(kept);
    framed.extend(seen as u32..boxes.len() as u32);
}
