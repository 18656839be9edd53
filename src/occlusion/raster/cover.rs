//! Filling a contour, in cells of 32 pixels by 8 with a bit for each pixel and a lane for each row.
//!
//! A pixel is wholly covered if the contour winds round one point of it, and does not touch it.
//! [`scalar`](super::scalar) says the same a pixel at a time.

use bytemuck::cast;

use super::backing::Backing;
use super::buffer::{DepthMut, TILE, tile_starts};
use super::contour::{Contour, Line, SAMPLE};
use super::lanes::{Lanes, ones};
use super::seams::{Key, SILHOUETTE, Seams};
use super::view::MARGIN;

const CELL_WIDTH: usize = 32;
/// Further right than any pixel.
const NOWHERE: f32 = 1e6;

/// Where a line meets each of eight rows, in pixels that are yet to be rounded down.
#[derive(Clone, Copy, Debug)]
struct Span {
    /// The first pixel whose sample is to its right.
    crossing: [f32; 8],
    /// The first pixel that it touches, and the one after the last.
    start: [f32; 8],
    end: [f32; 8],
    /// Those pixels, in the cell that was scanned last.
    touched: [f32; 8],
    /// All bits if crossing it leaves the surface.
    exit: u32,
    /// All bits if it is a silhouette.
    silhouette: u32,
    seam: Key,
}

