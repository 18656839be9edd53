//! The depth buffer, and the coarse level above it.

use bevy::math::UVec2;

use super::view::Footprint;

/// The side of a tile in pixels, and the lanes of a vector.
pub(super) const TILE: usize = 8;

/// Whole rows of tiles: the entire buffer, or the band that one task draws.
#[derive(Clone, Debug, Default)]
pub(super) struct Depth<Storage> {
    /// For each pixel, a depth behind which nothing in it can be seen. Zero is infinitely far.
    pub pixels: Storage,
    /// The farthest of each tile's pixels.
    pub tiles: Storage,
    /// The tiles in a row, counting a spare one that lets a vector load start at any pixel.
    pub stride: usize,
    /// The row of the whole buffer at which `pixels` starts.
    pub top: usize,
}

pub(super) type Band<'a> = Depth<&'a mut [f32]>;
pub(super) type DepthView<'a> = Depth<&'a [f32]>;

impl Depth<Vec<f32>> {
    pub fn new(size: UVec2) -> Self {
        let stride = size.x as usize / TILE + 1;
        let tiles = stride * size.y as usize / TILE;
        Self { pixels: vec![0.0; tiles * TILE * TILE], tiles: vec![0.0; tiles], stride, top: 0 }
    }

    pub fn bands(&mut self, count: usize) -> impl Iterator<Item = Band<'_>> {
        let stride = self.stride;
        let rows = (self.tiles.len() / stride).div_ceil(count);
        let bands = self
            .pixels
            .chunks_mut(rows * stride * TILE * TILE)
            .zip(self.tiles.chunks_mut(rows * stride));
        bands.enumerate().map(move |(n, (pixels, tiles))| Depth {
            pixels,
            tiles,
            stride,
            top: n * rows * TILE,
        })
    }
}

impl<Storage: AsRef<[f32]>> Depth<Storage> {
    #[inline]
    pub fn view(&self) -> DepthView<'_> {
        Depth {
            pixels: self.pixels.as_ref(),
            tiles: self.tiles.as_ref(),
            stride: self.stride,
            top: self.top,
        }
    }

    #[inline]
    pub fn pixel_index(&self, x: usize, y: usize) -> usize {
        (y - self.top) * self.stride * TILE + x
    }

    /// The index of the tile that holds a pixel.
    #[inline]
    pub fn tile_index(&self, x: usize, y: usize) -> usize {
        (y - self.top) / TILE * self.stride + x / TILE
    }

    #[inline]
    pub fn at(&self, x: i32, y: i32) -> f32 {
        self.pixels.as_ref()[self.pixel_index(x as usize, y as usize)]
    }

    /// The part of `footprint` in these rows.
    #[inline]
    pub fn crop(&self, footprint: Footprint) -> Footprint {
        let rows = self.tiles.as_ref().len() / self.stride * TILE;
        Footprint {
            top: footprint.top.max(self.top as i32),
            bottom: footprint.bottom.min((self.top + rows) as i32 - 1),
            ..footprint
        }
    }
}

impl Band<'_> {
    /// Brings the coarse level up to date after the pixels of `area` were written.
    #[inline]
    pub fn refresh_tiles(&mut self, area: Footprint) {
        for y in tile_starts(area.top, area.bottom) {
            for x in tile_starts(area.left, area.right) {
                let mut columns = [f32::INFINITY; TILE];
                for row in y..y + TILE {
                    for (least, depth) in
                        columns.iter_mut().zip(&self.pixels[self.pixel_index(x, row)..][..TILE])
                    {
                        *least = lesser(*least, *depth);
                    }
                }
                self.tiles[self.tile_index(x, y)] = columns.into_iter().fold(f32::INFINITY, lesser);
            }
        }
    }
}

/// The first pixel of each tile that holds any from `first` to `last`.
#[inline]
pub(super) fn tile_starts(first: i32, last: i32) -> impl Iterator<Item = usize> {
    (first as usize / TILE..(last + TILE as i32) as usize / TILE).map(|tile| tile * TILE)
}

/// `f32::min` as the vector instruction has it: one comparison, with no care for NaN.
#[inline(always)]
pub(super) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
