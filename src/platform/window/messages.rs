//! What a browser tells the game, and a desktop never does.

use bevy::prelude::*;

/// The player has taken the pointer back with Esc, which the browser keeps from the game.
#[derive(Message)]
pub struct PointerFreed;

/// Something for the player to read, such as that the browser's storage is full.
#[derive(Message)]
pub struct PlatformWarning(pub String);

pub fn plugin(app: &mut App) {
    app.add_message::<PointerFreed>().add_message::<PlatformWarning>();
}
