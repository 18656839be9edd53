//! The search that moves the front: a cell catches at the earliest time that fire gets there from
//! any cell that has burnt.
//!
//! It is Dijkstra's algorithm, run a little further in each step. A priority queue holds the fire
//! that is on its way. The earliest arrival is taken out and its cell burns, which schedules an
//! arrival at the end of each line of its stencil, unless sooner fire is already due there. Water or
//! bare ground can stop an arrival, and long flames can leap a narrow gap.
//!
//! Cells catch in order of time, and then of place. So the result does not depend on how time is
//! cut into steps, or on the order in which fires were lit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use bevy::math::{IVec2, ivec2};

use super::arrival::{Arrival, Firebrand, NEVER, Time, time_after};
use super::grid::{Grid, Node};
use super::segments::{Segments, Timing};
use super::stencil::{self, DIAGONALS, SIDES, border_of};
use crate::fire::behaviour::{Pace, PaceCache, Rates};
use crate::fire::changes::Changes;
use crate::fire::scratch::Scratch;
use crate::fire::{COARSE_METRES, Cell, Conditions, Flames, RegionKey, Terrain};

/// Water stops flames up to this long: eight feet, past which firefighters' charts give up on the head.
pub(crate) const QUENCHABLE_CENTIMETRES: u16 = 240;

/// Says whether there is water on a fine cell.
pub(crate) type IsWet<'a> = &'a dyn Fn(Cell) -> bool;

/// Buffers that are kept from one cell to the next.
#[derive(Default)]
struct Buffers {
    ends: Vec<IVec2>,
    /// Each line that fire can follow: its last node, its vector, and the number of its segments.
    lines: Vec<(Node, IVec2, usize)>,
    segments: Segments,
}

/// A fire that is spreading through wild fuel.
#[derive(Clone)]
pub(crate) struct Spread {
    pub grid: Grid,
    pub rates: Arc<Rates>,
    /// The fire that is on its way, earliest first. A stale arrival stays until it is reached.
    pub queue: BinaryHeap<Reverse<Arrival>>,
    /// The firebrands that will start fires, earliest first.
    pub firebrands: BinaryHeap<Reverse<Firebrand>>,
    /// What they are drawn from.
    pub seed: u64,
    /// The fine cells with no wild fuel on which one has landed since this was last emptied.
    pub branded: Vec<Cell>,
    /// The time up to which every arrival has been dealt with.
    pub now: Time,
    pub paces: Scratch<PaceCache>,
    buffers: Scratch<Buffers>,
    pub changed: Changes<RegionKey>,
    /// The fine cells that have caught since this was last emptied, with the length of their flames.
    pub caught: Vec<(Cell, u16)>,
    pub square_metres_burnt: u64,
}

impl Spread {
    pub fn new(terrain: Arc<dyn Terrain>) -> Self {
        let (grid, rates) =
            (Grid::new(terrain, Vec::new()), Arc::new(Rates::new(Conditions::default())));
        let (queue, now, paces, buffers, changed, caught, square_metres_burnt) = Default::default();
        let (firebrands, seed, branded) = Default::default();
        Self {
            grid,
            rates,
            queue,
            firebrands,
            seed,
            branded,
            now,
            paces,
            buffers,
            changed,
            caught,
            square_metres_burnt,
        }
    }

    #[inline]
    pub fn pace(&mut self, node: Node) -> Option<Pace> {
        self.paces.get(&self.rates, self.grid.ground(node)).copied()
    }

    /// The flames at a node, on the part of a front that has come along this vector.
    pub fn flames_along(&mut self, node: Node, travelled: IVec2) -> Flames {
        let fire = self.paces.fire(&self.rates, self.grid.ground(node));
        fire.map_or_else(Flames::default, |fire| fire.flames_along(&self.rates, travelled))
    }

    #[inline]
    pub fn can_burn(&self, node: Node) -> bool {
        self.grid.ground(node).fuel.is_some_and(|fuel| self.rates.burns(fuel))
    }

    /// Starts a fire, if there is fuel.
    pub fn light(&mut self, cell: Cell) {
        let node = self.grid.node(cell);
        if self.can_burn(node) {
            self.schedule(node, self.now, IVec2::ZERO, false);
        }
    }

    /// Queues an arrival at a node, unless it has burnt or other fire is due there as soon.
    #[inline]
    pub fn schedule(&mut self, node: Node, time: Time, along: IVec2, is_leap: bool) {
        if time < self.grid.time(node) && !self.grid.is_burnt(node) {
            self.grid.set_due(node, time);
            let (to, along) = (self.grid.cell(node), along.as_i16vec2().into());
            self.queue.push(Reverse(Arrival { time, to, along, is_leap }));
        }
    }

