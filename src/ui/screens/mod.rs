//! Adds the plugin of each menu screen: title, pause, missions, levels, replays, briefing, settings
//! and help. The `Screen` state in `play/states.rs` says which one is open.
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
mod valley;

use bevy::prelude::*;

pub(super) use self::menu::{button, leave};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((title::plugin, pause::plugin, levels::plugin, briefing::plugin));
    // Menus list these in this order.
    app.add_plugins((missions::plugin, replays::plugin, settings::plugin, help::plugin));
}
