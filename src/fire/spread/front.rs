//! The rule: a cell catches at the earliest time that fire gets there from any cell that has burnt.
//!
//! Cells catch in order of time, and then of place. So the result does not depend on how time is
//! cut into steps, or on the order in which fires were lit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use bevy::math::{IVec2, ivec2};

use super::conditions::{Conditions, Rates};
use super::fan::{self, NEIGHBOURS};
use super::grid::{COARSE_METRES, Grid, NEVER, RegionKey, Site, TIME_ONE, Time};
use super::legs::{Lanes, Legs};
use super::pace::{self, PACE_ONE, Pace, PaceCache};
use crate::fire::changes::Changes;
use crate::fire::transient::Transient;
use crate::fire::{Cell, Terrain};

/// Water stops flames up to this long: eight feet, past which firefighters' charts give up on the head.
pub(super) const QUENCHABLE_CENTIMETRES: u16 = 240;
/// Flames cross a gap of up to this percentage of their length, by Byram's rule for firebreaks.
const LEAP_PERCENT: i64 = 150;

/// Fire on its way to a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Runner {
    pub time: Time,
    pub to: Cell,
    /// The metres from where it set out. They are zero for a fire that is lit there.
    pub along: [i16; 2],
    /// Whether it goes over the ground between, not through it.
    pub is_leap: bool,
}

impl Runner {
    pub fn along(self) -> IVec2 {
        self.along.map(i32::from).into()
    }

    pub fn source(self) -> Cell {
        shifted(self.to, -self.along())
    }
}

pub(super) fn shifted(cell: Cell, metres: IVec2) -> Cell {
    cell.offset(metres.x.into(), metres.y.into())
}

pub(super) fn metres_between(from: Cell, to: Cell) -> IVec2 {
    ivec2((to.x - from.x) as i32, (to.z - from.z) as i32)
}

/// The cells just outside one side of the coarse cell with this middle.
pub(super) fn border_of(middle: Cell, side: IVec2) -> impl Iterator<Item = Cell> {
    let half = COARSE_METRES as i32 / 2;
    let beyond = side * half + side.min(IVec2::ZERO);
    (-half..half).map(move |aside| shifted(middle, beyond + side.perp().abs() * aside))
}

/// A time from [`Pace::time`], shared among `legs`, rounded, and never `start` itself.
pub(super) fn later(start: Time, time: i64, legs: i64) -> Time {
    let step = legs * PACE_ONE / TIME_ONE;
    let steps = ((time + step / 2) / step).max(1) as u64;
    (u64::from(start) + steps).min(NEVER.into()) as Time
}

/// Says whether there is water on a fine cell.
pub(super) type IsWet<'a> = &'a dyn Fn(Cell) -> bool;

/// Buffers that are kept from one cell to the next.
#[derive(Default)]
pub(super) struct Scratch {
    ends: Vec<IVec2>,
    /// Each line that is open, with the number of its legs.
    lines: Vec<(Site, IVec2, usize)>,
    legs: Legs,
}

/// Fire in wild fuel.
#[derive(Clone)]
pub(super) struct Spread {
    pub grid: Grid,
    pub rates: Arc<Rates>,
    pub runners: BinaryHeap<Reverse<Runner>>,
    pub now: Time,
    pub paces: Transient<PaceCache>,
    scratch: Transient<Scratch>,
    pub changed: Changes<RegionKey>,
    /// The fine cells that have caught since this was last emptied, with the length of their flames.
    pub caught: Vec<(Cell, u16)>,
    pub square_metres_burnt: u64,
}

impl Spread {
    pub fn new(terrain: Arc<dyn Terrain>, conditions: Conditions) -> Self {
        let (grid, rates) = (Grid::new(terrain, Vec::new()), Arc::new(Rates::new(conditions)));
        let (runners, now, paces, scratch, changed, caught, square_metres_burnt) =
            Default::default();
        Self { grid, rates, runners, now, paces, scratch, changed, caught, square_metres_burnt }
    }

    #[inline]
    pub fn pace(&mut self, site: Site) -> Option<Pace> {
        self.paces.get(&self.rates, self.grid.plot(site)).copied()
    }

    #[inline]
    pub fn can_burn(&self, site: Site) -> bool {
        self.grid.plot(site).fuel.is_some_and(|fuel| self.rates.burns(fuel))
    }

    /// Starts a fire, if there is fuel.
    pub fn light(&mut self, cell: Cell) {
        let site = self.grid.site(cell);
        if self.can_burn(site) {
            self.send(site, self.now, IVec2::ZERO, false);
        }
    }

    /// Sends fire to a cell, unless other fire is sooner.
    #[inline]
    pub fn send(&mut self, site: Site, time: Time, along: IVec2, is_leap: bool) {
        if time < self.grid.time(site) && !self.grid.is_burnt(site) {
            self.grid.set_due(site, time);
            let (to, along) = (self.grid.cell(site), along.as_i16vec2().into());
            self.runners.push(Reverse(Runner { time, to, along, is_leap }));
        }
    }

