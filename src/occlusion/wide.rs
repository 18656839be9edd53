//! The fast kernel: eight boxes or eight pixels at a time, passing over tiles that are settled.

use std::marker::PhantomData;

use bevy::math::{IVec2, Vec4};

use super::Bounds;
use super::buffer::{Band, DepthView, TILE, tile_starts};
use super::kernel::Kernel;
use super::outline::Outline;
use super::simd::Lanes;
use super::view::{Footprint, MARGIN, PADDING, View};

pub(super) struct Wide<L>(PhantomData<L>);

// Closures and `array::map` are avoided here: they would not inherit the caller's instruction set.

/// `start`, `start + 1`, and so on.
#[inline(always)]
fn ramp<L: Lanes>(start: usize) -> L {
    L::splat(start as i32 as f32) + L::load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
}

/// The sides of eight [`Footprint`]s, and their depths.
#[inline(always)]
fn footprints<L: Lanes>(view: &View, boxes: &[Bounds; 8]) -> ([[i32; 8]; 4], [f32; 8]) {
    let [mut heads, mut tails] = [[Vec4::ZERO; 8]; 2];
    for (n, Bounds { min, max }) in boxes.iter().enumerate() {
        (heads[n], tails[n]) = (min.extend(max.x), Vec4::new(min.z, max.x, max.y, max.z));
    }
    let ([x0, y0, z0, x1], [_, _, y1, z1]) = (L::transpose(&heads), L::transpose(&tails));
    let zero = L::splat(0.0);
    let reach = x1.max(y1).max(z1).max(zero - x0.min(y0).min(z0));
    let padding = (reach + L::splat(view.reach)) * L::splat(PADDING);
    let start = [x0 - padding, y0 - padding, z0 - padding];
    let both = padding + padding;
    let size = [(x1 - x0) + both, (y1 - y0) + both, (z1 - z0) + both];

    let mut corners = [[zero; 8]; 4];
    for (values, row) in corners.iter_mut().zip(view.rows) {
        let (x, y, z) = (L::splat(row.x), L::splat(row.y), L::splat(row.z));
        let first = x * start[0] + y * start[1] + (z * start[2] + L::splat(row.w));
        let (x, y, z) = (x * size[0], y * size[1], z * size[2]);
        *values = [
            first,
            first + x,
            first + y,
            first + x + y,
            first + z,
            first + x + z,
            first + y + z,
            first + x + y + z,
        ];
    }
    let [xs, ys, zs, ws] = corners;
    let (mut low, mut high) = ([L::splat(f32::INFINITY); 4], [L::splat(f32::NEG_INFINITY); 4]);
    for n in 0..8 {
        let scale = L::splat(1.0) / ws[n];
        for (axis, value) in
            [xs[n] * scale, ys[n] * scale, zs[n] * scale, ws[n]].into_iter().enumerate()
        {
            (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
        }
    }

    // Zero, or NaN if anything was not finite. NaN fails every comparison and so takes the whole screen.
    let poison = (xs[7] + ys[7] + ws[7]) * zero;
    let (closest, furthest) = (low[3] + poison, high[3] + poison);
    let (margin, before) = (L::splat(MARGIN), L::splat(-1.0));
    let mut sides = [[0; 8]; 4];
    for axis in 0..2 {
        let (end, last) =
            (L::splat(view.size[axis] as f32), L::splat(view.size[axis] as f32 - 1.0));
        let from = L::if_less(zero, closest, (low[axis] - margin).max(zero).min(end), zero);
        let to = L::if_less(zero, closest, (high[axis] + margin).max(before).min(last), last);
        sides[2 * axis] = from.floor();
        sides[2 * axis + 1] = L::if_less(furthest, L::splat(f32::MIN_POSITIVE), before, to).floor();
    }
    (sides, L::if_less(zero, closest, high[2], L::splat(f32::INFINITY)).to_array())
}

/// An outline's spans on the eight rows of a row of tiles.
struct Spans {
    lefts: [f32; TILE],
    rights: [f32; TILE],
    first: i32,
    last: i32,
}

impl Spans {
    #[inline(always)]
    fn new<L: Lanes>(outline: &Outline, area: Footprint, top: usize) -> Self {
        let rows = ramp::<L>(top);
        let (mut left, mut right) = (L::splat(area.left as f32), L::splat(area.right as f32));
        for &[s, t] in outline.lefts.iter() {
            left = left.max(L::splat(s) * rows + L::splat(t));
        }
        for &[s, t] in outline.rights.iter() {
            right = right.min(L::splat(s) * rows + L::splat(t));
        }
        let never = L::splat(1e6);
        left = L::if_less(rows, L::splat(area.top as f32), never, left);
        left = L::if_less(L::splat(area.bottom as f32), rows, never, left);
        let first = L::if_less(right, left, never, left).least() as i32;
        let last = -L::if_less(right, left, L::splat(1.0), L::splat(0.0) - right).least() as i32;
        Self { lefts: left.to_array(), rights: right.to_array(), first, last }
    }

    /// The solid's depth on each row of a tile, and `outside` where it is not.
    #[inline(always)]
    fn depths<L: Lanes>(
        &self,
        outline: &Outline,
        x: usize,
        y: usize,
        nearest: f32,
        outside: f32,
    ) -> [L; TILE] {
        let columns = ramp::<L>(x);
        let mut depths = [L::splat(nearest); TILE];
        for &[a, b, c] in outline.planes.iter() {
            let across = L::splat(a) * columns;
            let down = (L::splat(b) * ramp::<L>(y) + L::splat(c)).to_array();
            for (depth, down) in depths.iter_mut().zip(down) {
                *depth = depth.min(across + L::splat(down));
            }
        }
        for (row, depth) in depths.iter_mut().enumerate() {
            let held =
                columns.max(L::splat(self.lefts[row])) - columns.min(L::splat(self.rights[row]));
            *depth = L::if_less(L::splat(0.0), held, L::splat(outside), *depth);
        }
        depths
    }
}

impl<L: Lanes> Kernel for Wide<L> {
    #[inline(always)]
    fn project(view: &View, boxes: &[Bounds], mut each: impl FnMut(usize, Footprint)) {
        let (whole, rest) = boxes.as_chunks::<8>();
        let mut tail = [Bounds::default(); 8];
        tail[..rest.len()].copy_from_slice(rest);
        for batch in 0..boxes.len().div_ceil(8) {
            let ([left, right, top, bottom], nearest) =
                footprints::<L>(view, whole.get(batch).unwrap_or(&tail));
            for n in 0..8.min(boxes.len() - batch * 8) {
                let area = Footprint {
                    left: left[n],
                    right: right[n],
                    top: top[n],
                    bottom: bottom[n],
                    nearest: nearest[n],
                };
                each(batch * 8 + n, area);
            }
        }
    }

    #[inline(always)]
    fn hides_small(depth: &DepthView, area: Footprint) -> bool {
        // Four loads whatever the height: a loop of varying length would mispredict.
        let stride = depth.stride * TILE;
        let (first, last) = (
            depth.pixel_index(area.left as usize, area.top as usize),
            (area.bottom - area.top) as usize * stride,
        );
        let rows = &depth.pixels[first..first + last + TILE];
        let ends = L::load(rows).min(L::load(&rows[last..]));
        let middle =
            L::load(&rows[stride.min(last)..]).min(L::load(&rows[last.saturating_sub(stride)..]));
        L::splat(area.nearest).less(ends.min(middle)).trailing_ones() as i32
            > area.right - area.left
    }

    #[inline(always)]
    fn hides(depth: &DepthView, area: Footprint) -> bool {
        let (nearest, stride) = (L::splat(area.nearest), depth.stride * TILE);
        for y in tile_starts(area.top, area.bottom) {
            let (top, bottom) =
                (y.max(area.top as usize), (y + TILE - 1).min(area.bottom as usize));
            for x in tile_starts(area.left, area.right) {
                if depth.tiles[depth.tile_index(x, y)] > area.nearest {
                    continue;
                }
                let (mut farthest, start) = (L::splat(f32::INFINITY), depth.pixel_index(x, top));
                for row in 0..bottom + 1 - top {
                    farthest = farthest.min(L::load(&depth.pixels[start + row * stride..]));
                }
                let wanted = (0xff << (area.left - x as i32).max(0))
                    & (0xff >> (x as i32 + 7 - area.right).max(0));
                if !nearest.less(farthest) & wanted != 0 {
                    return false;
                }
            }
        }
        true
    }

    #[inline(always)]
    fn find_uncovered(depth: &DepthView, outline: &Outline, area: Footprint) -> Option<IVec2> {
        for y in tile_starts(area.top, area.bottom) {
            let spans = Spans::new::<L>(outline, area, y);
            for x in tile_starts(spans.first, spans.last) {
                if depth.tiles[depth.tile_index(x, y)] > area.nearest {
                    continue;
                }
                for (row, own) in
                    spans.depths::<L>(outline, x, y, area.nearest, -1.0).into_iter().enumerate()
                {
                    let covered = own.less(L::load(&depth.pixels[depth.pixel_index(x, y + row)..]));
                    if covered != 0xff {
                        return Some(IVec2::new(
                            x as i32 + covered.trailing_ones() as i32,
                            (y + row) as i32,
                        ));
                    }
                }
            }
        }
        None
    }

    #[inline(always)]
    fn fill(band: &mut Band, outline: &Outline, area: Footprint) {
        let stride = band.stride * TILE;
        for y in tile_starts(area.top, area.bottom) {
            let spans = Spans::new::<L>(outline, area, y);
            for x in tile_starts(spans.first, spans.last) {
                let (tile, start) = (band.tile_index(x, y), band.pixel_index(x, y));
                if band.tiles[tile] >= area.nearest {
                    continue;
                }
                let mut farthest = L::splat(f32::INFINITY);
                for (row, own) in
                    spans.depths::<L>(outline, x, y, area.nearest, 0.0).into_iter().enumerate()
                {
                    let pixels = &mut band.pixels[start + row * stride..][..TILE];
                    let merged = L::load(pixels).max(own);
                    pixels.copy_from_slice(&merged.to_array());
                    farthest = farthest.min(merged);
                }
                band.tiles[tile] = farthest.least();
            }
        }
    }
}
