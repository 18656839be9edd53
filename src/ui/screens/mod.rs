//! Adds the plugin of each menu screen: title, pause, missions, levels, replays, briefing, settings
//! and help. The `Screen` state in `play/states.rs` says which one is open.
//!
//! Each is a variant of the `Screen` state, and a file here whose plugin calls `add_screen` with
//! the system that draws it. Opening one is setting that state, and Esc leaves it.
//!
//! # Adding a screen
//!
//! 1. In `src/play/states.rs`, add `Credits` to `Screen`.
//! 2. Write `src/ui/screens/credits.rs`. The title and pause menus get a button for it, and Esc leaves it.
//!
//!    ```ignore
//!    use bevy::prelude::*;
//!
//!    use super::menu::{add_screen, button};
//!    use crate::play::{Screen, go_back};
//!    use crate::ui::context::Egui;
//!    use crate::ui::widgets::Card;
//!
//!    pub(super) fn plugin(app: &mut App) {
//!        add_screen(app, Screen::Credits, Some("Credits"), show);
//!    }
//!
//!    fn show(mut commands: Commands, egui: Res<Egui>) {
//!        Card::dialog(&egui, "Credits", 300.0, |ui| {
//!            ui.label("Made with Bevy.");
//!            button(ui, &mut commands, "Back", go_back);
//!        });
//!    }
//!    ```
//!
//! 3. In `src/ui/screens/mod.rs`, add `mod credits;` and `credits::plugin`.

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
