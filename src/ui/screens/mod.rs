//! The screens, each a state of `Screen` with one plugin.

mod briefing;
mod browser;
mod help;
mod levels;
mod menu;
mod missions;
mod pause;
mod settings;
mod title;

use bevy::prelude::*;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((title::plugin, pause::plugin, levels::plugin, briefing::plugin));
    // Menus list these in this order.
    app.add_plugins((missions::plugin, browser::plugin, settings::plugin, help::plugin));
}
