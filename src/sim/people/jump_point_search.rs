//! Jump point search (Harabor and Grastien) on a grid of bits, never cutting a corner.
//!
//! Most shortest paths across open ground are the same path in another order. The search skips
//! along each straight line until a wall gives it a reason to turn, 64 cells at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bevy::math::{IVec2, Vec2Swizzles, ivec2};
use bevy::platform::collections::HashMap;

/// 99/70 is within 0.01% of the root of two.
pub const STRAIGHT_COST: u32 = 70;
pub const DIAGONAL_COST: u32 = 99;

/// The cost of the best path between two cells with nothing in the way.
pub fn octile(from: IVec2, to: IVec2) -> u32 {
    let span = (to - from).abs().as_uvec2();
    span.min_element() * DIAGONAL_COST + (span.max_element() - span.min_element()) * STRAIGHT_COST
}

fn steps() -> impl Iterator<Item = IVec2> {
    (0..9).map(|n| ivec2(n % 3 - 1, n / 3 - 1)).filter(|step| *step != IVec2::ZERO)
}

/// A square of open and blocked cells. Everything outside it is blocked.
#[derive(Clone)]
pub struct Grid {
    side: i32,
    words: usize,
    /// The open cells four times over, turned so that +x, -x, +y and -y each run along the bits.
    turned: [Vec<u64>; 4],
}

impl Grid {
    pub fn blocked(side: i32) -> Self {
        // A blocked row on each side and a spare word on each row save all tests for the edge.
        let words = side as usize / 64 + 2;
        let turned = std::array::from_fn(|_| vec![0; words * (side as usize + 2)]);
        Self { side, words, turned }
    }

    pub fn new(side: i32, mut is_open: impl FnMut(IVec2) -> bool) -> Self {
        let mut grid = Self::blocked(side);
        for cell in (0..side * side).map(|n| ivec2(n % side, n / side)) {
            grid.set(cell, is_open(cell));
        }
        grid
    }

    pub fn contains(&self, cell: IVec2) -> bool {
        cell.min_element() >= 0 && cell.max_element() < self.side
    }

    pub fn set(&mut self, cell: IVec2, is_open: bool) {
        if !self.contains(cell) {
            return;
        }
        for way in 0..4 {
            let at = self.turn(cell, way);
            let word = &mut self.turned[way][(at.y as usize + 1) * self.words + at.x as usize / 64];
            *word = *word & !(1 << (at.x % 64)) | u64::from(is_open) << (at.x % 64);
        }
    }

    pub fn is_open(&self, cell: IVec2) -> bool {
        self.contains(cell) && self.bits(0, cell) & 1 == 1
    }

    /// Whether one step is allowed. A diagonal one needs both cells beside it open.
    pub fn can_step(&self, from: IVec2, step: IVec2) -> bool {
        self.is_open(from + step)
            && (step.x * step.y == 0
                || (self.is_open(from + step.with_x(0)) && self.is_open(from + step.with_y(0))))
    }

    fn turn(&self, cell: IVec2, way: usize) -> IVec2 {
        let cell = if way < 2 { cell } else { cell.yx() };
        if way.is_multiple_of(2) { cell } else { cell.with_x(self.side - 1 - cell.x) }
    }

    /// The 64 cells from `at` on.
    fn bits(&self, way: usize, at: IVec2) -> u64 {
        let words = &self.turned[way][(at.y + 1) as usize * self.words + at.x as usize / 64..];
        ((u128::from(words[1]) << 64 | u128::from(words[0])) >> (at.x % 64)) as u64
    }

    /// The next cell in a straight line that is the goal, or is just past the end of a wall.
    fn jump_straight(&self, from: IVec2, step: IVec2, goal: IVec2) -> Option<IVec2> {
        let way = usize::from(step.x == 0) * 2 + usize::from(step.element_sum() < 0);
        let (start, goal) = (self.turn(from, way), self.turn(goal, way));
        let mut at = start;
        loop {
            let opening = |side: i32| {
                let bits = self.bits(way, at + IVec2::Y * side);
                bits & !(bits << 1)
            };
            let ahead = 1u64.checked_shl(goal.x.wrapping_sub(at.x) as u32);
            let goal_bit = ahead.filter(|_| goal.y == at.y).unwrap_or(0);
            let wall = (!self.bits(way, at) & !1).trailing_zeros();
            let turn = ((opening(1) | opening(-1) | goal_bit) & !1).trailing_zeros();
            if wall.min(turn) < 64 {
                return (turn < wall).then(|| from + step * (at.x - start.x + turn as i32));
            }
            at.x += 63;
        }
    }

