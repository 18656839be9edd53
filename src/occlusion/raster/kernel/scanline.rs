//! Fills the screen outline of part of an occluder by scanline, with one bit for each pixel.
//!
//! A pixel is wholly covered if the contour winds round its sample point, and no edge touches the
//! pixel. The screen is walked in blocks of 32 by 8 pixels, where each row is the 32 bits of one
//! SIMD lane, much as in Masked Occlusion Culling. For each row of blocks, the edges that reach it
//! are listed. In each block, every such edge adds one to the winding number of the pixels to its
//! right, or subtracts one, and marks the pixels that it touches. Those that only seam edges touch
//! are handed to [`Seams`], since a neighbouring cluster may complete them.
//!
//! The scalar kernel does the same one pixel at a time, and is the easier one to read first.

use bytemuck::cast;

use super::seams::Seams;
use crate::occlusion::raster::depth_buffer::{DepthMut, TILE, tile_starts};
use crate::occlusion::raster::projection::MARGIN;
use crate::occlusion::raster::setup::{
    Contour, DepthPlane, EdgeKey, SAMPLE, SILHOUETTE, ScreenEdge,
};
use crate::occlusion::raster::simd::{Lanes, set_bits};

/// The width of a block in pixels, which is the number of bits in a lane.
const BLOCK_WIDTH: usize = 32;
/// Further right than any pixel.
const NOWHERE: f32 = 1e6;

/// An edge that reaches the current eight rows, and the columns at which it meets each. They are
/// yet to be rounded down.
#[derive(Clone, Copy, Debug)]
struct ActiveEdge {
    /// The first pixel whose sample is to its right.
    crossing: [f32; 8],
    /// The first pixel that it touches, and the one after the last.
    start: [f32; 8],
    end: [f32; 8],
    /// A bit for each of those pixels, in the block that was scanned last.
    touched: [f32; 8],
    /// All ones if crossing it from the left leaves the surface, and otherwise zero.
    exit: u32,
    /// All ones if it is a silhouette, and zero if it is a seam.
    silhouette: u32,
    seam: EdgeKey,
}

impl ActiveEdge {
    #[inline(always)]
    fn new<L: Lanes>(line: ScreenEdge, rows: L) -> Self {
        let (top, bottom, slope) =
            (L::splat(line.top), L::splat(line.bottom), L::splat(line.slope));
        let (top_x, nowhere, samples) =
            (L::splat(line.top_x), L::splat(NOWHERE), rows + L::splat(SAMPLE));
        let crosses = samples.lt(bottom).and_not(samples.lt(top));
        let crossing = top_x + (samples - top) * slope + L::splat(SAMPLE);
        let from = top.max(rows - L::splat(MARGIN));
        let to = bottom.min(rows + L::splat(1.0 + MARGIN));
        // Each is measured from its own end, so that a horizontal edge still gives both of its
        // ends.
        let (a, b) =
            (top_x + (from - top) * slope, L::splat(line.bottom_x) - (bottom - to) * slope);
        Self {
            crossing: crosses.select(crossing, nowhere).to_array(),
            start: to.lt(from).select(nowhere, a.min(b) - L::splat(MARGIN)).to_array(),
            end: (a.max(b) + L::splat(1.0 + MARGIN)).to_array(),
            touched: [0.0; 8],
            exit: u32::from(line.is_exit).wrapping_neg(),
            silhouette: u32::from(line.seam == SILHOUETTE).wrapping_neg(),
            seam: line.seam,
        }
    }
}

/// Working memory, which is kept between frames.
#[derive(Clone, Debug, Default)]
pub struct Scanner {
    pub seams: Seams,
    active: Vec<ActiveEdge>,
    /// For each run of eight pixels in a block, the summed keys of the seams that touch them. All
    /// are zero between blocks.
    sums: [[[f32; 8]; 2]; 32],
}

/// Draws the pixels that lie wholly inside `contour`, at the depth of `plane`.
#[inline(always)]
pub fn fill_contour<L: Lanes>(
    depth: &mut DepthMut,
    scanner: &mut Scanner,
    contour: &Contour,
    plane: &DepthPlane,
) {
    let area = plane.area;
    for y in tile_starts(area.top, area.bottom) {
        let (rows, mut has_edges) = (L::ramp(y), false);
        let in_area =
            L::splat(area.top as f32 - 0.5).lt(rows) & rows.lt(L::splat(area.bottom as f32 + 0.5));
        for x in tile_starts(area.left, area.right).step_by(BLOCK_WIDTH / TILE) {
            let open = open_columns::<L>(depth, plane, x, y);
            if open == 0 {
                continue;
            }
            if !std::mem::replace(&mut has_edges, true) {
                scanner.activate_edges::<L>(contour, y);
            }
            let (left, wanted) = (L::splat(x as i32 as f32), in_area & L::splat_bits(open));
            let [inside, touched, silhouettes] = scanner.scan(left);
            let (whole, on_seams) =
                ((inside & wanted).and_not(touched), (touched & wanted).and_not(silhouettes));
            if on_seams.nonzero_bytes() != 0 {
                scanner.add_to_seams(depth, plane, [on_seams, inside], x, y);
            }
            fill(depth, plane, whole, whole | on_seams, x, y);
        }
    }
}

