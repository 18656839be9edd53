//! The screens, each a state of `Screen` with one plugin.

mod browser;
mod help;
mod levels;
mod menu;
mod pause;
mod settings;
mod title;

use bevy::prelude::*;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((title::plugin, pause::plugin, levels::plugin));
    // Menus list these in this order.
    app.add_plugins((browser::plugin, settings::plugin, help::plugin));
}
