//! Replaces the coarse cells of a tile with fine ones, in the middle of a fire.
//!
//! This happens where something is done to the ground: fire is lit, or fuel is dug or sprayed. Each
//! fine cell that interpolation shows as burnt is marked so, which lets the fire go on from where
//! it was seen to be. Fire that was on its way over the tile is cancelled, and the cells in and
//! round the tile are scheduled afresh from their burnt neighbours.

use std::cmp::Reverse;

use bevy::math::IVec2;

use super::arrival::{Arrival, NEVER, Time, time_after};
use super::front::{IsWet, Spread};
use super::grid::Node;
use super::page::{Bits, PageKey};
use super::segments::Segments;
use super::stencil::{self, SIDES, border_of};
use crate::fire::{COARSE_METRES, Cell, TILE_SIDE, TileKey};

const SIDE: i64 = TILE_SIDE as i64;

/// The cells `step` apart that fill a tile, and `margin` more of them on each side.
fn cells_over(tile: TileKey, step: i64, margin: i64) -> impl Iterator<Item = Cell> {
    let row = move || (-margin..SIDE / step + margin).map(move |n| n * step + step / 2);
    row().flat_map(move |z| row().map(move |x| tile.cell(0).offset(x, z)))
}

/// Whether an arrival sets out from a tile, or goes over it.
fn passes(arrival: Arrival, tile: TileKey) -> bool {
    let (from, corner) = (arrival.source(), tile.cell(0));
    let is_near = from.x.abs_diff(corner.x).max(from.z.abs_diff(corner.z))
        <= (i64::from(arrival.along().abs().max_element()) + SIDE) as u64;
    let mut way = stencil::line(arrival.along()).chain([IVec2::ZERO]);
    is_near && way.any(|metres| from.shifted(metres).tile() == tile)
}

impl Spread {
    /// Whether a tile has fine cells.
    pub fn is_fine(&mut self, tile: TileKey) -> bool {
        let coarse = self.grid.coarse_node(tile.cell(0));
        self.grid.is_refined(coarse)
    }

    /// Whether fire is still on the move in a tile or beside it.
    fn is_spreading(&mut self, tile: TileKey) -> bool {
        let mut pages =
            tile.neighbourhood().into_iter().filter_map(|key| self.grid.page(PageKey::Fine(key)));
        pages.any(|page| *page.arrivals.due() != Bits::default())
            || cells_over(tile, COARSE_METRES, 1).any(|cell| {
                let node = self.grid.coarse_node(cell);
                self.grid.is_due(node)
            })
    }

    /// Gives a coarse tile fine cells.
    pub fn refine(&mut self, tile: TileKey, is_wet: IsWet) {
        let (is_spreading, interpolated) = (self.is_spreading(tile), self.interpolate(tile));
        for middle in cells_over(tile, COARSE_METRES, 0) {
            let coarse = self.grid.coarse_node(middle);
            self.grid.set_refined(coarse);
            if self.grid.is_burnt(coarse) {
                self.square_metres_burnt =
                    self.square_metres_burnt.saturating_sub(COARSE_METRES.pow(2) as u64);
            } else {
                self.grid.set_due(coarse, NEVER);
            }
        }
        for (cell, interpolated) in tile.cells().zip(interpolated.iter().cycle()) {
            let (node, time) =
                (self.grid.node(cell), interpolated.time(tile.cell(0).metres_to(cell)));
            if time <= self.now && self.grid.ground(node).fuel.is_some() {
                let flames = interpolated.flames(&self.rates, tile.cell(0).metres_to(cell));
                self.mark_burnt(node, time, flames);
            }
        }
        self.reroute_past(tile, is_wet);
        // A fire that was out stays out, though the finer ground may show fuel at its edge.
        if is_spreading {
            cells_over(tile, 1, 1).for_each(|cell| self.pull_from_sides(cell, is_wet));
            for middle in cells_over(tile, COARSE_METRES, 1) {
                let node = self.grid.node(middle);
                self.pull_from_borders(node, self.now, is_wet);
                self.schedule_over_borders(node, tile);
            }
        }
    }

    /// Fire that was on its way over a tile to a coarse cell would ignore whatever is done in that
    /// tile. So it is cancelled, and the cell waits for fire that comes another way.
    fn reroute_past(&mut self, tile: TileKey, is_wet: IsWet) {
        let all = self.queue.iter().map(|Reverse(arrival)| *arrival);
        let mut passing: Vec<Arrival> = all.filter(|arrival| passes(*arrival, tile)).collect();
        passing.sort_unstable();
        let targets: Vec<(Node, Time)> = (passing.iter())
            .filter_map(|arrival| Some((self.grid.target(*arrival)?, arrival.time)))
            .filter(|(target, _)| !target.is_fine)
            .collect();
        for (target, due) in targets {
            self.grid.set_due(target, NEVER);
            // At the very time of the cancelled arrival, that one would no longer look stale.
            let earliest = due.saturating_add(1);
            self.pull_from_lines(target, earliest);
            self.pull_from_borders(target, earliest, is_wet);
        }
    }

    /// Schedules at a coarse cell the fire that each burnt one in line with it would have sent.
    fn pull_from_lines(&mut self, target: Node, earliest: Time) {
        let Some(pace) = self.pace(target) else { return };
        let mut ends = Vec::new();
        stencil::ends(&pace, &mut ends);
        for end in ends {
            let source = self.grid.beside(target, -end);
            let is_burnt = !source.is_fine && self.grid.is_burnt(source);
            if is_burnt && self.trace(source, end, &mut Segments::default()).is_some() {
                self.schedule_from_source(source, target, earliest);
            }
        }
    }

    /// Schedules at a coarse cell the fire of the dry, burnt fine cells along its sides. It does
    /// nothing for a fine cell.
    fn pull_from_borders(&mut self, target: Node, earliest: Time, is_wet: IsWet) {
        if target.is_fine || !self.can_burn(target) {
            return;
        }
        let middle = self.grid.cell(target);
        for cell in SIDES.into_iter().flat_map(|side| border_of(middle, side)) {
            let source = self.grid.node(cell);
            if source.is_fine && self.grid.is_burnt(source) && !is_wet(cell) {
                self.schedule_from_source(source, target, earliest);
            }
        }
    }

    /// Schedules the fire of a burnt coarse cell at the fine ones along its side that are in `tile`.
    fn schedule_over_borders(&mut self, source: Node, tile: TileKey) {
        let middle = self.grid.cell(source);
        let border = SIDES.into_iter().flat_map(|side| border_of(middle, side));
        for cell in border.filter(|cell| cell.tile() == tile) {
            let target = self.grid.node(cell);
            if !source.is_fine && self.grid.is_burnt(source) && self.can_burn(target) {
                self.schedule_from_source(source, target, self.now);
            }
        }
    }

    /// Schedules fire that set out when its source burnt, but for no sooner than `earliest`.
    fn schedule_from_source(&mut self, source: Node, target: Node, earliest: Time) {
        let Some(pace) = self.pace(source) else { return };
        let along = self.grid.cell(source).metres_to(self.grid.cell(target));
        let metres = source.metres().min(target.metres());
        let time = pace.time(along / metres as i32) * metres;
        self.schedule(
            target,
            time_after(self.grid.time(source), time, 1).max(earliest),
            along,
            false,
        );
    }
}