    /// Its cell, unless sooner fire has made it needless, or finer cells have.
    pub fn goal(grid: &mut Grid, runner: Runner) -> Option<Site> {
        Some(grid.site(runner.to))
            .filter(|site| grid.time(*site) == runner.time && !grid.is_burnt(*site))
    }

    /// Moves on to `until`, or as far as the fire gets by burning about `max_cells`.
    pub fn advance(&mut self, until: Time, max_cells: usize, lanes: Lanes, is_wet: IsWet) {
        let mut cells = 0;
        while let Some(Reverse(runner)) =
            self.runners.peek().copied().filter(|next| next.0.time <= until)
        {
            if cells >= max_cells && runner.time > self.now {
                return;
            }
            self.runners.pop();
            self.now = runner.time;
            if let Some(site) = Self::goal(&mut self.grid, runner) {
                self.arrive(runner, site, lanes, is_wet);
                cells += 1;
            }
        }
        self.now = until;
    }

    fn arrive(&mut self, runner: Runner, site: Site, lanes: Lanes, is_wet: IsWet) {
        if !site.is_fine {
            return self.burn(site, lanes);
        }
        let source = self.grid.site(runner.source());
        let flame = pace::flame_along(&self.rates, self.grid.plot(source), runner.along());
        let stops = |cell: Cell| flame <= QUENCHABLE_CENTIMETRES && is_wet(cell);
        let is_barred = stops(runner.to) || !self.can_burn(site);
        // Whatever was dug or sprayed since it set out is still in its way.
        let mut way = fan::line(runner.along()).map(|metres| shifted(runner.source(), metres));
        let mut is_cut = |cell: Cell| {
            let site = self.grid.site(cell);
            cell != runner.to && site.is_fine && (stops(cell) || !self.can_burn(site))
        };
        let is_stopped = stops(runner.source()) || (!runner.is_leap && way.any(&mut is_cut));
        if !is_barred && !is_stopped {
            self.caught.push((runner.to, flame));
            return self.burn(site, lanes);
        }
        self.grid.set_due(site, NEVER);
        if !is_barred {
            self.gather(runner.to, is_wet);
        } else if !is_stopped && source.is_fine && runner.along().abs().max_element() == 1 {
            self.leap(source, runner.to, runner.along());
        }
    }

    pub fn mark_burnt(&mut self, site: Site, time: Time) {
        let cell = self.grid.cell(site);
        let coarse = self.grid.coarse_site(cell);
        let is_first = self.grid.cell(coarse) == cell && !self.grid.is_burnt(coarse);
        self.grid.set_burnt(site, time);
        self.square_metres_burnt += site.metres().pow(2) as u64;
        if is_first {
            self.grid.set_burnt(coarse, time);
            self.changed.insert(RegionKey::locate(cell).0);
        }
    }

    fn burn(&mut self, site: Site, lanes: Lanes) {
        self.mark_burnt(site, self.now);
        let Some(pace) = self.pace(site) else { return };
        let (from, metres) = (self.grid.cell(site), site.metres());
        let Scratch { mut ends, mut lines, mut legs } = std::mem::take(&mut self.scratch.0);
        fan::ends(&pace, &mut ends);
        legs.truncate(0);
        for (number, end) in ends.iter().copied().enumerate() {
            let (goal, first) = (self.grid.beside(site, end), legs.len());
            let is_neighbour = number < NEIGHBOURS.len();
            if goal.is_fine != site.is_fine {
                if number < 4 {
                    self.cross_border(site, &pace, end);
                }
            } else if !self.can_burn(goal) {
                if is_neighbour && site.is_fine {
                    self.leap(site, shifted(from, end), end);
                } else if number < 4 {
                    // Straight out from its middle.
                    let gap = border_of(from, end).nth(COARSE_METRES as usize / 2);
                    gap.into_iter().for_each(|gap| self.leap(site, gap, end));
                }
            } else if !self.grid.is_burnt(goal) {
                legs.push(&pace, end);
                match self.trace(site, end, &mut legs) {
                    Some(()) => lines.push((goal, end, legs.len() - first)),
                    None => legs.truncate(first),
                }
            }
        }
        let mut times = legs.time(lanes);
        for (goal, end, count) in lines.drain(..) {
            // A line goes from middle to middle, so it crosses only half of its first cell and of its last.
            let own = times.split_off(..count).unwrap_or_default();
            let halves = 2.0 * own.iter().sum::<f64>() - own[0] - own[count - 1];
            let time = later(self.now, halves as i64 * metres, 2 * (count as i64 - 1));
            self.send(goal, time, end * metres as i32, false);
        }
        self.scratch.0 = Scratch { ends, lines, legs };
    }

