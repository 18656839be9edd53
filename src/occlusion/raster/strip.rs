//! Sharing the drawing among tasks, by upright strips of the screen.
//!
//! Rows would not do: most of what is far lies on the horizon, so one task would have it all.

use std::ops::Range;

use bevy::math::UVec2;
use bevy::platform::time::Instant;

use super::buffer::{Aligned, Depth, DepthView, TILE, lesser};
use super::descent::{self, COLUMNS, Instance, Root, STEP_WORK, Scratch};
use super::kernel::Kernel;
use super::queries::Queries;
use super::view::{Footprint, View};

/// With less work than this, waking another thread takes longer than doing it.
const WORK_PER_STRIP: u32 = 150 * STEP_WORK;

/// Each strip has 20 bytes for every pixel of the screen, so all together are held to this many.
const MAX_PIXELS: u32 = 1 << 21;

/// What there is to draw.
pub struct Scene<'a> {
    pub instances: &'a [Instance<'a>],
    pub roots: &'a [Root],
    /// All that will be tested, if that is known.
    pub queries: Option<&'a [Queries]>,
    pub deadline: Option<Instant>,
}

/// One task's columns of the screen, in a buffer of its own.
#[derive(Clone, Debug)]
pub struct Strip {
    depth: Depth<Aligned>,
    /// In tiles.
    columns: Range<usize>,
    /// The rows of tiles that may have been drawn in.
    rows: Range<usize>,
    /// What the tiles were before anything was drawn.
    wanted: Vec<f32>,
    scratch: Scratch,
}

impl Strip {
    fn new(size: UVec2) -> Self {
        let (depth, scratch) = (Depth::new(size), Scratch::default());
        Self { depth, columns: 0..0, rows: 0..0, wanted: Vec::new(), scratch }
    }

    #[inline(always)]
    pub fn draw<K: Kernel>(&mut self, view: &View, scene: &Scene) -> usize {
        let Self { depth, columns, rows, wanted, scratch } = self;
        let mut depth = depth.view_mut();
        depth.pixels[rows.start * TILE * depth.stride..rows.end * TILE * depth.stride].fill(0.0);
        wanted.clear();
        wanted.resize(depth.tiles.len(), if scene.queries.is_some() { f32::INFINITY } else { 0.0 });
        for queries in scene.queries.unwrap_or_default() {
            wanted
                .iter_mut()
                .zip(&queries.demand.tiles)
                .for_each(|(all, own)| *all = lesser(*all, *own));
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
        let window = Footprint {
            left,
            right: right - 1,
            top,
            bottom: bottom - 1,
            nearest: f32::INFINITY,
            farthest: f32::MIN,
        };
        let drawn = descent::draw::<K>(
            view,
            &mut depth,
            scene.instances,
            scene.roots,
            window,
            scratch,
            scene.deadline,
        );
        for (tile, wanted) in depth.tiles.iter_mut().zip(wanted) {
            *tile = if *tile > *wanted { *tile } else { 0.0 };
        }
        drawn
    }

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

/// The first has the whole picture in the end.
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

    /// Up to `threads` strips that would have shared the last frame's work evenly.
    pub fn divide(&mut self, threads: usize) -> &mut [Strip] {
        let mut total = 0;
        let so_far: [u32; COLUMNS] = std::array::from_fn(|column| {
            total +=
                self.all[..self.in_use].iter().map(|strip| strip.scratch.work[column]).sum::<u32>();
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
