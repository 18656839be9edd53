//! The depth buffer: a depth for each pixel, and a coarser level with one for each tile of 8 by 8.
//!
//! This is a hierarchical Z-buffer of two levels. Depth is reversed, so greater is nearer. A tile's
//! depth is no nearer than that of its farthest pixel, so anything behind it is hidden in the whole
//! tile, and one comparison saves reading 64 pixels.

use bevy::math::UVec2;
use bytemuck::{cast_slice, cast_slice_mut};
use wide::f32x8;

use super::simd::Lanes;

/// The side of a tile in pixels, and the lanes of a vector.
pub const TILE: usize = 8;

/// Both levels of the buffer. `Storage` is owned memory, or a shared or mutable slice of it.
#[derive(Clone, Debug)]
pub struct DepthBuffer<Storage> {
    /// For each pixel, a depth behind which nothing in it can be seen. Zero is infinitely far.
    pub pixels: Storage,
    /// For each tile, a depth no nearer than its farthest pixel. During drawing, a tile may instead
    /// hold the depth past which no occluder is needed: see `OccludeeDepths`.
    pub tiles: Storage,
    /// The pixels in a row, including padding that lets a vector load start at any pixel.
    pub stride: usize,
    /// The same for tiles.
    pub tile_stride: usize,
}

pub type DepthMut<'a> = DepthBuffer<&'a mut [f32]>;
pub type DepthView<'a> = DepthBuffer<&'a [f32]>;

/// Floats that start on a vector's boundary, so that no row of a tile straddles two cache lines.
#[derive(Clone, Debug)]
pub struct Aligned {
    vectors: Vec<f32x8>,
    len: usize,
}

impl Aligned {
    fn new(len: usize) -> Self {
        Self { vectors: vec![f32x8::ZERO; len.div_ceil(8)], len }
    }

    fn as_mut(&mut self) -> &mut [f32] {
        &mut cast_slice_mut(&mut self.vectors)[..self.len]
    }
}

impl AsRef<[f32]> for Aligned {
    fn as_ref(&self) -> &[f32] {
        &cast_slice(&self.vectors)[..self.len]
    }
}

impl DepthBuffer<Aligned> {
    pub fn new(size: UVec2) -> Self {
        let (stride, tile_stride) = (size.x as usize + TILE, tile_stride(size));
        let height = size.y as usize;
        let (pixels, tiles) =
            (Aligned::new(stride * height), Aligned::new(tile_stride * height / TILE));
        Self { pixels, tiles, stride, tile_stride }
    }

    #[inline]
    pub fn view_mut(&mut self) -> DepthMut<'_> {
        let Self { pixels, tiles, stride, tile_stride } = self;
        DepthBuffer {
            pixels: pixels.as_mut(),
            tiles: tiles.as_mut(),
            stride: *stride,
            tile_stride: *tile_stride,
        }
    }
}

impl<Storage: AsRef<[f32]>> DepthBuffer<Storage> {
    #[inline]
    pub fn view(&self) -> DepthView<'_> {
        DepthBuffer {
            pixels: self.pixels.as_ref(),
            tiles: self.tiles.as_ref(),
            stride: self.stride,
            tile_stride: self.tile_stride,
        }
    }

    #[inline]
    pub fn pixel_index(&self, x: usize, y: usize) -> usize {
        y * self.stride + x
    }

    /// The index of the tile that holds a pixel.
    #[inline]
    pub fn tile_index(&self, x: usize, y: usize) -> usize {
        y / TILE * self.tile_stride + x / TILE
    }

    /// Tests eight tiles in a row, from the one that holds (x, y). Returns a bit for each in which
    /// something at `depth` may be visible.
    #[inline(always)]
    pub fn open_tiles<L: Lanes>(&self, x: usize, y: usize, depth: f32) -> u32 {
        L::splat(fast_min(depth, f32::MAX))
            .lt_bits(L::load(&self.tiles.as_ref()[self.tile_index(x, y)..]))
            ^ 0xff
    }

    #[inline]
    pub fn at(&self, x: i32, y: i32) -> f32 {
        self.pixels.as_ref()[self.pixel_index(x as usize, y as usize)]
    }
}

impl DepthMut<'_> {
    /// Draws `depths` on the rows of the tile at (x, y), where they are nearer than what is there.
    #[inline(always)]
    pub fn merge_tile<L: Lanes>(&mut self, x: usize, y: usize, depths: [L; TILE]) {
        let (mut at, mut farthest) = (self.pixel_index(x, y) / TILE, L::splat(f32::INFINITY));
        let (rows, stride) = (self.pixels.as_chunks_mut::<TILE>().0, self.stride / TILE);
        for own in depths {
            let merged = own.max(L::load(&rows[at]));
            (rows[at], farthest) = (merged.to_array(), farthest.min(merged));
            at += stride;
        }
        let tile = &mut self.tiles[self.tile_index(x, y)];
        *tile = fast_max(farthest.reduce_min(), *tile);
    }
}

/// The tiles in a row, rounded up to whole vectors, with padding that lets a load start at any
/// tile.
pub fn tile_stride(size: UVec2) -> usize {
    (size.x as usize / TILE).next_multiple_of(8) + 8
}

/// The first column or row of each tile that overlaps the pixels from `first` to `last`.
#[inline]
pub fn tile_starts(first: i32, last: i32) -> impl Iterator<Item = usize> {
    (first as u32 / TILE as u32..(last + TILE as i32) as u32 / TILE as u32)
        .map(|tile| tile as usize * TILE)
}

/// `f32::min` as the vector instruction has it: one comparison, with no care for NaN.
#[inline(always)]
pub fn fast_min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// `f32::max` in the same way.
#[inline(always)]
pub fn fast_max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
