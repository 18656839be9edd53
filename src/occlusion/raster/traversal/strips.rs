//! Sharing the drawing among threads, by vertical strips of the screen.
//!
//! Each thread walks all occluders, clipped to its own strip, into a buffer of its own, so threads
//! share nothing. The strips are then copied into the first one's buffer. Their widths are chosen
//! so that the last frame's work would have been shared evenly. Horizontal strips would not do:
//! most distant things lie on the horizon, so one thread would get them all.

use std::ops::Range;

use bevy::math::UVec2;

use super::front_to_back::{COLUMNS, STEP_WORK, Scene, Traversal, draw_scene};
use crate::occlusion::raster::depth_buffer::{Aligned, DepthBuffer, DepthView, TILE, fast_min};
use crate::occlusion::raster::kernel::Kernel;
use crate::occlusion::raster::projection::{ScreenBox, View};

/// With less work than this, waking another thread takes longer than doing it.
const WORK_PER_STRIP: u32 = 150 * STEP_WORK;

/// A strip needs 20 bytes for every pixel of the whole screen, so the buffers of all strips
/// together are limited to this many pixels.
const MAX_PIXELS: u32 = 1 << 21;

/// One thread's columns of the screen, with its buffer and working memory.
#[derive(Clone, Debug)]
pub struct Strip {
    depth: DepthBuffer<Aligned>,
    /// The columns of tiles that it draws.
    columns: Range<usize>,
    /// The rows of tiles that may have been drawn in.
    rows: Range<usize>,
    /// The depths that the tiles started with, from `OccludeeDepths`.
    wanted: Vec<f32>,
    traversal: Traversal,
}

impl Strip {
    fn new(size: UVec2) -> Self {
        let (depth, traversal) = (DepthBuffer::new(size), Traversal::default());
        Self { depth, columns: 0..0, rows: 0..0, wanted: Vec::new(), traversal }
    }

    /// Clears the buffer and draws the scene. Returns how many clusters it drew.
    #[inline(always)]
    pub fn draw<K: Kernel>(&mut self, view: &View, scene: &Scene) -> usize {
        let Self { depth, columns, rows, wanted, traversal } = self;
        let mut depth = depth.view_mut();
        depth.pixels[rows.start * TILE * depth.stride..rows.end * TILE * depth.stride].fill(0.0);
        wanted.clear();
        wanted.resize(depth.tiles.len(), if scene.queries.is_some() { f32::INFINITY } else { 0.0 });
        for queries in scene.queries.unwrap_or_default() {
            wanted
                .iter_mut()
                .zip(&queries.depths.tiles)
                .for_each(|(all, own)| *all = fast_min(*all, *own));
        }
        depth.tiles.copy_from_slice(wanted);
        let is_wanted = |row: &[f32]| {
            row[columns.clone()].iter().fold(false, |any, tile| any | tile.is_finite())
        };
        let tile_rows = || wanted.chunks(depth.tile_stride);
        *rows = tile_rows().position(is_wanted).unwrap_or(0)
            ..tile_rows().rposition(is_wanted).map_or(0, |last| last + 1);

        let [left, right, top, bottom] =
            [columns.start, columns.end, rows.start, rows.end].map(|tiles| (tiles * TILE) as i32);
        let window = ScreenBox {
            left,
            right: right - 1,
            top,
            bottom: bottom - 1,
            nearest: f32::INFINITY,
            farthest: f32::MIN,
        };
        let drawn = draw_scene::<K>(view, &mut depth, scene, window, traversal);
        // A tile that still has its starting depth holds no real occluder, so it must not hide
        // anything.
        for (tile, wanted) in depth.tiles.iter_mut().zip(wanted) {
            *tile = if *tile > *wanted { *tile } else { 0.0 };
        }
        drawn
    }

    /// Copies in the part of the screen that `other` drew.
    fn copy(&mut self, other: &Self) {
        let (own, theirs, columns) = (self.depth.view_mut(), other.depth.view(), &other.columns);
        for y in other.rows.start * TILE..other.rows.end * TILE {
            let span =
                own.pixel_index(columns.start * TILE, y)..own.pixel_index(columns.end * TILE, y);
            own.pixels[span.clone()].copy_from_slice(&theirs.pixels[span]);
        }
        for row in other.rows.clone().map(|row| row * own.tile_stride) {
            let span = row + columns.start..row + columns.end;
            own.tiles[span.clone()].copy_from_slice(&theirs.tiles[span]);
        }
        self.rows = self.rows.start.min(other.rows.start)..self.rows.end.max(other.rows.end);
    }
}

/// All strips. After [`join`](Self::join), the first has the whole picture.
#[derive(Clone, Debug)]
pub struct Strips {
    size: UVec2,
    all: Vec<Strip>,
    in_use: usize,
}

impl Strips {
    pub fn new(size: UVec2) -> Self {
        Self { size, all: vec![Strip::new(size)], in_use: 1 }
    }

    pub fn depth(&self) -> DepthView<'_> {
        self.all[0].depth.view()
    }

    /// Divides the screen into up to `threads` strips, which would have shared the last frame's
    /// work evenly.
    pub fn divide(&mut self, threads: usize) -> &mut [Strip] {
        let mut total = 0;
        let so_far: [u32; COLUMNS] = std::array::from_fn(|column| {
            total += self.all[..self.in_use]
                .iter()
                .map(|strip| strip.traversal.work[column])
                .sum::<u32>();
            total
        });
        let affordable = (MAX_PIXELS / self.size.element_product()).max(1);
        let count =
            (total / WORK_PER_STRIP).clamp(1, (threads.min(COLUMNS) as u32).min(affordable));
        self.in_use = count as usize;
        self.all.resize_with(self.in_use.max(self.all.len()), || Strip::new(self.size));
        let (tiles, mut start) = (self.size.x as usize / TILE, 0);
        for (n, strip) in (1..).zip(&mut self.all[..self.in_use]) {
            let nearest =
                (0..COLUMNS).min_by_key(|column| so_far[*column].abs_diff(total / count * n));
            let end = nearest
                .filter(|_| n < count)
                .map_or(tiles, |column| (column + 1) * tiles / COLUMNS);
            (strip.columns, start) = (start..end, end);
        }
        &mut self.all[..self.in_use]
    }

    pub fn join(&mut self) {
        if let Some((first, others)) = self.all[..self.in_use].split_first_mut() {
            others.iter().for_each(|other| first.copy(other));
        }
    }
}