    /// Moves on to `until`, or as far as the fire gets by burning about `max_cells`.
    pub fn advance(&mut self, until: Time, max_cells: usize, timing: Timing, is_wet: IsWet) {
        let mut cells = 0;
        loop {
            let landing = self.firebrands.peek().map_or(NEVER, |next| next.0.time);
            let time = self.queue.peek().map_or(NEVER, |next| next.0.time).min(landing);
            if time > until || time == NEVER {
                break;
            } else if cells >= max_cells && time > self.now {
                return;
            }
            self.now = time;
            if time == landing {
                self.land_firebrand(is_wet);
            } else if let Some(Reverse(arrival)) = self.queue.pop()
                && let Some(node) = self.grid.target(arrival)
            {
                self.arrive(arrival, node, timing, is_wet);
                cells += 1;
            }
        }
        self.now = until;
    }

    /// Burns the node that fire has reached, unless water or a firebreak has stopped that fire.
    fn arrive(&mut self, arrival: Arrival, node: Node, timing: Timing, is_wet: IsWet) {
        if !node.is_fine {
            let flames = self.flames_along(node, arrival.along());
            return self.burn(node, flames, timing);
        }
        let source = self.grid.node(arrival.source());
        let flames = self.flames_along(source, arrival.along());
        let stops = |cell: Cell| flames.centimetres <= QUENCHABLE_CENTIMETRES && is_wet(cell);
        let cannot_catch = stops(arrival.to) || !self.can_burn(node);
        // Whatever was dug or sprayed since it set out is still in its way.
        let mut path =
            stencil::line(arrival.along()).map(|metres| arrival.source().shifted(metres));
        let mut is_cut = |cell: Cell| {
            let node = self.grid.node(cell);
            cell != arrival.to && node.is_fine && (stops(cell) || !self.can_burn(node))
        };
        let is_stopped = stops(arrival.source()) || (!arrival.is_leap && path.any(&mut is_cut));
        if !cannot_catch && !is_stopped {
            self.caught.push((arrival.to, flames.centimetres));
            return self.burn(node, flames, timing);
        }
        self.grid.set_due(node, NEVER);
        if !cannot_catch {
            // This fire was stopped on its way, but the cell can still catch from another side.
            self.pull_from_sides(arrival.to, is_wet);
        } else if !is_stopped && source.is_fine && arrival.along().abs().max_element() == 1 {
            self.leap(source, arrival.to, arrival.along());
        }
    }

    /// Records that a node has burnt. A coarse cell takes the time of the fine one at its middle.
    pub fn mark_burnt(&mut self, node: Node, time: Time, flames: Flames) {
        let cell = self.grid.cell(node);
        let coarse = self.grid.coarse_node(cell);
        let is_middle = self.grid.cell(coarse) == cell && !self.grid.is_burnt(coarse);
        self.grid.set_burnt(node, time, flames);
        self.square_metres_burnt += node.metres().pow(2) as u64;
        if is_middle {
            self.grid.set_burnt(coarse, time, flames);
            self.changed.insert(RegionKey::locate(cell).0);
        }
    }

    /// Burns a node now, and schedules an arrival at the end of each line of its stencil.
    fn burn(&mut self, node: Node, flames: Flames, timing: Timing) {
        self.mark_burnt(node, self.now, flames);
        self.throw_firebrand(node, flames);
        let Some(pace) = self.pace(node) else { return };
        let (from, metres) = (self.grid.cell(node), node.metres());
        let Buffers { mut ends, mut lines, mut segments } = std::mem::take(&mut self.buffers.0);
        stencil::ends(&pace, &mut ends);
        segments.truncate(0);
        for (number, end) in ends.iter().copied().enumerate() {
            let (target, first) = (self.grid.beside(node, end), segments.len());
            let is_side = number < SIDES.len();
            let is_neighbour = number < SIDES.len() + DIAGONALS.len();
            if target.is_fine != node.is_fine {
                if is_side {
                    self.cross_border(node, &pace, end);
                }
            } else if !self.can_burn(target) {
                if is_neighbour && node.is_fine {
                    self.leap(node, from.shifted(end), end);
                } else if is_side && self.can_cross(node, end) {
                    // A coarse cell leaps straight out from the middle of its side.
                    let gap = border_of(from, end).nth(COARSE_METRES as usize / 2);
                    gap.into_iter().for_each(|gap| self.leap(node, gap, end));
                }
            } else if !self.grid.is_burnt(target) {
                segments.push(&pace, end);
                match self.trace(node, end, &mut segments) {
                    Some(()) => lines.push((target, end, segments.len() - first)),
                    None => segments.truncate(first),
                }
            }
        }
        let mut times = segments.time(timing);
        for (target, end, count) in lines.drain(..) {
            // A line goes from middle to middle, so it crosses only half of its first cell and of
            // its last. Each segment has the time of the whole line, so their mean is the line's.
            let own = times.split_off(..count).unwrap_or_default();
            let halves = 2.0 * own.iter().sum::<f64>() - own[0] - own[count - 1];
            let time = time_after(self.now, halves as i64 * metres, 2 * (count as i64 - 1));
            self.schedule(target, time, end * metres as i32, false);
        }
        self.buffers.0 = Buffers { ends, lines, segments };
    }