    /// Adds a leg for each cell of a line after its first, unless one of them will not burn.
    #[inline]
    pub fn trace(&mut self, start: Site, end: IVec2, legs: &mut Legs) -> Option<()> {
        let mut before = IVec2::ZERO;
        for at in fan::line(end) {
            // Fire does not slip between two bare cells that meet at a corner.
            let is_corner = at.x != before.x && at.y != before.y;
            if is_corner
                && !self.burns_beside(start, ivec2(at.x, before.y))
                && !self.burns_beside(start, ivec2(before.x, at.y))
            {
                return None;
            }
            let next =
                Some(self.grid.beside(start, at)).filter(|next| next.is_fine == start.is_fine)?;
            legs.push(self.paces.get(&self.rates, self.grid.plot(next))?, end);
            before = at;
        }
        Some(())
    }

    #[inline(always)]
    fn burns_beside(&mut self, site: Site, cells: IVec2) -> bool {
        let other = self.grid.beside(site, cells);
        // One fine cell says nothing of the rest of the coarse one that it is the middle of.
        self.can_burn(other) && (site.is_fine || !other.is_fine)
    }

    /// From a fine cell to the middle of the coarse one beside it, or from a coarse cell to each
    /// fine one along its side.
    fn cross_border(&mut self, site: Site, pace: &Pace, side: IVec2) {
        let from = self.grid.cell(site);
        let enter = |cell: Cell| {
            let goal = self.grid.site(cell);
            match self.can_burn(goal) {
                true => self.send_at(goal, pace, metres_between(from, self.grid.cell(goal)), false),
                false => self.leap(site, cell, side),
            }
        };
        match site.is_fine {
            true => [shifted(from, side)].into_iter().for_each(enter),
            false => border_of(from, side).for_each(enter),
        }
    }

    /// Sends fire that sets out now, and keeps one pace all the way.
    fn send_at(&mut self, goal: Site, pace: &Pace, along: IVec2, is_leap: bool) {
        self.send(goal, later(self.now, pace.time(along), 1), along, is_leap);
    }

    /// Sends fire over the gap that begins at a cell, to the first fuel that its flames reach.
    fn leap(&mut self, site: Site, gap: Cell, toward: IVec2) {
        let Some(pace) = self.pace(site) else { return };
        let flame = pace::flame_facing(&self.rates, self.grid.plot(site), toward);
        let step_centimetres = (i64::from(toward.length_squared()) * 100 * 100).isqrt();
        let widest = (i64::from(flame) * LEAP_PERCENT / 100 / step_centimetres) as i32;
        for cells in 1..=widest {
            let goal = self.grid.site(shifted(gap, toward * cells));
            if self.can_burn(goal) {
                let along = metres_between(self.grid.cell(site), self.grid.cell(goal));
                return self.send_at(goal, &pace, along, true);
            }
        }
    }

    /// Sends fire afresh to a cell from each burnt one that shares a side with it, and is dry.
    /// A coarse cell takes none from the middle of a fine neighbour, since there may be a road between.
    pub fn gather(&mut self, cell: Cell, is_wet: IsWet) {
        let goal = self.grid.site(cell);
        if self.grid.is_burnt(goal) || !self.can_burn(goal) {
            return;
        }
        let to = self.grid.cell(goal);
        for side in &NEIGHBOURS[..4] {
            let source = self.grid.beside(goal, *side);
            let from = self.grid.cell(source);
            if self.grid.is_burnt(source)
                && (goal.is_fine || !source.is_fine)
                && !is_wet(from)
                && let Some(pace) = self.pace(source)
            {
                self.send_at(goal, &pace, metres_between(from, to), false);
            }
        }
    }

    /// Forgets the runners that are no longer needed.
    pub fn sweep(&mut self) {
        self.runners.retain(|runner| Self::goal(&mut self.grid, runner.0).is_some());
    }

    /// Each runner keeps the share of its way that it has come, and goes on at the new rate.
    pub fn set_conditions(&mut self, conditions: Conditions, is_wet: IsWet) {
        self.sweep();
        let old = std::mem::replace(&mut self.rates, Arc::new(Rates::new(conditions)));
        self.paces.clear();
        let mut runners = std::mem::take(&mut self.runners).into_vec();
        runners.sort_unstable();
        for Reverse(runner) in &runners {
            let [goal, source] = [runner.to, runner.source()].map(|cell| self.grid.site(cell));
            self.grid.set_due(goal, NEVER);
            let paces = Pace::new(&old, self.grid.plot(source)).zip(self.pace(source));
            if let Some((before, after)) = paces.filter(|_| self.can_burn(goal)) {
                // Only the direction counts, and a long line between coarse cells is cut down to it.
                let shrink =
                    if runner.along().abs().max_element() > 64 { COARSE_METRES as i32 } else { 1 };
                let [before, after] =
                    [before, after].map(|pace| pace.time(runner.along() / shrink).max(1));
                let left =
                    i128::from(runner.time - self.now) * i128::from(after) / i128::from(before);
                let time = (i128::from(self.now) + left).min(NEVER.into()) as Time;
                self.send(goal, time, runner.along(), runner.is_leap);
            }
        }
        // Another way in may now be the quicker.
        runners.iter().for_each(|runner| self.gather(runner.0.to, is_wet));
    }
}
