//! The job that each member of the crew has been ordered to do.

use bevy::prelude::*;
use serde::Serialize;

use crate::fire::Cell;
use crate::frame::Order;
use crate::position::WorldPosition;
use crate::rewind::RewindId;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) enum Job {
    Follow,
    /// To its near end. This is its far one.
    GoToLine(Cell),
    Dig,
    FetchHose {
        well: WorldPosition,
        stand: Cell,
        spot: WorldPosition,
    },
    /// At the flames nearest to this, or with none in reach, at the place itself.
    Spray(WorldPosition),
}

impl Job {
    pub fn well(&self) -> Option<WorldPosition> {
        if let Self::FetchHose { well, .. } = self { Some(*well) } else { None }
    }
}

#[derive(Component, Clone, Serialize)]
pub(in crate::sim) struct Crew {
    pub(super) job: Job,
    /// Who last gave them an order. Once that echo has faded, they follow the player.
    pub(super) leader: RewindId,
    /// Where their tool is at work, from their feet.
    pub aim: Option<Vec3>,
}

impl Crew {
    pub(super) fn follows(&self, leader: RewindId) -> bool {
        self.job == Job::Follow && self.leader == leader
    }

    pub fn order(&self) -> Order {
        match self.job {
            Job::Follow => Order::Follow,
            Job::GoToLine(_) | Job::Dig => Order::Dig,
            Job::FetchHose { .. } | Job::Spray(_) => Order::Hose,
        }
    }
}
