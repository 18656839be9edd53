//! The fast kernel: eight boxes or eight pixels at a time, passing over tiles that are settled.

use std::marker::PhantomData;

use bevy::math::IVec2;
use bytemuck::cast;

use super::backing::Backing;
use super::buffer::{DepthMut, DepthView, TILE, tile_starts};
use super::contour::Contour;
use super::cover::{self, Cells};
use super::kernel::Kernel;
use super::lanes::{Lanes, ones};
use super::outline::Outline;
use super::seams::Seams;
use super::view::Footprint;

pub struct Wide<L>(PhantomData<L>);

/// An outline's spans on the eight rows of a row of tiles.
struct Spans {
    lefts: [f32; TILE],
    rights: [f32; TILE],
    first: i32,
    last: i32,
    /// From here to there, every row is within its span.
    whole: [f32; 2],
}

impl Spans {
    #[inline(always)]
    fn new<L: Lanes>(outline: &Outline, area: Footprint, top: usize) -> Self {
        let rows = L::ramp(top);
        let (mut left, mut right) = (L::splat(area.left as f32), L::splat(area.right as f32));
        for &[s, t] in outline.lefts.iter() {
            left = left.max(L::splat(s) * rows + L::splat(t));
        }
        for &[s, t] in outline.rights.iter() {
            right = right.min(L::splat(s) * rows + L::splat(t));
        }
        let never = L::splat(1e6);
        left = rows.below(L::splat(area.top as f32)).choose(never, left);
        left = L::splat(area.bottom as f32).below(rows).choose(never, left);
        let first = right.below(left).choose(never, left).least() as i32;
        let last = -right.below(left).choose(L::splat(1.0), L::splat(0.0) - right).least() as i32;
        let whole = [-(L::splat(0.0) - left).least(), right.least()];
        Self { lefts: left.to_array(), rights: right.to_array(), first, last, whole }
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
        let columns = L::ramp(x);
        let mut depths = [L::splat(nearest); TILE];
        for &[a, b, c] in outline.planes.iter() {
            let across = L::splat(a) * columns;
            let down = (L::splat(b) * L::ramp(y) + L::splat(c)).to_array();
            for (depth, down) in depths.iter_mut().zip(down) {
                *depth = depth.min(across + L::splat(down));
            }
        }
        if self.whole[0] <= x as i32 as f32 && (x + TILE - 1) as i32 as f32 <= self.whole[1] {
            return depths;
        }
        for (row, depth) in depths.iter_mut().enumerate() {
            let held =
                columns.max(L::splat(self.lefts[row])) - columns.min(L::splat(self.rights[row]));
            *depth = L::splat(0.0).below(held).choose(L::splat(outside), *depth);
        }
        depths
    }
}

impl<L: Lanes> Kernel for Wide<L> {
    type Lanes = L;

    #[inline(always)]
    fn cover(
        depth: &mut DepthMut,
        seams: &mut Seams,
        cells: &mut Cells,
        contour: &Contour,
        backing: &Backing,
    ) {
        cover::cover::<L>(depth, seams, cells, contour, backing);
    }

    #[inline(always)]
    fn hides_small(depth: &DepthView, sides: [L; 4], nearest: L, wanted: u32) -> u32 {
        // Four rows whatever the height: a loop of varying length would mispredict. A float holds
        // the index of any pixel exactly.
        let ([left, right, top, bottom], stride) = (sides, L::splat(depth.stride as i32 as f32));
        let (first, last) = (top * stride + left, bottom * stride + left);
        let rows = [
            first.truncate(),
            (first + stride).min(last).truncate(),
            (last - stride).max(first).truncate(),
            last.truncate(),
        ];
        let (nearest, mut hidden) = (nearest.to_array(), 0);
        let beyond: [u32; 8] = cast((right - left + L::splat(1.0)).bits_from().to_array());
        let Some(last_start) = depth.pixels.len().checked_sub(8) else { return 0 };
        for n in ones(wanted).map(|n| n % 8) {
            let mut farthest = L::splat(f32::INFINITY);
            for row in &rows {
                let start = row[n] as u32 as usize;
                assert!(start <= last_start);
                farthest = farthest.min(L::load(&depth.pixels[start..]));
            }
            hidden |= u32::from(L::splat(nearest[n]).less(farthest) | beyond[n] == u32::MAX) << n;
        }
        hidden
    }

    #[inline(always)]
    fn hides(depth: &DepthView, area: Footprint) -> bool {
        let (left, right) = (area.left as u32 as usize, area.right as u32 as usize);
        let (mut top, bottom) = (area.top as u32 as usize, area.bottom as u32 as usize);
        while top <= bottom {
            let (rows, mut x) = ((top | (TILE - 1)).min(bottom) + 1 - top, left / TILE * TILE);
            while x <= right {
                let within = u32::MAX >> (31 - ((right - x) / TILE).min(7));
                for tile in ones(depth.open_tiles::<L>(x, top, area.nearest) & within) {
                    let x = (x + tile * TILE).max(left);
                    let (mut farthest, mut start) =
                        (L::splat(f32::INFINITY), depth.pixel_index(x, top));
                    for _ in 0..rows {
                        farthest = farthest.min(L::load(&depth.pixels[start..start + 8]));
                        start += depth.stride;
                    }
                    if L::splat(area.nearest).less(farthest).trailing_ones() as usize
                        <= (right - x).min(7)
                    {
                        return false;
                    }
                }
                x += 8 * TILE;
            }
            top += rows;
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
    fn fill(depth: &mut DepthMut, outline: &Outline, area: Footprint) {
        for y in tile_starts(area.top, area.bottom) {
            let spans = Spans::new::<L>(outline, area, y);
            for x in tile_starts(spans.first, spans.last) {
                if depth.open_tiles::<L>(x, y, area.nearest) & 1 == 1 {
                    depth.merge_tile(x, y, spans.depths::<L>(outline, x, y, area.nearest, 0.0));
                }
            }
        }
    }
}
