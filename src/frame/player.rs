//! The player, as a frame shows them: where they stand and look, their tool, their water and their health.

use bevy::prelude::*;
use serde::Serialize;
use strum::VariantArray;

use crate::position::WorldPosition;

/// The height of the eyes above the feet.
pub const EYE_METRES: f32 = 1.65;
/// The player's angles are whole numbers, with this many steps to a full turn.
pub const TURN_STEPS: f32 = 65_536.0;
/// In those steps, this is just short of straight up.
pub const MAX_PITCH: i16 = 16_200;
pub const FULL_HEALTH: u16 = 6000;
/// In ticks of spraying.
pub const FULL_TANK: u16 = 1500;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PlayerStatus {
    pub feet: WorldPosition,
    /// Radians to the right of north, which is -z, and radians up.
    pub look: Vec2,
    pub tool: Tool,
    pub is_using: bool,
    /// The way from the feet to where the tool acts, in metres.
    pub aim: Vec3,
    /// Of [`FULL_TANK`].
    pub water: u16,
    /// Of [`FULL_HEALTH`].
    pub health: u16,
    pub interaction: Interaction,
    /// How many times they have jumped to another place by `travel`.
    pub travels: u32,
}

/// Sessions store these by number, so a new one goes at the end.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, VariantArray,
)]
pub enum Tool {
    #[default]
    Water,
    Shovel,
    Torch,
    Hand,
    Axe,
}

impl Tool {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.as_array().unwrap();
}

/// What the key for `interact` would do now. Sessions store these by number, so a new one goes at the end.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, VariantArray)]
pub enum Interaction {
    #[default]
    Nothing,
    TakeHose,
    DropHose,
    TakeCart,
    DropCart,
}

/// The rotation of one who looks this many radians right of north and up.
pub fn facing(look: Vec2) -> Quat {
    Quat::from_rotation_y(-look.x) * Quat::from_rotation_x(look.y)
}
