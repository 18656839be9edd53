//! How fast time passes in play: slower by the accessibility setting, or faster while the hurry
//! button is held.

use bevy::prelude::*;

use crate::play::devices::ActionState;
use crate::play::{CurrentStates, InputAction, Mode, Screen, Settings};

const HURRIED_PERCENT: f64 = 400.0;

/// This changes only how often ticks run, and not what they do, so such a run is still ranked.
pub(super) fn set_speed(
    settings: Res<Settings>,
    actions: Res<ActionState>,
    states: CurrentStates,
    mut time: ResMut<Time<Virtual>>,
) {
    let is_hurried = actions.held.contains(&InputAction::Hurry);
    let percent = match (**states.mode, **states.screen) {
        (Mode::Playing, Screen::Game) if is_hurried => HURRIED_PERCENT,
        (Mode::Playing, _) => settings.game_speed.0,
        _ => 100.0,
    };
    time.set_relative_speed_f64(percent / 100.0);
}
