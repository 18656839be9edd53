//! The user interface: the HUD, the menus, the maps, and the editor's forms. No other folder names
//! egui.
//!
//! Egui is an immediate-mode library, so each part of the interface is a system that draws its
//! cards afresh in every frame, and acts on a click where it draws the button. The systems run in
//! one schedule, in the order of `context::UiSystems`. They read the frame that the view shows, and
//! change the game only through the resources and commands of `play` and `editor`. Each feature is
//! a folder with one plugin; `widgets`, `typeface`, `map` and `objectives` are the parts that they share.

mod air;
mod callouts;
mod captions;
mod context;
mod debrief;
mod dropped_files;
mod echoes;
mod editor;
mod guide;
mod hud;
mod input;
mod map;
mod objectives;
mod panel;
mod prompts;
mod screens;
mod status;
mod timeline;
mod typeface;
mod widget_list;
mod widgets;

use bevy::prelude::*;

use crate::play::{KeyboardLayout, Mode, Panel, Screen, Settings};

pub fn plugin(app: &mut App) {
    app.add_plugins((context::plugin, input::plugin, hud::plugin, status::plugin, panel::plugin))
        .add_plugins((air::plugin, prompts::plugin, timeline::plugin, guide::plugin))
        .add_plugins((echoes::plugin, captions::plugin, debrief::plugin, editor::plugin))
        .add_plugins((
            callouts::plugin,
            screens::plugin,
            widget_list::plugin,
            dropped_files::plugin,
        ));
}

/// Adds only the HUD, as it looks in play with the default keys, for screenshots with no window.
pub fn picture_plugin(app: &mut App) {
    app.insert_state(Mode::Playing).insert_state(Screen::Game).init_state::<Panel>();
    app.init_resource::<Settings>().init_resource::<KeyboardLayout>();
    app.add_plugins((context::plugin, hud::plugin, prompts::plugin));
}
