//! Handing on the settings for the game's speed and for less motion.

use bevy::prelude::*;

use super::{Mode, Settings};
use crate::view::Graphics;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, (set_speed, calm_the_picture));
}

/// Ticks come less often, and are the same ticks, so a slower run is ranked like any other.
fn set_speed(settings: Res<Settings>, mode: Res<State<Mode>>, mut time: ResMut<Time<Virtual>>) {
    let percent = if *mode == Mode::Playing { settings.game_speed.0 } else { 100.0 };
    time.set_relative_speed_f64(percent / 100.0);
}

fn calm_the_picture(settings: Res<Settings>, mut graphics: If<ResMut<Graphics>>) {
    let mut calmed = **graphics;
    calmed.is_calm = settings.less_motion;
    graphics.set_if_neq(calmed);
}
