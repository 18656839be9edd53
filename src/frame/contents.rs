//! The `Frame` struct, which holds all the visible game state after one simulation tick.

use bevy::prelude::*;

use super::{
    Actor, ActorId, ActorKind, ArrivalMap, BurnMap, Cloth, Deployment, Echo, Hose, Objective,
};
use super::{ObjectiveKind, ObjectiveState, SoilMap, Status, TICKS_PER_SECOND, Villager, Waypoint};
use crate::position::WorldPosition;

/// The state after one tick. The parts of its [`Status`] are reached directly, as in `frame.player.feet`.
#[derive(Clone, Debug, Default, PartialEq, Deref, DerefMut)]
pub struct Frame {
    /// The number of ticks done.
    pub tick: u64,
    #[deref]
    pub status: Status,
    /// Empty in a level with no goal.
    pub objectives: Vec<Objective>,
    /// Sorted by id, as the hoses, cloths and embers are.
    pub actors: Vec<Actor>,
    pub hoses: Vec<Hose>,
    pub cloths: Vec<Cloth>,
    pub embers: Vec<Ember>,
    pub waypoints: Vec<Waypoint>,
    pub burn: BurnMap,
    /// Empty except on a landscape.
    pub arrivals: ArrivalMap,
    pub soil: SoilMap,
}

/// A burning brand in the air, which may start a spot fire where it lands. It does not change in
/// flight: the view works out where it is from the fire's clock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ember {
    pub id: u64,
    pub from: WorldPosition,
    /// The way from there to where it lands, in metres.
    pub flight: Vec3,
    /// When it was thrown, by [`FireStatus::ticks`](super::FireStatus::ticks).
    pub thrown_tick: u64,
    pub flight_ticks: u32,
}

impl Frame {
    /// The time on the clock of the scenario's winds and fires. Hurrying a landscape's fire puts it
    /// ahead of the ticks.
    pub fn scenario_tick(&self) -> u64 {
        let of_fire =
            |speed: u16| u64::from(self.fire.real_seconds) * TICKS_PER_SECOND / u64::from(speed);
        self.fire.speed.map_or(0, of_fire).max(self.tick)
    }

    pub fn actor(&self, id: ActorId) -> Option<&Actor> {
        Some(&self.actors[self.actors.binary_search_by_key(&id, |actor| actor.id).ok()?])
    }

    /// A session of the first release has none, and nor has the editor's preview.
    pub fn player_body(&self) -> Option<&Actor> {
        self.actors.iter().find(|actor| actor.kind == ActorKind::Player)
    }

    /// Whether the player's hose is holding them back: its end is then an arm's length behind them.
    pub fn is_hose_taut(&self) -> bool {
        const PULLED_METRES: f64 = 0.62;
        /// The end of one that has just been taken up is still on its way to the hand.
        const UNWOUND_METRES: f64 = 4.0;
        let player = self.player_body().map(|body| body.id);
        let held = self.hoses.iter().filter(|hose| hose.holder.is_some() && hose.holder == player);
        held.filter_map(|hose| hose.points.first().zip(hose.points.last())).any(|(well, nozzle)| {
            let is_out = (*nozzle - *well).length() > UNWOUND_METRES;
            is_out && (*nozzle - self.player.feet).xz().length() > PULLED_METRES
        })
    }

    /// Whether the mission still asks for some work to be done, and not only for holding out.
    pub fn has_unfinished_task(&self) -> bool {
        self.objectives.iter().any(|objective| {
            objective.state == ObjectiveState::Pending
                && !matches!(objective.kind, ObjectiveKind::Survive { .. })
        })
    }

    pub fn villager_actors(&self) -> impl Iterator<Item = (&Actor, Villager)> {
        self.actors.iter().filter_map(|actor| match actor.kind {
            ActorKind::Villager(villager) => Some((actor, villager)),
            _ => None,
        })
    }

    pub fn unit_actors(&self) -> impl Iterator<Item = (&Actor, Deployment)> {
        self.actors.iter().filter_map(|actor| match actor.kind {
            ActorKind::Unit(deployment) => Some((actor, deployment)),
            _ => None,
        })
    }

    pub fn echo_actors(&self) -> impl Iterator<Item = (&Actor, Echo)> {
        self.actors.iter().filter_map(|actor| match actor.kind {
            ActorKind::Echo(echo) => Some((actor, echo)),
            _ => None,
        })
    }
}
