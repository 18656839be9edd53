use bevy::prelude::*;
use bevy_egui::egui::Align2;

use super::menu::{MenuEntries, add_screen, button, quit};
use crate::play::{Mode, Screen, Settings, launcher};
use crate::ui::context::Egui;
use crate::ui::guide::{Tour, Tutorial, start_mission};
use crate::ui::widgets::*;

const PREMISE: &str =
    "Fire is coming over the ridge. Hold the village until the rain. When it goes wrong, rewind.";

pub(super) fn plugin(app: &mut App) {
    add_screen(app, (Screen::Title, None), show);
    // The same button leaves a menu, and that press must not count twice.
    let is_at_title = not(state_changed::<Screen>).and_then(in_state(Screen::Title));
    app.add_systems(Update, press_start.run_if(is_at_title));
}

fn press_start(mut commands: Commands, pads: Query<&Gamepad>) {
    if pads.iter().any(|pad| pad.just_pressed(GamepadButton::Start)) {
        commands.queue(start_mission());
    }
}

fn show(mut commands: Commands, egui: Res<Egui>, menu: Res<MenuEntries>, settings: Res<Settings>) {
    let commands = &mut commands;
    let play = |name, then| launcher::scenario(Mode::Playing, name, then);
    Card::menu("title", Align2::LEFT_CENTER, [36.0, 0.0], 250.0).show(&egui, |ui| {
        text(ui, "BACKBURN", 44.0, EMBER);
        ui.label(PREMISE);
        ui.add_space(8.0);
        let tutorial = play("tutorial", |world| _ = world.init_resource::<Tutorial>());
        button(ui, commands, "Learn to play (one minute)", tutorial);
        button(ui, commands, "Save the village", start_mission());
        button(ui, commands, "Sandbox", play("sandbox", |_| {}));
        let tour = play("sandbox", |world| _ = world.init_resource::<Tour>());
        button(ui, commands, "Tour the six plugins", tour);
        if choice(ui, "Level editor") {
            commands.set_state(Screen::Levels);
        }
        menu.show(ui, commands);
        button(ui, commands, "Quit", quit);
        if settings.best_score > 0 {
            note(ui, format!("Best score: {}", settings.best_score));
        }
    });
}
