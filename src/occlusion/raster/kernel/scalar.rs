//! The reference kernel, which works one pixel at a time and takes no shortcuts by tile. The vector
//! kernel is tested against it.

use bevy::math::IVec2;

use super::operations::Kernel;
use super::scanline::Scanner;
use crate::occlusion::raster::depth_buffer::{DepthMut, DepthView, fast_max};
use crate::occlusion::raster::projection::{MARGIN, ScreenBox};
use crate::occlusion::raster::setup::{Contour, ConvexSolid, DepthPlane, SAMPLE, SILHOUETTE};
use crate::occlusion::raster::simd::{Lanes, Portable, set_bits};

pub struct ScalarKernel;

fn pixels(area: ScreenBox) -> impl Iterator<Item = (i32, i32)> {
    (area.top..=area.bottom).flat_map(move |y| (area.left..=area.right).map(move |x| (x, y)))
}

/// Whether an occluder within `area` could hide a box at this pixel. This kernel never updates the
/// tiles, so they still hold the depths of `OccludeeDepths`.
fn is_wanted(depth: &DepthView, x: i32, y: i32, area: ScreenBox) -> bool {
    area.nearest.min(f32::MAX) >= depth.tiles[depth.tile_index(x as usize, y as usize)]
}

impl Kernel for ScalarKernel {
    type Lanes = Portable;

    fn cover(depth: &mut DepthMut, scanner: &mut Scanner, contour: &Contour, plane: &DepthPlane) {
        for (x, y) in pixels(plane.area) {
            if !is_wanted(&depth.view(), x, y, plane.area) {
                continue;
            }
            let (column, row) = (x as f32, y as f32);
            let (mut winding, mut is_lost, mut on_seam, mut sum) = (0, false, false, [0u32; 2]);
            for line in contour.lines.iter().flat_map(|lines| (0..8).map(|n| lines.get(n))) {
                let at = |y: f32| line.top_x + (y - line.top) * line.slope;
                let crosses = line.top <= row + SAMPLE && row + SAMPLE < line.bottom;
                if crosses && (at(row + SAMPLE) + SAMPLE).floor() <= column {
                    winding += if line.is_exit { -1 } else { 1 };
                    is_lost |= !(-4..4).contains(&winding);
                }
                let (from, to) =
                    (line.top.max(row - MARGIN), line.bottom.min(row + (1.0 + MARGIN)));
                let (a, b) = (at(from), line.bottom_x - (line.bottom - to) * line.slope);
                let touched = (a.min(b) - MARGIN).floor()..(a.max(b) + (1.0 + MARGIN)).floor();
                if from <= to && touched.contains(&column) {
                    is_lost |= line.seam == SILHOUETTE;
                    on_seam |= line.seam != SILHOUETTE;
                    sum = [0, 1].map(|half| sum[half].wrapping_add(line.seam[half]));
                }
            }
            let (holds_sample, is_lost) = (winding > 0, is_lost || winding < 0);
            let index = depth.pixel_index(x as usize, y as usize);
            let (lane, depths) =
                (x as usize % 8, plane.depths::<Portable>(x as usize / 8 * 8, y as usize));
            if on_seam && !is_lost {
                let sums = [sum[0] | u32::from(holds_sample), sum[1]].map(Portable::splat_bits);
                scanner.seams.add(
                    depth.pixels,
                    index / 8,
                    Portable::mask_of(1 << lane),
                    sums,
                    depths,
                );
            } else if holds_sample && !is_lost {
                depth.pixels[index] = fast_max(depth.pixels[index], depths[0].to_array()[lane]);
            }
        }
    }

    fn hides_small(depth: &DepthView, sides: [Portable; 4], nearest: Portable, wanted: u32) -> u32 {
        let area = |n: usize| {
            let [left, right, top, bottom] = sides.map(|side| side.truncate()[n]);
            ScreenBox { left, right, top, bottom, nearest: nearest.to_array()[n], farthest: 0.0 }
        };
        set_bits(wanted).map(|n| u32::from(Self::hides(depth, area(n))) << n).sum()
    }

    fn hides(depth: &DepthView, area: ScreenBox) -> bool {
        pixels(area).all(|(x, y)| depth.at(x, y) > area.nearest || !is_wanted(depth, x, y, area))
    }

    fn find_uncovered(depth: &DepthView, solid: &ConvexSolid, area: ScreenBox) -> Option<IVec2> {
        let is_visible = |&(x, y): &(i32, i32)| {
            solid.depth_at(x, y, area.nearest).is_some_and(|own| depth.at(x, y) <= own)
        };
        pixels(area).find(is_visible).map(IVec2::from)
    }

    fn fill(depth: &mut DepthMut, solid: &ConvexSolid, area: ScreenBox) {
        for (x, y) in pixels(area) {
            if let Some(own) = solid.depth_at(x, y, area.nearest)
                && is_wanted(&depth.view(), x, y, area)
            {
                let index = depth.pixel_index(x as usize, y as usize);
                depth.pixels[index] = fast_max(depth.pixels[index], own);
            }
        }
    }
}
