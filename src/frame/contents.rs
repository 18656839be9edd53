//! The `Frame` struct, which holds all the visible game state after one simulation tick.

use bevy::prelude::*;

use super::{Actor, ActorId, ActorKind, ArrivalMap, BurnMap, Cloth, Echo, Hose, Objective};
use super::{SoilMap, Status, Villager, Waypoint};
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
    pub fn actor(&self, id: ActorId) -> Option<&Actor> {
        Some(&self.actors[self.actors.binary_search_by_key(&id, |actor| actor.id).ok()?])
    }

    /// A session of the first release has none, and nor has the editor's preview.
    pub fn player_body(&self) -> Option<&Actor> {
        self.actors.iter().find(|actor| actor.kind == ActorKind::Player)
    }

    pub fn villager_actors(&self) -> impl Iterator<Item = (&Actor, Villager)> {
        self.actors.iter().filter_map(|actor| match actor.kind {
            ActorKind::Villager(villager) => Some((actor, villager)),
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