    /// Adds a segment for each cell of a line after its first. It gives `None` if the line is blocked.
    #[inline]
    pub fn trace(&mut self, start: Node, end: IVec2, segments: &mut Segments) -> Option<()> {
        let (mut before, mut last) = (IVec2::ZERO, start);
        for at in stencil::line(end) {
            if at.x != before.x && at.y != before.y {
                self.pass_corner(
                    start,
                    [ivec2(at.x, before.y), ivec2(before.x, at.y)],
                    end,
                    segments,
                )?;
            }
            let next =
                Some(self.grid.beside(start, at)).filter(|next| next.is_fine == start.is_fine)?;
            segments.push(self.paces.get(&self.rates, self.grid.ground(next))?, end);
            if self.grid.is_near_gaps(last) || self.grid.is_near_gaps(next) {
                self.can_step(last, at - before).then_some(())?;
            }
            (before, last) = (at, next);
        }
        Some(())
    }

    /// Takes a line between the two cells that meet where it cuts a corner. Fire does not slip
    /// between two bare ones. Among coarse cells it also crosses the quicker of the two, or it would
    /// run through a patchwork of slow fuel from corner to corner.
    #[inline(always)]
    fn pass_corner(
        &mut self,
        start: Node,
        sides: [IVec2; 2],
        end: IVec2,
        segments: &mut Segments,
    ) -> Option<()> {
        let [first, second] = sides.map(|side| self.grid.beside(start, side));
        if start.is_fine {
            return (self.can_burn(first) || self.can_burn(second)).then_some(());
        }
        // One fine cell says nothing of the rest of the coarse one that it is the middle of.
        let paces = [first, second].map(|node| self.pace(node).filter(|_| !node.is_fine));
        let quicker = paces.iter().flatten().min_by_key(|pace| pace.time(end))?;
        segments.push(quicker, end);
        Some(())
    }

    /// Sends fire from a fine cell to the middle of the coarse one beside it, or from a coarse cell
    /// to each fine one along its side.
    fn cross_border(&mut self, node: Node, pace: &Pace, side: IVec2) {
        let from = self.grid.cell(node);
        let enter = |cell: Cell| {
            let target = self.grid.node(cell);
            match self.can_burn(target) {
                true => self.schedule_from_now(from, target, pace, false),
                false => self.leap(node, cell, side),
            }
        };
        match node.is_fine {
            true => [from.shifted(side)].into_iter().for_each(enter),
            false => border_of(from, side).for_each(enter),
        }
    }

    /// Schedules fire that sets out now, and keeps one pace all the way.
    pub(super) fn schedule_from_now(
        &mut self,
        from: Cell,
        target: Node,
        pace: &Pace,
        is_leap: bool,
    ) {
        let along = from.metres_to(self.grid.cell(target));
        self.schedule(target, time_after(self.now, pace.time(along), 1), along, is_leap);
    }

    /// Schedules fire afresh at a cell, from each dry, burnt one that shares a side with it. A coarse
    /// cell takes none from the middle of a fine neighbour, since there may be a road between.
    pub fn pull_from_sides(&mut self, cell: Cell, is_wet: IsWet) {
        let target = self.grid.node(cell);
        if self.grid.is_burnt(target) || !self.can_burn(target) {
            return;
        }
        for side in SIDES {
            let source = self.grid.beside(target, side);
            let from = self.grid.cell(source);
            if self.grid.is_burnt(source)
                && (target.is_fine || !source.is_fine && self.can_cross(source, -side))
                && !is_wet(from)
                && let Some(pace) = self.pace(source)
            {
                self.schedule_from_now(from, target, &pace, false);
            }
        }
    }
}