impl Span {
    #[inline(always)]
    fn new<L: Lanes>(line: Line, rows: L) -> Self {
        let (top, bottom, slope) =
            (L::splat(line.top), L::splat(line.bottom), L::splat(line.slope));
        let (top_x, nowhere, samples) =
            (L::splat(line.top_x), L::splat(NOWHERE), rows + L::splat(SAMPLE));
        let crosses = samples.below(bottom).without(samples.below(top));
        let crossing = top_x + (samples - top) * slope + L::splat(SAMPLE);
        let from = top.max(rows - L::splat(MARGIN));
        let to = bottom.min(rows + L::splat(1.0 + MARGIN));
        // Each from its own end, so that a level line has both.
        let (a, b) =
            (top_x + (from - top) * slope, L::splat(line.bottom_x) - (bottom - to) * slope);
        Self {
            crossing: crosses.choose(crossing, nowhere).to_array(),
            start: to.below(from).choose(nowhere, a.min(b) - L::splat(MARGIN)).to_array(),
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
pub struct Cells {
    spans: Vec<Span>,
    /// For each byte of a cell, the keys of the seams that touch its pixels. All are zero between cells.
    sums: [[[f32; 8]; 2]; 32],
}

#[inline(always)]
pub fn cover<L: Lanes>(
    depth: &mut DepthMut,
    seams: &mut Seams,
    cells: &mut Cells,
    contour: &Contour,
    backing: &Backing,
) {
    let area = backing.area;
    for y in tile_starts(area.top, area.bottom) {
        let (rows, mut is_traced) = (L::ramp(y), false);
        let in_area = L::splat(area.top as f32 - 0.5).below(rows)
            & rows.below(L::splat(area.bottom as f32 + 0.5));
        for x in tile_starts(area.left, area.right).step_by(CELL_WIDTH / TILE) {
            let open = open_columns::<L>(depth, backing, x, y);
            if open == 0 {
                continue;
            }
            if !std::mem::replace(&mut is_traced, true) {
                cells.meet::<L>(contour, y);
            }
            let (left, wanted) = (L::splat(x as i32 as f32), in_area & L::splat_bits(open));
            let [inside, touched, silhouettes] = cells.scan(left);
            let (whole, shared) =
                ((inside & wanted).without(touched), (touched & wanted).without(silhouettes));
            if shared.used_bytes() != 0 {
                cells.share(depth, seams, backing, [shared, inside], x, y);
            }
            fill(depth, backing, whole, whole | shared, x, y);
        }
    }
}

/// A bit for each column of a cell that is in the area, and whose tile does not hide it.
#[inline(always)]
fn open_columns<L: Lanes>(depth: &DepthMut, backing: &Backing, x: usize, y: usize) -> u32 {
    let area = backing.area;
    let (first, last) = ((area.left - x as i32).max(0), (area.right - x as i32).min(31));
    let tiles =
        L::load(&depth.tiles[depth.tile_index(x, y)..]).less(backing.nearest_in_tiles(x, y)) & 0xf;
    // A byte for each bit.
    let open = ((tiles * 0x0020_4081) & 0x0101_0101) * 0xff;
    open & u32::MAX << first & u32::MAX >> (31 - last)
}

impl Cells {
    /// Lists the lines that reach the eight rows from `y` on.
    #[inline(always)]
    fn meet<L: Lanes>(&mut self, contour: &Contour, y: usize) {
        let top = y as i32 as f32;
        let (above, below) =
            (L::splat(top - 2.0 * MARGIN), L::splat(top + (TILE as f32 + 2.0 * MARGIN)));
        self.spans.clear();
        for lines in &contour.lines {
            let reach = above.below(L::load(&lines.bottom)) & L::load(&lines.top).below(below);
            for n in ones(reach.signs()) {
                self.spans.push(Span::new(lines.get(n), L::ramp(y)));
            }
        }
    }

    /// The pixels whose sample is inside, those that any line touches, and those that seams
    /// cannot close.
    #[inline(always)]
    fn scan<L: Lanes>(&mut self, left: L) -> [L; 3] {
        // Three bits of each pixel's winding number plus four. One that leaves that range is given up.
        let (zero, all) = (L::splat(0.0), L::splat_bits(u32::MAX));
        let (mut winding, [mut lost, mut touched, mut silhouettes]) =
            ([zero, zero, all], [zero; 3]);
        for span in &mut self.spans {
            let mut carry = (L::load(&span.crossing) - left).bits_from();
            for bit in &mut winding {
                (*bit, carry) = (*bit ^ carry, carry & (*bit ^ L::splat_bits(span.exit)));
            }
            lost = lost | carry;
            let own = (L::load(&span.start) - left)
                .bits_from()
                .without((L::load(&span.end) - left).bits_from());
            span.touched = own.to_array();
            touched = touched | own;
            silhouettes = silhouettes | (own & L::splat_bits(span.silhouette));
        }
        let lost = lost | (winding[2] ^ all);
        [(winding[0] | winding[1]).without(lost), touched, silhouettes | lost]
    }

    /// Hands the pixels that only seams touch to [`Seams`], a byte of them at a time.
    #[inline(always)]
    fn share<L: Lanes>(
        &mut self,
        depth: &mut DepthMut,
        seams: &mut Seams,
        backing: &Backing,
        [shared, inside]: [L; 2],
        x: usize,
        y: usize,
    ) {
        for span in &self.spans {
            let own = L::load(&span.touched) & shared;
            let (bytes, key): ([u8; 32], _) = (cast(own.to_array()), span.seam);
            for n in ones(own.used_bytes()) {
                for (sum, key) in self.sums[n].iter_mut().zip(key) {
                    *sum =
                        L::load(sum).add_bits(L::mask_of(bytes[n]) & L::splat_bits(key)).to_array();
                }
            }
        }
        let [bytes, inside]: [[u8; 32]; 2] = cast([shared.to_array(), inside.to_array()]);
        let (first, stride) = (depth.pixel_index(x, y) / TILE, depth.stride / TILE);
        for n in ones(shared.used_bytes()) {
            let [low, high] = std::mem::take(&mut self.sums[n]);
            let sums = [L::load(&low) | L::mask_of(inside[n]) & L::splat_bits(1), L::load(&high)];
            let depths = backing.depths(x + n % 4 * TILE, y + n / 4);
            seams.add(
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
    backing: &Backing,
    whole: L,
    changed: L,
    x: usize,
    y: usize,
) {
    let (bytes, [a, b, c]): ([u8; 32], _) = (cast(whole.to_array()), backing.plane);
    let (down, farthest) =
        ((L::splat(b) * L::ramp(y) + L::splat(c)).to_array(), L::splat(backing.area.farthest));
    let changed =
        [16, 8, 4].into_iter().fold(changed.used_bytes(), |rows, half| rows | rows >> half);
    for tile in ones(changed & 0xf).map(|tile| tile % 4) {
        let mut depths = [L::splat(a) * L::ramp(x + tile * TILE); TILE];
        for (row, own) in depths.iter_mut().enumerate() {
            *own = (*own + L::splat(down[row])).max(farthest) & L::mask_of(bytes[row * 4 + tile]);
        }
        depth.merge_tile(x + tile * TILE, y, depths);
    }
}
