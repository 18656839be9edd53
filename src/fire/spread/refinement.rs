//! Giving a coarse tile fine cells, with the fire going on from where it was seen to be.
//!
//! This happens where something is done to the ground: fire is lit, or fuel is dug or sprayed.

use std::cmp::Reverse;

use bevy::math::IVec2;

use super::fan::{self, NEIGHBOURS};
use super::front::{IsWet, Runner, Spread, border_of, later, metres_between, shifted};
use super::grid::{COARSE_METRES, NEVER, PageKey, Site, Time};
use super::legs::Legs;
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE, TileKey};

const SIDE: i64 = TILE_SIDE as i64;

/// The cells `step` apart that fill a tile, and `margin` more of them on each side.
fn over(tile: TileKey, step: i64, margin: i64) -> impl Iterator<Item = Cell> {
    let row = move || (-margin..SIDE / step + margin).map(move |n| n * step + step / 2);
    row().flat_map(move |z| row().map(move |x| tile.cell(0).offset(x, z)))
}

/// Whether a runner sets out from a tile, or goes over it.
fn passes(runner: Runner, tile: TileKey) -> bool {
    let (from, corner) = (runner.source(), tile.cell(0));
    let is_near = from.x.abs_diff(corner.x).max(from.z.abs_diff(corner.z))
        <= (i64::from(runner.along().abs().max_element()) + SIDE) as u64;
    let mut way = fan::line(runner.along()).chain([IVec2::ZERO]);
    is_near && way.any(|metres| TileKey::locate(shifted(from, metres)).0 == tile)
}

impl Spread {
    pub fn is_fine(&mut self, tile: TileKey) -> bool {
        let coarse = self.grid.coarse_site(tile.cell(0));
        self.grid.is_refined(coarse)
    }

    /// Whether fire is still on the move in a tile or beside it.
    fn is_alive(&mut self, tile: TileKey) -> bool {
        let mut pages =
            tile.block().into_iter().filter_map(|key| self.grid.page(PageKey::Fine(key)));
        pages.any(|page| {
            (0..TILE_CELLS).any(|n| page.arrivals.times[n] != NEVER && page.arrival(n).is_none())
        }) || over(tile, COARSE_METRES, 1).any(|cell| {
            let site = self.grid.coarse_site(cell);
            self.grid.is_due(site)
        })
    }

    /// Gives a coarse tile fine cells.
    pub fn refine(&mut self, tile: TileKey, is_wet: IsWet) {
        let (is_alive, seen) = (self.is_alive(tile), self.interpolate(tile));
        for middle in over(tile, COARSE_METRES, 0) {
            let coarse = self.grid.coarse_site(middle);
            self.grid.set_refined(coarse);
            if self.grid.is_burnt(coarse) {
                self.square_metres_burnt =
                    self.square_metres_burnt.saturating_sub(COARSE_METRES.pow(2) as u64);
            } else {
                self.grid.set_due(coarse, NEVER);
            }
        }
        for (cell, seen) in tile.cells().zip(seen.iter().cycle()) {
            let (site, time) =
                (self.grid.site(cell), seen.time(metres_between(tile.cell(0), cell)));
            if time <= self.now && self.grid.plot(site).fuel.is_some() {
                self.mark_burnt(site, time);
            }
        }
        self.reroute_past(tile, is_wet);
        // A fire that was out stays out, though the finer ground may show fuel at its edge.
        if is_alive {
            over(tile, 1, 1).for_each(|cell| self.gather(cell, is_wet));
            for middle in over(tile, COARSE_METRES, 1) {
                let site = self.grid.site(middle);
                self.gather_from_borders(site, self.now, is_wet);
                self.send_over_borders(site, tile);
            }
        }
    }

    /// Fire that was on its way over a tile to a coarse cell would ignore whatever is done in that
    /// tile. So it is called off, and the cell waits for fire that comes another way.
    fn reroute_past(&mut self, tile: TileKey, is_wet: IsWet) {
        let all = self.runners.iter().map(|Reverse(runner)| *runner);
        let mut passing: Vec<Runner> = all.filter(|runner| passes(*runner, tile)).collect();
        passing.sort_unstable();
        let goals: Vec<(Site, Time)> = (passing.iter())
            .filter_map(|runner| Some((Self::goal(&mut self.grid, *runner)?, runner.time)))
            .filter(|(goal, _)| !goal.is_fine)
            .collect();
        for (goal, due) in goals {
            self.grid.set_due(goal, NEVER);
            // Were it as soon as the runner that is called off, that one would count again.
            let earliest = due.saturating_add(1);
            self.gather_from_lines(goal, earliest);
            self.gather_from_borders(goal, earliest, is_wet);
        }
    }

    /// Sends a coarse cell the fire that each burnt one in line with it would have sent.
    fn gather_from_lines(&mut self, goal: Site, earliest: Time) {
        let Some(pace) = self.pace(goal) else { return };
        let mut ends = Vec::new();
        fan::ends(&pace, &mut ends);
        for end in ends {
            let source = self.grid.beside(goal, -end);
            let is_burnt = !source.is_fine && self.grid.is_burnt(source);
            if is_burnt && self.trace(source, end, &mut Legs::default()).is_some() {
                self.send_late(source, goal, earliest);
            }
        }
    }

    /// The same for the dry fine cells along its sides. It does nothing for a fine cell.
    fn gather_from_borders(&mut self, goal: Site, earliest: Time, is_wet: IsWet) {
        if goal.is_fine || !self.can_burn(goal) {
            return;
        }
        let middle = self.grid.cell(goal);
        for cell in NEIGHBOURS[..4].iter().flat_map(|side| border_of(middle, *side)) {
            let source = self.grid.site(cell);
            if source.is_fine && self.grid.is_burnt(source) && !is_wet(cell) {
                self.send_late(source, goal, earliest);
            }
        }
    }

    /// Sends the fire of a burnt coarse cell to the fine ones along its side that are in `tile`.
    fn send_over_borders(&mut self, source: Site, tile: TileKey) {
        let middle = self.grid.cell(source);
        let border = NEIGHBOURS[..4].iter().flat_map(|side| border_of(middle, *side));
        for cell in border.filter(|cell| TileKey::locate(*cell).0 == tile) {
            let goal = self.grid.site(cell);
            if !source.is_fine && self.grid.is_burnt(source) && self.can_burn(goal) {
                self.send_late(source, goal, self.now);
            }
        }
    }

    /// Sends fire that set out when its source burnt.
    fn send_late(&mut self, source: Site, goal: Site, earliest: Time) {
        let Some(pace) = self.pace(source) else { return };
        let along = metres_between(self.grid.cell(source), self.grid.cell(goal));
        let metres = source.metres().min(goal.metres());
        let time = pace.time(along / metres as i32) * metres;
        self.send(goal, later(self.grid.time(source), time, 1).max(earliest), along, false);
    }
}
