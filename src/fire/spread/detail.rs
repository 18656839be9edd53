//! Turning coarse cells into fine ones and back, without losing what has burnt there.

use super::fan::NEIGHBOURS;
use super::front::{IsWet, Spread, later, metres_between, shifted};
use super::grid::{Bits, COARSE_METRES, NEVER, PageKey, Site, Time};
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE, TileKey};

const SIDE: i64 = TILE_SIDE as i64;

/// The cells `step` apart that fill a tile, and `margin` more of them on each side.
fn over(tile: TileKey, step: i64, margin: i64) -> impl Iterator<Item = Cell> {
    let row = move || (-margin..SIDE / step + margin).map(move |n| n * step + step / 2);
    row().flat_map(move |z| row().map(move |x| tile.cell(0).offset(x, z)))
}

impl Spread {
    pub fn is_fine(&mut self, tile: TileKey) -> bool {
        let coarse = self.grid.coarse_site(tile.cell(0));
        self.grid.is_refined(coarse)
    }

    /// Whether fire has been, or is due, in a tile or one of the eight round it.
    pub fn is_near_fire(&mut self, tile: TileKey) -> bool {
        let has_burnt = |key| {
            self.grid
                .page(PageKey::Fine(key))
                .is_some_and(|page| page.arrivals.burnt != Bits::default())
        };
        tile.block().into_iter().any(has_burnt)
            || over(tile, COARSE_METRES, 2).any(|cell| {
                let site = self.grid.coarse_site(cell);
                self.grid.time(site) != NEVER
            })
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

    /// The time by which all of a burnt coarse cell has burnt, unless the front is still in it.
    fn burnt_through(&mut self, site: Site) -> Option<Time> {
        let middle = self.grid.cell(site);
        let mut around =
            NEIGHBOURS.into_iter().map(|side| shifted(middle, side * COARSE_METRES as i32));
        let has_passed = around.all(|cell| {
            let next = self.grid.coarse_site(cell);
            self.grid.is_burnt(next) || !self.can_burn(next)
        });
        (self.grid.is_burnt(site) && has_passed).then_some(self.now)
    }

    /// Gives a coarse tile fine cells. Returns those of them that have burnt already.
    pub fn refine(&mut self, tile: TileKey, is_wet: IsWet) -> Vec<Cell> {
        let (is_alive, mut sources, mut burnt) = (self.is_alive(tile), Vec::new(), Vec::new());
        for middle in over(tile, COARSE_METRES, 1) {
            let site = self.grid.coarse_site(middle);
            if self.grid.is_burnt(site) {
                sources.extend(self.pace(site).map(|pace| (middle, self.grid.time(site), pace)));
            }
        }
        for middle in over(tile, COARSE_METRES, 0) {
            let coarse = self.grid.coarse_site(middle);
            let (is_touched, latest) =
                (self.grid.time(coarse) != NEVER, self.burnt_through(coarse));
            let latest = latest.or((self.grid.is_burnt(coarse) && !is_alive).then_some(self.now));
            self.grid.set_refined(coarse, true);
            if self.grid.is_burnt(coarse) {
                self.square_metres_burnt =
                    self.square_metres_burnt.saturating_sub(COARSE_METRES.pow(2) as u64);
            } else {
                self.grid.set_due(coarse, NEVER);
            }
            let row = || -COARSE_METRES / 2..COARSE_METRES / 2;
            let cells = row().flat_map(|z| row().map(move |x| middle.offset(x, z)));
            for cell in cells.take_while(|_| is_touched) {
                let times = sources.iter().map(|(from, start, pace)| {
                    later(*start, pace.time(metres_between(*from, cell)), 1)
                });
                let (site, time) =
                    (self.grid.site(cell), times.chain(latest).min().unwrap_or(NEVER));
                if time <= self.now && self.grid.plot(site).fuel.is_some() {
                    self.mark_burnt(site, time);
                    burnt.push(cell);
                }
            }
        }
        // A fire that was out stays out, though the finer ground may show fuel at its edge.
        over(tile, 1, 1).take_while(|_| is_alive).for_each(|cell| self.gather(cell, is_wet));
        burnt
    }

    /// Drops a tile's fine cells if they and the coarse ones all round have burnt. No fire can then
    /// come that way, and the area that counts as burnt is the same. Says whether it did.
    pub fn coarsen(&mut self, tile: TileKey) -> bool {
        let page = self.grid.page(PageKey::Fine(tile));
        let is_spent = page.is_some_and(|page| page.arrivals.burnt == Bits::ALL)
            && over(tile, COARSE_METRES, 1).all(|middle| {
                let coarse = self.grid.coarse_site(middle);
                self.grid.is_burnt(coarse)
            })
            && self.grid.terrain().may_be_coarse(tile)
            && !self.is_alive(tile);
        if is_spent {
            for middle in over(tile, COARSE_METRES, 0) {
                let coarse = self.grid.coarse_site(middle);
                self.grid.set_refined(coarse, false);
            }
            self.grid.forget(PageKey::Fine(tile));
        }
        is_spent
    }
}
