//! Times of arrival, and the entries of the queue of fire that is on its way to a cell.

use std::time::Duration;

use bevy::math::IVec2;

use crate::fire::Cell;
use crate::fire::behaviour::PACE_ONE;

/// A real fire's time, in steps of [`TIME_ONE`]. It ends after 388 days.
pub(crate) type Time = u32;
/// The steps of a [`Time`] in one second.
pub(crate) const TIME_ONE: i64 = 128;
/// The time of a cell that no fire is due at.
pub(crate) const NEVER: Time = Time::MAX;

pub(crate) fn duration(time: Time) -> Duration {
    Duration::from_secs(time.into()) / TIME_ONE as u32
}

/// The time that is `travel / divisor` after `start`, where `travel` is in steps of [`PACE_ONE`].
/// It is rounded, and is always later than `start`.
pub(super) fn time_after(start: Time, travel: i64, divisor: i64) -> Time {
    let step = divisor * PACE_ONE / TIME_ONE;
    let steps = ((travel + step / 2) / step).max(1) as u64;
    (u64::from(start) + steps).min(NEVER.into()) as Time
}

/// Fire on its way to a cell. Arrivals are ordered by time, and then by place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Arrival {
    pub time: Time,
    pub to: Cell,
    /// The metres from where it set out. They are zero for a fire that is lit there.
    pub along: [i16; 2],
    /// Whether it goes over the ground between, not through it.
    pub is_leap: bool,
}

impl Arrival {
    pub fn along(self) -> IVec2 {
        self.along.map(i32::from).into()
    }

    /// The cell that it set out from.
    pub fn source(self) -> Cell {
        self.to.shifted(-self.along())
    }
}

/// A firebrand that will start a fire at a cell, if there is still dry fuel there at that time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Firebrand {
    pub time: Time,
    pub to: Cell,
}