/// A bit for each column of a block that is within the area, and whose tile does not already hide
/// the plane.
#[inline(always)]
fn open_columns<L: Lanes>(depth: &DepthMut, plane: &DepthPlane, x: usize, y: usize) -> u32 {
    let area = plane.area;
    let (first, last) = ((area.left - x as i32).max(0), (area.right - x as i32).min(31));
    let tiles =
        L::load(&depth.tiles[depth.tile_index(x, y)..]).lt_bits(plane.nearest_in_tiles(x, y)) & 0xf;
    // Widens each tile's bit into a byte, which is its eight columns.
    let open = ((tiles * 0x0020_4081) & 0x0101_0101) * 0xff;
    open & u32::MAX << first & u32::MAX >> (31 - last)
}

impl Scanner {
    /// Lists the edges that reach the eight rows from `y` down.
    #[inline(always)]
    fn activate_edges<L: Lanes>(&mut self, contour: &Contour, y: usize) {
        let top = y as i32 as f32;
        let (above, below) =
            (L::splat(top - 2.0 * MARGIN), L::splat(top + (TILE as f32 + 2.0 * MARGIN)));
        self.active.clear();
        for lines in &contour.lines {
            let reach = above.lt(L::load(&lines.bottom)) & L::load(&lines.top).lt(below);
            for n in set_bits(reach.bitmask()) {
                self.active.push(ActiveEdge::new(lines.get(n), L::ramp(y)));
            }
        }
    }

    /// Scans the block whose first column is `left`. Returns a bit for each pixel whose sample
    /// point is inside, for each that any edge touches, and for each that seams cannot close.
    #[inline(always)]
    fn scan<L: Lanes>(&mut self, left: L) -> [L; 3] {
        // A bit-sliced counter: three vectors hold the three bits of each pixel's winding number
        // plus four. A pixel whose count overflows is `lost`, and is left undrawn.
        let (zero, all) = (L::splat(0.0), L::splat_bits(u32::MAX));
        let (mut winding, [mut lost, mut touched, mut silhouettes]) =
            ([zero, zero, all], [zero; 3]);
        for edge in &mut self.active {
            let mut carry = (L::load(&edge.crossing) - left).bits_from();
            for bit in &mut winding {
                (*bit, carry) = (*bit ^ carry, carry & (*bit ^ L::splat_bits(edge.exit)));
            }
            lost = lost | carry;
            let own = (L::load(&edge.start) - left)
                .bits_from()
                .and_not((L::load(&edge.end) - left).bits_from());
            edge.touched = own.to_array();
            touched = touched | own;
            silhouettes = silhouettes | (own & L::splat_bits(edge.silhouette));
        }
        let lost = lost | (winding[2] ^ all);
        [(winding[0] | winding[1]).and_not(lost), touched, silhouettes | lost]
    }

    /// Hands the pixels that only seams touch to [`Seams`], in runs of eight.
    #[inline(always)]
    fn add_to_seams<L: Lanes>(
        &mut self,
        depth: &mut DepthMut,
        plane: &DepthPlane,
        [on_seams, inside]: [L; 2],
        x: usize,
        y: usize,
    ) {
        for edge in &self.active {
            let own = L::load(&edge.touched) & on_seams;
            let (bytes, key): ([u8; 32], _) = (cast(own.to_array()), edge.seam);
            for n in set_bits(own.nonzero_bytes()) {
                for (sum, key) in self.sums[n].iter_mut().zip(key) {
                    *sum =
                        L::load(sum).add_bits(L::mask_of(bytes[n]) & L::splat_bits(key)).to_array();
                }
            }
        }
        let [bytes, inside]: [[u8; 32]; 2] = cast([on_seams.to_array(), inside.to_array()]);
        let (first, stride) = (depth.pixel_index(x, y) / TILE, depth.stride / TILE);
        for n in set_bits(on_seams.nonzero_bytes()) {
            let [low, high] = std::mem::take(&mut self.sums[n]);
            let sums = [L::load(&low) | L::mask_of(inside[n]) & L::splat_bits(1), L::load(&high)];
            let depths = plane.depths(x + n % 4 * TILE, y + n / 4);
            self.seams.add(
                depth.pixels,
                first + n / 4 * stride + n % 4,
                L::mask_of(bytes[n]),
                sums,
                depths,
            );
        }
    }
}

/// Draws the pixels in `whole`, and brings up to date the tiles that have any in `changed`.
#[inline(always)]
fn fill<L: Lanes>(
    depth: &mut DepthMut,
    plane: &DepthPlane,
    whole: L,
    changed: L,
    x: usize,
    y: usize,
) {
    let (bytes, [a, b, c]): ([u8; 32], _) = (cast(whole.to_array()), plane.equation);
    let (down, farthest) =
        ((L::splat(b) * L::ramp(y) + L::splat(c)).to_array(), L::splat(plane.area.farthest));
    let changed =
        [16, 8, 4].into_iter().fold(changed.nonzero_bytes(), |rows, half| rows | rows >> half);
    for tile in set_bits(changed & 0xf).map(|tile| tile % 4) {
        let mut depths = [L::splat(a) * L::ramp(x + tile * TILE); TILE];
        for (row, own) in depths.iter_mut().enumerate() {
            *own = (*own + L::splat(down[row])).max(farthest) & L::mask_of(bytes[row * 4 + tile]);
        }
        depth.merge_tile(x + tile * TILE, y, depths);
    }
}
