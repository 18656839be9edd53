//! The timelines: that of a replay, and that of a rewind in play. Both are a bar with a mark for each
//! event, and the echoes' lanes under it.

mod bar;
mod replay;
mod rewind;

use bevy::prelude::*;

use super::context::{UiPass, UiSystems};
use crate::play::Mode;

pub(super) fn plugin(app: &mut App) {
    let replay = replay::show.run_if(in_state(Mode::Replay));
    let rewind = rewind::show.run_if(in_state(Mode::Playing));
    app.add_systems(UiPass, (replay, rewind).in_set(UiSystems::Game));
}
