//! The menus and dialogs: the title, the pause menu, the lists of missions, levels and replays, the
//! briefing, the settings and the help.
//!
//! Each is a variant of the `Screen` state, and a file here whose plugin calls `add_screen` with
//! the system that draws it. Opening one is setting that state, and Esc leaves it.

mod briefing;
mod help;
mod levels;
mod menu;
mod missions;
mod pause;
mod replays;
mod settings;
mod title;

use bevy::prelude::*;

pub(super) use self::menu::{button, leave};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((title::plugin, pause::plugin, levels::plugin, briefing::plugin));
    // Menus list these in this order.
    app.add_plugins((missions::plugin, replays::plugin, settings::plugin, help::plugin));
}
