//! The player: where they start, and how they look, move and travel.

mod movement;
mod placing;

use bevy::prelude::*;

pub use self::movement::{EYE_METRES, MAX_PITCH, facing};
pub(super) use self::movement::{Live, Player};
pub use self::placing::FULL_HEALTH;
pub(super) use self::placing::standing_room;
use super::{RollbackApp, Steering, TickSystems};

pub(super) fn plugin(app: &mut App) {
    app.rollback_component::<Player>()
        .rollback_component::<Live>()
        .rollback_component::<Steering>()
        .add_systems(Startup, placing::spawn_player.in_set(TickSystems::Commands))
        .add_systems(FixedUpdate, placing::travel.in_set(TickSystems::Commands))
        .add_systems(FixedUpdate, movement::look_and_move.in_set(TickSystems::Move));
}
