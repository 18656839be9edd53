//! Defines an alert: something that the player should know of, with its time and its place.

use crate::fire::Cell;
use crate::frame::{ActorId, Frame, TICKS_PER_SECOND};
use crate::world::map::metres_apart;

/// A fire that was called out is marked for as long as it burns, up to this long.
const MARKED_TICKS: u64 = 90 * TICKS_PER_SECOND;
/// Anything else is marked for this long.
const BRIEFLY_MARKED_TICKS: u64 = 8 * TICKS_PER_SECOND;
/// The flames that are this near to where a fire was called out are taken to be that fire.
const FIRE_METRES: i64 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlertKind {
    /// Fire has started apart from any other, where it threatens the houses.
    SpotFire,
    /// Fire has jumped a dug line, a road or water, or has gone round the end of a line.
    Breach,
    HouseCatching,
    /// A hose has burnt through.
    HoseLost,
    /// Flames have closed the road that must be kept open.
    RoadClosed,
    HouseLost,
    VillagerLost(ActorId),
    /// Digging has cut the fire off from the house that it was heading for.
    LineClosed,
    /// Digging has shut the way that it had, but it has another.
    GapShut,
    /// A fire that was called out has no flames left.
    FireOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alert {
    pub tick: u64,
    pub kind: AlertKind,
    pub place: Cell,
    /// The tick to go back to, to be in time to prevent it.
    pub just_before: u64,
}

impl AlertKind {
    /// Whether it is bad news.
    pub fn is_urgent(self) -> bool {
        !matches!(self, Self::LineClosed | Self::GapShut | Self::FireOut)
    }

    pub fn is_loss(self) -> bool {
        matches!(self, Self::HouseLost | Self::VillagerLost(_))
    }

    /// Whether it is a fire that the player could put out.
    pub fn is_fire(self) -> bool {
        matches!(self, Self::SpotFire | Self::Breach | Self::HouseCatching | Self::RoadClosed)
    }
}

impl Alert {
    /// The flames of its fire that are nearest to the player.
    pub(super) fn nearest_flames(&self, frame: &Frame) -> Option<Cell> {
        let player = Cell::containing(frame.player.feet);
        let flames = self.place.disc(FIRE_METRES).filter(|cell| frame.burn.at(*cell).is_burning());
        flames.min_by_key(|cell| (metres_apart(*cell, player) * 10.0) as u64)
    }

    /// The place to point out in this frame, if there still is one.
    pub fn mark(&self, frame: &Frame) -> Option<Cell> {
        let age = frame.tick.checked_sub(self.tick)?;
        match self.kind {
            kind if kind.is_fire() && age < MARKED_TICKS => self.nearest_flames(frame),
            AlertKind::HoseLost if age < BRIEFLY_MARKED_TICKS => Some(self.place),
            _ => None,
        }
    }
}
