//! Everything drawn with egui, which no other folder names.

mod air;
mod captions;
mod chart;
mod context;
mod debrief;
mod echoes;
mod editor;
mod guide;
mod hud;
mod input;
mod markers;
mod objectives;
mod panel;
mod prompts;
mod screens;
mod status;
mod timeline;
mod widgets;

use bevy::prelude::*;

use crate::play::{KeyboardLayout, Mode, Panel, Screen, Settings};

pub fn plugin(app: &mut App) {
    app.add_plugins((context::plugin, input::plugin, hud::plugin, status::plugin, panel::plugin));
    app.add_plugins((
        air::plugin,
        prompts::plugin,
        timeline::plugin,
        guide::plugin,
        echoes::plugin,
        captions::plugin,
        debrief::plugin,
        editor::plugin,
        screens::plugin,
    ));
}

/// The HUD alone, as it looks in play with the default keys.
pub fn picture_plugin(app: &mut App) {
    app.insert_state(Mode::Playing).insert_state(Screen::Game).init_state::<Panel>();
    app.init_resource::<Settings>().init_resource::<KeyboardLayout>();
    app.add_plugins((context::plugin, hud::plugin, prompts::plugin));
}
