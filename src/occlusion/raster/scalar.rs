//! The plain twin of [`wide`](super::wide): one pixel at a time, with no hierarchy.

use bevy::math::IVec2;

use super::backing::Backing;
use super::buffer::{DepthMut, DepthView, greater};
use super::contour::{Contour, SAMPLE};
use super::cover::Cells;
use super::kernel::Kernel;
use super::lanes::{Lanes, Portable, ones};
use super::outline::Outline;
use super::seams::{SILHOUETTE, Seams};
use super::view::{Footprint, MARGIN};

pub struct Scalar;

fn pixels(area: Footprint) -> impl Iterator<Item = (i32, i32)> {
    (area.top..=area.bottom).flat_map(move |y| (area.left..=area.right).map(move |x| (x, y)))
}

/// This kernel leaves the tiles as [`demand`](super::demand) set them.
fn is_wanted(depth: &DepthView, x: i32, y: i32, area: Footprint) -> bool {
    area.nearest.min(f32::MAX) >= depth.tiles[depth.tile_index(x as usize, y as usize)]
}

impl Kernel for Scalar {
    type Lanes = Portable;

    fn cover(
        depth: &mut DepthMut,
        seams: &mut Seams,
        _: &mut Cells,
        contour: &Contour,
        backing: &Backing,
    ) {
        for (x, y) in pixels(backing.area) {
            if !is_wanted(&depth.view(), x, y, backing.area) {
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
                (x as usize % 8, backing.depths::<Portable>(x as usize / 8 * 8, y as usize));
            if on_seam && !is_lost {
                let sums = [sum[0] | u32::from(holds_sample), sum[1]].map(Portable::splat_bits);
                seams.add(depth.pixels, index / 8, Portable::mask_of(1 << lane), sums, depths);
            } else if holds_sample && !is_lost {
                depth.pixels[index] = greater(depth.pixels[index], depths[0].to_array()[lane]);
            }
        }
    }

    fn hides_small(depth: &DepthView, sides: [Portable; 4], nearest: Portable, wanted: u32) -> u32 {
        let area = |n: usize| {
            let [left, right, top, bottom] = sides.map(|side| side.truncate()[n]);
            Footprint { left, right, top, bottom, nearest: nearest.to_array()[n], farthest: 0.0 }
        };
        ones(wanted).map(|n| u32::from(Self::hides(depth, area(n))) << n).sum()
    }

    fn hides(depth: &DepthView, area: Footprint) -> bool {
        pixels(area).all(|(x, y)| depth.at(x, y) > area.nearest || !is_wanted(depth, x, y, area))
    }

    fn find_uncovered(depth: &DepthView, outline: &Outline, area: Footprint) -> Option<IVec2> {
        let shows = |&(x, y): &(i32, i32)| {
            outline.depth_at(x, y, area.nearest).is_some_and(|own| depth.at(x, y) <= own)
        };
        pixels(area).find(shows).map(IVec2::from)
    }

    fn fill(depth: &mut DepthMut, outline: &Outline, area: Footprint) {
        for (x, y) in pixels(area) {
            if let Some(own) = outline.depth_at(x, y, area.nearest)
                && is_wanted(&depth.view(), x, y, area)
            {
                let index = depth.pixel_index(x as usize, y as usize);
                depth.pixels[index] = greater(depth.pixels[index], own);
            }
        }
    }
}
