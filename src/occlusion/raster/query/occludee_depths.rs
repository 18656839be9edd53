//! Finds where on the screen occluders are worth drawing, when the boxes to be tested (the occludees)
//! are known beforehand.
//!
//! A tile that no box touches needs no occluders, and no tile needs one that is behind its farthest
//! box. This finds that depth for each tile. Drawing starts with the tiles set to it, as if
//! something had been drawn there already, so the ordinary test for hidden clusters drops the
//! useless ones too.

use bevy::math::UVec2;

use crate::occlusion::raster::depth_buffer::{TILE, tile_starts, tile_stride};
use crate::occlusion::raster::projection::ScreenBox;
use crate::occlusion::raster::simd::Lanes;

#[derive(Clone, Debug, Default)]
pub struct OccludeeDepths {
    /// For each tile, the farthest depth at which an occluder is of use. It is infinite if no box
    /// is there.
    pub tiles: Vec<f32>,
    /// The same for small boxes, which take one write each here, and are spread to `tiles` at the
    /// end.
    ///
    /// A box's column is that of its left tile, plus one. Its row is 2 n + 1 if it lies within row
    /// n of tiles, and 2 n + 2 if it reaches the next. Element zero takes the writes of unused
    /// lanes.
    small: Vec<f32>,
    stride: usize,
}

impl OccludeeDepths {
    #[inline(always)]
    pub fn clear(&mut self, size: UVec2) {
        self.stride = tile_stride(size);
        let rows = size.y as usize / TILE;
        for (places, rows) in [(&mut self.tiles, rows), (&mut self.small, 2 * rows + 2)] {
            places.clear();
            places.resize(rows * self.stride, f32::INFINITY);
        }
    }

    /// Asks for occluders at any depth where the small boxes in `mask` are.
    #[inline(always)]
    pub fn add_small<L: Lanes>(&mut self, [left, _, top, bottom]: [L; 4], mask: L) {
        let (per_pixel, one) = (L::splat(1.0 / TILE as f32), L::splat(1.0));
        let row = (top * per_pixel).floor() + (bottom * per_pixel).floor() + one;
        let places = row * L::splat(self.stride as i32 as f32) + (left * per_pixel).floor() + one;
        let small = &mut self.small[..];
        for place in (places & mask).truncate() {
            small[place as u32 as usize] = 0.0;
        }
    }

    /// Asks for occluders in front of one large box.
    #[inline(always)]
    pub fn add<L: Lanes>(&mut self, area: ScreenBox) {
        let (first, last) = (area.left as u32 as usize / TILE, area.right as u32 as usize / TILE);
        for y in tile_starts(area.top, area.bottom) {
            let mut x = first;
            while x <= last {
                let within = L::mask_of(u8::MAX >> (7 - (last - x).min(7)));
                let tiles = &mut self.tiles[y / TILE * self.stride + x..][..8];
                let depths = within.select(L::splat(area.farthest), L::splat(f32::INFINITY));
                tiles.copy_from_slice(&depths.min(L::load(tiles)).to_array());
                x += 8;
            }
        }
    }

    /// Spreads each small box to the tiles that it may touch.
    #[inline(always)]
    pub fn finish<L: Lanes>(&mut self) {
        self.small[0] = f32::INFINITY;
        for (row, tiles) in self.tiles.chunks_mut(self.stride).enumerate() {
            for (x, tiles) in (0..).step_by(8).zip(tiles.as_chunks_mut::<8>().0) {
                let mut least = L::load(tiles);
                for start in (2 * row..2 * row + 3).map(|row| row * self.stride + x) {
                    least = least
                        .min(L::load(&self.small[start..]))
                        .min(L::load(&self.small[start + 1..]));
                }
                *tiles = least.to_array();
            }
        }
    }
}
