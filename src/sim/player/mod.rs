//! The player: where they start, and how they look, move and travel.

mod movement;
mod placing;
mod settings;

use bevy::prelude::*;

pub(super) use self::movement::{Live, Player};
pub(super) use self::placing::standing_room;
pub(super) use self::settings::PlayerSettings;
pub use self::settings::PlayerStart;
use super::{Health, NextFrame, PublishApp, Steering, TickSystems};
use crate::position::WorldPosition;
use crate::rewind::RewindApp;

pub(super) fn plugin(app: &mut App) {
    app.rewind_component::<Player>()
        .rewind_component::<Live>()
        .rewind_component::<Steering>()
        .add_systems(Startup, placing::spawn_player.in_set(TickSystems::Commands))
        .add_systems(FixedUpdate, placing::travel.in_set(TickSystems::Commands))
        .add_systems(FixedUpdate, movement::look_and_move.in_set(TickSystems::Move))
        .publish(publish);
}

fn publish(
    mut frame: ResMut<NextFrame>,
    player: Single<(&WorldPosition, &Player, &Health), With<Live>>,
) {
    let ((feet, player, health), status) = (*player, &mut frame.player);
    (status.feet, status.look) = (*feet, player.look());
    (status.health, status.travels) = (health.0, player.travels);
}
