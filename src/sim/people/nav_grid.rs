//! A navigation grid: which square metres of a region one can walk on, as rubble and flames change that.

use std::borrow::Cow;

use bevy::prelude::*;

use super::jump_point_search::Grid;
use crate::fire::{Cell, TILE_SIDE};
use crate::frame::{Burn, BurnMap};
use crate::sim::collapse::Walkability;
use crate::world::{ChunkKey, ChunkStore, chunks_around};

/// Villagers keep off ground that rises by more than this in a metre, which is 42 degrees.
const MAX_SLOPE: f32 = 0.9;

#[derive(Clone)]
pub(super) struct NavGrid {
    grid: Grid,
    centre: ChunkKey,
    /// It covers this many chunks each way from its centre.
    radius: i64,
}

impl NavGrid {
    pub fn new(store: &ChunkStore, centre: ChunkKey, radius: i64) -> Self {
        let grid = Grid::blocked((2 * radius as i32 + 1) * TILE_SIDE as i32);
        let mut own = Self { grid, centre, radius };
        for key in chunks_around(centre, radius) {
            let chunk = store.chunk(key);
            for (index, is_blocked) in chunk.blocked().into_iter().enumerate() {
                let is_steep = chunk.gradient(index).length() > MAX_SLOPE;
                own.grid.set(own.to_grid(key.cell(index)), !is_blocked && !is_steep);
            }
        }
        own
    }

    fn corner(&self) -> Cell {
        ChunkKey { x: self.centre.x - self.radius, z: self.centre.z - self.radius }.cell(0)
    }

    /// A cell that is far away stays off the grid.
    fn to_grid(&self, cell: Cell) -> IVec2 {
        let corner = self.corner();
        [cell.x - corner.x, cell.z - corner.z].map(|n| n.clamp(-1, i32::MAX.into()) as i32).into()
    }

    pub fn contains(&self, cell: Cell) -> bool {
        self.grid.contains(self.to_grid(cell))
    }

    pub fn is_open(&self, cell: Cell) -> bool {
        self.grid.is_open(self.to_grid(cell))
    }

    /// With what has been felled open, and rubble closed.
    pub fn altered(&self, walkability: &Walkability) -> Cow<'_, Self> {
        let mut altered = Cow::Borrowed(self);
        for (cell, (_, pieces)) in
            walkability.cells.iter().filter(|(cell, _)| self.contains(**cell))
        {
            altered.to_mut().grid.set(self.to_grid(*cell), *pieces == 0);
        }
        altered
    }

    /// With what has been felled open, for one who will climb over rubble.
    pub fn opened(&self, walkability: &Walkability) -> Cow<'_, Self> {
        let mut opened = Cow::Borrowed(self);
        for (cell, _) in
            walkability.cells.iter().filter(|(cell, state)| state.0 && self.contains(**cell))
        {
            opened.to_mut().grid.set(self.to_grid(*cell), true);
        }
        opened
    }

    /// For one who stands there already.
    pub fn opened_at(mut self, cell: Cell) -> Self {
        self.grid.set(self.to_grid(cell), true);
        self
    }

    /// With all that is alight closed, and a berth of `margin` cells round it.
    pub fn closed_by(&self, map: &BurnMap, margin: i64) -> Self {
        let mut closed = self.clone();
        let disc: Vec<Cell> = Cell::default().disc(margin).collect();
        // Along a row of flames, each adds only the eastern rim of its disc to those before.
        let rim: Vec<Cell> =
            disc.iter().copied().filter(|cell| !disc.contains(&cell.offset(1, 0))).collect();
        let mut last = None;
        for alight in burning_cells(map, self.centre, self.radius) {
            let offsets =
                if last.replace(alight) == Some(alight.offset(-1, 0)) { &rim } else { &disc };
            for cell in offsets.iter().map(|offset| alight.offset(offset.x, offset.z)) {
                if closed.is_open(cell) {
                    closed.grid.set(self.to_grid(cell), false);
                }
            }
        }
        closed
    }

    /// A route to a cell. For one that is off the grid, it is a route to the edge, as near to that
    /// cell as one can get.
    pub fn route_toward(&self, from: Cell, to: Cell) -> Option<Vec<Cell>> {
        /// Along the edge, one cell in this many is tried.
        const SPACING: usize = 6;
        if self.contains(to) {
            return self.route(from, to);
        }
        let (corner, last) = (self.corner(), (2 * self.radius + 1) * TILE_SIDE as i64 - 1);
        let sides = |along| [(along, 0), (along, last), (0, along), (last, along)];
        let edge = (0..=last).step_by(SPACING).flat_map(sides).map(|(x, z)| corner.offset(x, z));
        let squared =
            |cell: &Cell| i128::from(cell.x - to.x).pow(2) + i128::from(cell.z - to.z).pow(2);
        let mut exits: Vec<Cell> = edge.filter(|exit| squared(exit) < squared(&from)).collect();
        exits.sort_by_key(squared);
        exits.into_iter().find_map(|exit| self.route(from, exit))
    }

    /// The turning points of a shortest way, last first.
    pub fn route(&self, from: Cell, to: Cell) -> Option<Vec<Cell>> {
        let (corners, _) = self.grid.path(self.to_grid(from), self.to_grid(to))?;
        Some(corners.iter().map(|at| self.corner().offset(at.x.into(), at.y.into())).collect())
    }
}

pub fn burning_cells(map: &BurnMap, centre: ChunkKey, radius: i64) -> impl Iterator<Item = Cell> {
    let patches = chunks_around(centre, radius).filter_map(|key| Some((key, map.patch(key)?)));
    patches.flat_map(|(key, patch)| {
        (0..patch.len()).filter(|n| Burn(patch[*n]).is_burning()).map(move |n| key.cell(n))
    })
}

/// Up to a chunk's width.
pub(super) fn is_fire_within(map: &BurnMap, at: Cell, metres: i64) -> bool {
    burning_cells(map, ChunkKey::locate(at).0, 1)
        .any(|cell| (cell.x - at.x).pow(2) + (cell.z - at.z).pow(2) < metres * metres)
}

pub(super) fn is_cut_off(map: &BurnMap, mut at: Cell, route: &[Cell]) -> bool {
    route.iter().rev().any(|corner| {
        while at != *corner && !map.at(at).is_burning() {
            at = at.offset((corner.x - at.x).signum(), (corner.z - at.z).signum());
        }
        at != *corner
    })
}
