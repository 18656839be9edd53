//! The position and kind of one moving object, such as a person or a prop, after a simulation tick.

use bevy::prelude::*;

use super::{
    ActorId, Deployment, Echo, Mood, Order, Piece, Prop, Stage, Stride, Tool, Unit, Villager,
};
use crate::position::WorldPosition;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Actor {
    pub id: ActorId,
    pub kind: ActorKind,
    /// A person's feet, a cart's axle, or the centre of anything else.
    pub position: WorldPosition,
    pub rotation: Quat,
    /// It is 1 at the usual size.
    pub scale: f32,
    /// A person's footsteps. Sessions of the first release have none.
    pub stride: Option<Stride>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ActorKind {
    /// The player's body, for a camera that is not their eyes.
    Player,
    Echo(Echo),
    Villager(Villager),
    Prop(Prop),
    Cart {
        /// How far its wheels have rolled.
        rolled_metres: f32,
    },
    /// The explosion of a barrel, which keeps the barrel's id.
    Burst {
        age_ticks: u32,
    },
    Piece(Piece),
    /// Marks that the tree or fence which the land has here has been felled.
    Stump,
    Unit(Deployment),
}

impl Actor {
    /// One that is upright and of the usual size.
    pub fn new(id: ActorId, kind: ActorKind, position: WorldPosition) -> Self {
        Self { id, kind, position, rotation: Quat::IDENTITY, scale: 1.0, stride: None }
    }

    pub fn is_alight(&self) -> bool {
        match self.kind {
            ActorKind::Prop(Prop { is_alight, .. }) | ActorKind::Piece(Piece { is_alight, .. }) => {
                is_alight
            }
            _ => false,
        }
    }

    /// Only a villager has one.
    pub fn mood(&self) -> Option<Mood> {
        if let ActorKind::Villager(villager) = self.kind { Some(villager.mood) } else { None }
    }

    /// The tool that a villager, an echo or a unit is working with, and the way from their feet to where it acts.
    pub fn work(&self) -> Option<(Tool, Vec3)> {
        match self.kind {
            ActorKind::Echo(Echo { tool, aim, .. }) => Some((tool, aim?)),
            ActorKind::Villager(Villager { order, aim, .. }) => {
                Some((if order? == Order::Dig { Tool::Shovel } else { Tool::Water }, aim?))
            }
            ActorKind::Unit(Deployment { unit, stage: Stage::Working, .. })
                if !unit.is_aircraft() =>
            {
                let tool = if unit == Unit::Firing { Tool::Torch } else { Tool::Shovel };
                Some((
                    tool,
                    self.rotation * Vec3::NEG_Z * if unit == Unit::Dozer { 3.5 } else { 1.0 },
                ))
            }
            _ => None,
        }
    }
}
