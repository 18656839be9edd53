//! The game's speed, and the setting for less motion.

use bevy::prelude::*;

use super::devices::ActionState;
use super::{InputAction, Mode, Screen, Settings};
use crate::view::Graphics;

const HURRIED_PERCENT: f64 = 400.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, (set_speed, calm_the_picture));
}

/// Ticks come more or less often, and are the same ticks, so such a run is ranked like any other.
fn set_speed(
    settings: Res<Settings>,
    actions: Res<ActionState>,
    mode: Res<State<Mode>>,
    screen: Res<State<Screen>>,
    mut time: ResMut<Time<Virtual>>,
) {
    let percent = match (**mode, **screen) {
        (Mode::Playing, Screen::Game) if actions.held.contains(&InputAction::Hurry) => {
            HURRIED_PERCENT
        }
        (Mode::Playing, _) => settings.game_speed.0,
        _ => 100.0,
    };
    time.set_relative_speed_f64(percent / 100.0);
}

fn calm_the_picture(settings: Res<Settings>, mut graphics: If<ResMut<Graphics>>) {
    let mut calmed = **graphics;
    calmed.is_calm = settings.less_motion;
    graphics.set_if_neq(calmed);
}
