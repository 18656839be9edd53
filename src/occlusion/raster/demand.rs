//! Where occluders are worth drawing, when the boxes to test are known first.
//!
//! A tile that no box touches needs none, and no tile needs those behind its farthest box. Each tile
//! starts out as if that depth had been drawn in it, so the test for hidden clusters drops these too.

use bevy::math::UVec2;

use super::buffer::{TILE, tile_starts, tile_stride};
use super::lanes::Lanes;
use super::view::Footprint;

#[derive(Clone, Debug, Default)]
pub struct Demand {
    /// For each tile, the farthest depth that is wanted. It is infinite if none is.
    pub tiles: Vec<f32>,
    /// The same for small boxes, each in one place: the column of its left side, plus one, and row
    /// 2 n + 1 if it lies within row n of tiles, or 2 n + 2 if it reaches the next. The first place
    /// takes what is to be thrown away.
    small: Vec<f32>,
    stride: usize,
}

impl Demand {
    #[inline(always)]
    pub fn clear(&mut self, size: UVec2) {
        self.stride = tile_stride(size);
        let rows = size.y as usize / TILE;
        for (places, rows) in [(&mut self.tiles, rows), (&mut self.small, 2 * rows + 2)] {
            places.clear();
            places.resize(rows * self.stride, f32::INFINITY);
        }
    }

    /// Wants every depth at the [small](super::footprints::Footprints::small) boxes in a mask.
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

    #[inline(always)]
    pub fn add<L: Lanes>(&mut self, area: Footprint) {
        let (first, last) = (area.left as u32 as usize / TILE, area.right as u32 as usize / TILE);
        for y in tile_starts(area.top, area.bottom) {
            let mut x = first;
            while x <= last {
                let within = L::mask_of(u8::MAX >> (7 - (last - x).min(7)));
                let tiles = &mut self.tiles[y / TILE * self.stride + x..][..8];
                let depths = within.choose(L::splat(area.farthest), L::splat(f32::INFINITY));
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
