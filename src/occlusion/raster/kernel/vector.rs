//! The fast kernel, which works on eight pixels or eight boxes at a time.
//!
//! Every operation first asks the buffer's tiles, and reads pixels only where a tile cannot answer.
//! Convex solids are drawn and tested by their span on each row, eight rows at once.

use std::marker::PhantomData;

use bevy::math::IVec2;
use bytemuck::cast;

use super::operations::Kernel;
use super::scanline::{Scanner, fill_contour};
use crate::occlusion::raster::depth_buffer::{DepthMut, DepthView, TILE, tile_starts};
use crate::occlusion::raster::projection::ScreenBox;
use crate::occlusion::raster::setup::{Contour, ConvexSolid, DepthPlane};
use crate::occlusion::raster::simd::{Lanes, set_bits};

pub struct VectorKernel<L>(PhantomData<L>);

/// A solid's spans on the eight rows of pixels in one row of tiles.
struct Spans {
    lefts: [f32; TILE],
    rights: [f32; TILE],
    /// The first and last columns that any span reaches.
    first: i32,
    last: i32,
    /// The range of columns that is inside the span on all eight rows.
    whole: [f32; 2],
}

impl Spans {
    #[inline(always)]
    fn new<L: Lanes>(solid: &ConvexSolid, area: ScreenBox, top: usize) -> Self {
        let rows = L::ramp(top);
        let (mut left, mut right) = (L::splat(area.left as f32), L::splat(area.right as f32));
        for &[s, t] in solid.lefts.iter() {
            left = left.max(L::splat(s) * rows + L::splat(t));
        }
        for &[s, t] in solid.rights.iter() {
            right = right.min(L::splat(s) * rows + L::splat(t));
        }
        let never = L::splat(1e6);
        left = rows.lt(L::splat(area.top as f32)).select(never, left);
        left = L::splat(area.bottom as f32).lt(rows).select(never, left);
        let first = right.lt(left).select(never, left).reduce_min() as i32;
        let last = -right.lt(left).select(L::splat(1.0), L::splat(0.0) - right).reduce_min() as i32;
        let whole = [-(L::splat(0.0) - left).reduce_min(), right.reduce_min()];
        Self { lefts: left.to_array(), rights: right.to_array(), first, last, whole }
    }

    /// The solid's depth on each row of a tile, and `outside` where it is not.
    #[inline(always)]
    fn depths<L: Lanes>(
        &self,
        solid: &ConvexSolid,
        x: usize,
        y: usize,
        nearest: f32,
        outside: f32,
    ) -> [L; TILE] {
        let columns = L::ramp(x);
        let mut depths = [L::splat(nearest); TILE];
        for &[a, b, c] in solid.planes.iter() {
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
            *depth = L::splat(0.0).lt(held).select(L::splat(outside), *depth);
        }
        depths
    }
}

impl<L: Lanes> Kernel for VectorKernel<L> {
    type Lanes = L;

    #[inline(always)]
    fn cover(depth: &mut DepthMut, scanner: &mut Scanner, contour: &Contour, plane: &DepthPlane) {
        fill_contour::<L>(depth, scanner, contour, plane);
    }

    #[inline(always)]
    fn hides_small(depth: &DepthView, sides: [L; 4], nearest: L, wanted: u32) -> u32 {
        // Four rows are read whatever the height, repeating some, since a loop of varying length
        // would be mispredicted. The indices are worked out in floats, which hold them exactly.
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
        // With this and the assertion below, each load needs one bounds check in place of two.
        let Some(last_start) = depth.pixels.len().checked_sub(8) else { return 0 };
        for n in set_bits(wanted).map(|n| n % 8) {
            let mut farthest = L::splat(f32::INFINITY);
            for row in &rows {
                let start = row[n] as u32 as usize;
                assert!(start <= last_start);
                farthest = farthest.min(L::load(&depth.pixels[start..]));
            }
            hidden |=
                u32::from(L::splat(nearest[n]).lt_bits(farthest) | beyond[n] == u32::MAX) << n;
        }
        hidden
    }

    #[inline(always)]
    fn hides(depth: &DepthView, area: ScreenBox) -> bool {
        let (left, right) = (area.left as u32 as usize, area.right as u32 as usize);
        let (mut top, bottom) = (area.top as u32 as usize, area.bottom as u32 as usize);
        while top <= bottom {
            let (rows, mut x) = ((top | (TILE - 1)).min(bottom) + 1 - top, left / TILE * TILE);
            while x <= right {
                let within = u32::MAX >> (31 - ((right - x) / TILE).min(7));
                for tile in set_bits(depth.open_tiles::<L>(x, top, area.nearest) & within) {
                    let x = (x + tile * TILE).max(left);
                    let (mut farthest, mut start) =
                        (L::splat(f32::INFINITY), depth.pixel_index(x, top));
                    for _ in 0..rows {
                        farthest = farthest.min(L::load(&depth.pixels[start..start + 8]));
                        start += depth.stride;
                    }
                    if L::splat(area.nearest).lt_bits(farthest).trailing_ones() as usize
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
    fn find_uncovered(depth: &DepthView, solid: &ConvexSolid, area: ScreenBox) -> Option<IVec2> {
        for y in tile_starts(area.top, area.bottom) {
            let spans = Spans::new::<L>(solid, area, y);
            for x in tile_starts(spans.first, spans.last) {
                if depth.tiles[depth.tile_index(x, y)] > area.nearest {
                    continue;
                }
                for (row, own) in
                    spans.depths::<L>(solid, x, y, area.nearest, -1.0).into_iter().enumerate()
                {
                    let covered =
                        own.lt_bits(L::load(&depth.pixels[depth.pixel_index(x, y + row)..]));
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
    fn fill(depth: &mut DepthMut, solid: &ConvexSolid, area: ScreenBox) {
        for y in tile_starts(area.top, area.bottom) {
            let spans = Spans::new::<L>(solid, area, y);
            for x in tile_starts(spans.first, spans.last) {
                if depth.open_tiles::<L>(x, y, area.nearest) & 1 == 1 {
                    depth.merge_tile(x, y, spans.depths::<L>(solid, x, y, area.nearest, 0.0));
                }
            }
        }
    }
}
