//! Defines `PropSpec`, the properties that each kind of prop must specify.

use bevy::prelude::*;

use crate::sim::Rotation;
use crate::world::ThingKind;

pub struct PropSpec {
    /// Gives an entity the components of one that is turned this way.
    pub build: fn(&mut EntityCommands, Rotation),
    /// The shape by which a level places it, if any does.
    pub placed_as: Option<ThingKind>,
    /// The height of its centre above the ground that it stands on.
    pub centre_metres: f32,
    /// Where it lies in the stack beside a player who has just arrived, in metres from the middle
    /// of the pallet's top.
    pub in_starting_stack: &'static [Vec3],
}
