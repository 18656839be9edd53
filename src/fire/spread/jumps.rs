//! How fire gets over ground that does not burn: its flames reach across a narrow gap, and its
//! firebrands fly over a wide one.
//!
//! A gap among fine cells is those that have no fuel. A coarse cell cannot show one that is narrower
//! than itself, so it carries the width of the gap on each of two sides. Whether a cell throws a
//! firebrand is drawn from its place alone. So it does not depend on who is near, or on what burns
//! elsewhere.

use std::cmp::Reverse;

use bevy::math::IVec2;

use super::arrival::{Firebrand, TIME_ONE, Time};
use super::front::{IsWet, Spread};
use super::grid::Node;
use crate::fire::behaviour::{SPOT_DELAY, Spotting};
use crate::fire::{Cell, Flames};
use crate::rng::{HashRng, Stream};

/// Flames cross a gap of up to this percentage of their length, by Byram's rule for firebreaks.
const LEAP_PERCENT: i64 = 150;
const FIREBRANDS: Stream = Stream::named("firebrands");

impl Spread {
    /// The widest gap that the flames of a node cross in this direction.
    fn reach_centimetres(&mut self, node: Node, toward: IVec2) -> i64 {
        let fire = self.paces.fire(&self.rates, self.grid.ground(node));
        let flame = fire.map_or(0, |fire| fire.flames_facing(&self.rates, toward).centimetres);
        i64::from(flame) * LEAP_PERCENT / 100
    }

    /// Sends fire over the gap that begins at a cell, to the first fuel that its flames reach.
    pub(super) fn leap(&mut self, node: Node, gap: Cell, toward: IVec2) {
        let Some(pace) = self.pace(node) else { return };
        let step_centimetres = (i64::from(toward.length_squared()) * 100 * 100).isqrt();
        for cells in 1..=(self.reach_centimetres(node, toward) / step_centimetres) as i32 {
            let target = self.grid.node(gap.shifted(toward * cells));
            if self.can_burn(target) {
                return self.schedule_from_now(self.grid.cell(node), target, &pace, true);
            }
        }
    }

    /// Whether the flames of a coarse cell reach over any gap on one of its sides.
    pub(super) fn can_cross(&mut self, node: Node, side: IVec2) -> bool {
        let owner = self.grid.beside(node, side.min(IVec2::ZERO));
        let metres = i64::from(self.grid.ground(owner).gaps[usize::from(side.x == 0)]);
        metres == 0 || self.reach_centimetres(node, side) >= 100 * metres
    }

    /// The same for a step to any of its eight neighbours. A diagonal one goes round either corner.
    pub(super) fn can_step(&mut self, node: Node, step: IVec2) -> bool {
        let (along_x, along_z) = (step.with_y(0), step.with_x(0));
        if along_x == step || along_z == step {
            return self.can_cross(node, step);
        }
        [(along_x, along_z), (along_z, along_x)].into_iter().any(|(first, second)| {
            let corner = self.grid.beside(node, first);
            self.can_burn(corner) && self.can_cross(node, first) && self.can_cross(corner, second)
        })
    }

    /// Draws whether a node that has just caught with these flames starts a spot fire.
    pub(super) fn throw_firebrand(&mut self, node: Node, flames: Flames) {
        let spotting = self.rates.spotting.as_ref();
        let Some(spotting) = spotting.filter(|_| Spotting::can_throw(flames.centimetres)) else {
            return;
        };
        let fire = self.paces.fire(&self.rates, self.grid.ground(node));
        let kilojoules =
            fire.map_or(0, |fire| fire.woody_kilojoules(flames)) * node.metres().pow(2);
        let from = self.grid.cell(node);
        let rng = HashRng::new(self.seed, FIREBRANDS.at(from.x, from.z));
        if let Some(flight) = spotting.throw(flames.centimetres, kilojoules, rng) {
            let time = self.now.saturating_add(SPOT_DELAY.as_secs() as Time * TIME_ONE as Time);
            self.firebrands.push(Reverse(Firebrand { time, to: from.offset(flight.x, flight.y) }));
        }
    }

    /// Starts the fire of the earliest firebrand, unless the ground there is wet.
    pub(super) fn land_firebrand(&mut self, is_wet: IsWet) {
        let Some(Reverse(Firebrand { to, .. })) = self.firebrands.pop() else { return };
        let node = self.grid.node(to);
        if node.is_fine && is_wet(to) {
            return;
        } else if node.is_fine && self.grid.ground(node).fuel.is_none() {
            self.branded.push(to);
        }
        self.light(to);
    }
}
