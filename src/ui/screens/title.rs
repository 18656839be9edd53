//! The title menu, which is shown over the backdrop's burning village.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Ui};

use super::menu::{MenuEntries, add_screen, button, quit_button};
use super::missions::Missions;
use crate::play::{Mode, Progress, Screen, launcher};
use crate::ui::context::Egui;
use crate::ui::guide::Tour;
use crate::ui::widgets::*;

const PREMISE: &str = "One valley, one fire season. When you cannot be in two places at once, rewind, and be in both.";

pub(super) fn plugin(app: &mut App) {
    add_screen(app, Screen::Title, None, show);
    // The same button leaves a menu, and that press must not count twice.
    let is_at_title = not(state_changed::<Screen>).and_then(in_state(Screen::Title));
    app.add_systems(Update, press_start.run_if(is_at_title));
}

fn press_start(
    mut commands: Commands,
    pads: Query<&Gamepad>,
    missions: Res<Missions>,
    progress: Res<Progress>,
) {
    if pads.iter().any(|pad| pad.just_pressed(GamepadButton::Start)) {
        commands.queue(launcher::mission(missions.next(&progress).0, None));
    }
}

fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    menu: Res<MenuEntries>,
    missions: Res<Missions>,
    progress: Res<Progress>,
) {
    let commands = &mut commands;
    let sandbox = |then| launcher::scenario(Mode::Playing, "sandbox", None, then);
    let contents = |ui: &mut Ui| {
        text(ui, "BACKBURN", 44.0, EMBER);
        ui.label(PREMISE);
        ui.add_space(8.0);
        let (next, title) = missions.next(&progress);
        button(ui, commands, &format!("Play: {title}"), launcher::mission(next, None));
        menu.show(ui, commands);
        ui.separator();
        button(ui, commands, "Sandbox", sandbox(|_| {}));
        let tour = sandbox(|world| _ = world.init_resource::<Tour>());
        button(ui, commands, "Tour the plugins", tour);
        if wide_button(ui, "Level editor") {
            commands.set_state(Screen::Levels);
        }
        quit_button(ui, commands);
    };
    Card::menu("title", Align2::LEFT_CENTER, [36.0, 0.0], 250.0)
        .show(&egui, |ui| scroll_if_long(ui, contents));
}