    fn jump(&self, mut at: IVec2, step: IVec2, goal: IVec2) -> Option<IVec2> {
        if step.x * step.y == 0 {
            return self.jump_straight(at, step, goal);
        }
        while self.can_step(at, step) {
            at += step;
            let leads_on = |side| self.jump_straight(at, side, goal).is_some();
            if at == goal || leads_on(step.with_x(0)) || leads_on(step.with_y(0)) {
                return Some(at);
            }
        }
        None
    }

    /// Whether `step` is worth trying from a cell reached by moving along `arrival`.
    fn is_worth_trying(&self, at: IVec2, arrival: IVec2, step: IVec2) -> bool {
        if arrival.x * arrival.y != 0 {
            return (step * arrival).min_element() >= 0;
        }
        let aside = step - arrival * step.dot(arrival);
        arrival == IVec2::ZERO
            || step == arrival
            || (step.dot(arrival) >= 0 && !self.is_open(at + aside - arrival))
    }

    /// The turning points of a shortest path, from `goal` back to the one after `start`, and its
    /// cost. The start itself may be blocked.
    pub fn path(&self, start: IVec2, goal: IVec2) -> Option<(Vec<IVec2>, u32)> {
        if !self.contains(start) || !self.is_open(goal) {
            return None;
        }
        let mut best: HashMap<IVec2, (u32, IVec2)> = HashMap::from([(start, (0, start))]);
        let mut open = BinaryHeap::from([(Reverse(octile(start, goal)), 0, start.to_array())]);
        while let Some((_, cost, at)) = open.pop() {
            let at = IVec2::from(at);
            let (least, parent) = best[&at];
            if at == goal {
                let trail = std::iter::successors(Some(goal), |cell| Some(best[cell].1));
                return Some((trail.take_while(|cell| *cell != start).collect(), cost));
            }
            let is_useful = |step| self.is_worth_trying(at, (at - parent).signum(), step);
            for step in steps().filter(|step| cost == least && is_useful(*step)) {
                let Some(next) = self.jump(at, step, goal) else { continue };
                let cost = cost + octile(at, next);
                if best.get(&next).is_none_or(|(known, _)| cost < *known) {
                    best.insert(next, (cost, at));
                    open.push((Reverse(cost + octile(next, goal)), cost, next.to_array()));
                }
            }
        }
        None
    }

    /// The cost of a shortest path by A*: the plain twin of [`path`](Self::path).
    pub fn plain_cost(&self, start: IVec2, goal: IVec2) -> Option<u32> {
        let index = |cell: IVec2| (cell.y * self.side + cell.x) as usize;
        let mut best = vec![u32::MAX; (self.side * self.side) as usize];
        let mut open = BinaryHeap::from([(Reverse(0), 0, start.to_array())]);
        while let Some((_, cost, at)) = open.pop() {
            let at = IVec2::from(at);
            if at == goal {
                return self.is_open(goal).then_some(cost);
            }
            let is_current = cost <= best[index(at)];
            for step in steps().filter(|step| is_current && self.can_step(at, *step)) {
                let (next, cost) = (at + step, cost + octile(IVec2::ZERO, step));
                if cost < best[index(next)] {
                    best[index(next)] = cost;
                    open.push((Reverse(cost + octile(next, goal)), cost, next.to_array()));
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rng::{HashRng, Stream};

    proptest! {
        #![proptest_config(crate::seeded(400))]
        #[test]
        fn paths_cost_what_a_star_finds_and_cut_no_corner(seed: u64, side in 2i32..140, blocked in 0u64..7) {
            let mut rng = HashRng::new(seed, Stream::default());
            let grid = Grid::new(side, |_| !rng.chance(blocked * blocked, 100));
            let [start, goal] = [(); 2].map(|()| ivec2(rng.below(side as u64) as i32, rng.below(side as u64) as i32));
            let found = grid.path(start, goal);
            prop_assert_eq!(found.as_ref().map(|(_, cost)| *cost), grid.plain_cost(start, goal));
            let mut at = start;
            for corner in found.into_iter().flat_map(|(corners, _)| corners).rev() {
                while at != corner {
                    prop_assert!(grid.can_step(at, (corner - at).signum()));
                    at += (corner - at).signum();
                }
            }
        }
    }
}
