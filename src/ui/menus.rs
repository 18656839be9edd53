//! The title and the pause menu.

use bevy::prelude::{AppExit, MessageWriter, Res, ResMut, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{Align2, RichText, Ui};

use super::guide::Guide;
use super::style::{Card, EMBER, choice, heading, note};
use crate::play::{Director, Mode, Screen, Settings};

/// The first time, help comes up before the clock starts.
pub(super) fn start_mission(director: &mut Director, settings: &Settings) {
    director.play("village");
    if !settings.has_seen_help {
        director.screen = Screen::Help;
    }
}

fn other_screens(ui: &mut Ui, director: &mut Director) {
    for (name, screen) in
        [("Replays", Screen::Browser), ("Settings", Screen::Settings), ("Help", Screen::Help)]
    {
        if choice(ui, name) {
            director.screen = screen;
        }
    }
}

pub(super) fn title(
    mut contexts: EguiContexts,
    settings: Res<Settings>,
    mut director: ResMut<Director>,
    mut guide: ResMut<Guide>,
    mut exit: MessageWriter<AppExit>,
) -> Result {
    Card::menu("title", Align2::LEFT_CENTER, [36.0, 0.0], 250.0).show(contexts.ctx_mut()?, |ui| {
        ui.label(RichText::new("BACKBURN").size(44.0).color(EMBER));
        ui.label("Fire is coming over the ridge. Hold the village until the rain. When it goes wrong, rewind.");
        ui.add_space(8.0);
        if choice(ui, "Learn to play (one minute)") {
            guide.start_tutorial(&mut director);
        }
        if choice(ui, "Save the village") {
            start_mission(&mut director, &settings);
        }
        if choice(ui, "Sandbox") {
            director.play("sandbox");
        }
        if choice(ui, "Tour the six plugins") {
            guide.start_tour(&mut director);
        }
        other_screens(ui, &mut director);
        if choice(ui, "Quit") {
            exit.write(AppExit::Success);
        }
        if settings.best_score > 0 {
            note(ui, format!("Best score: {}", settings.best_score));
        }
    });
    Ok(())
}

pub(super) fn pause(
    mut contexts: EguiContexts,
    mut director: ResMut<Director>,
    mut exit: MessageWriter<AppExit>,
) -> Result {
    Card::menu("pause", Align2::CENTER_CENTER, [0.0; 2], 240.0).show(contexts.ctx_mut()?, |ui| {
        heading(ui, "Paused");
        if choice(ui, "Resume") {
            director.back();
        }
        if let Mode::Playing(playing) = &director.mode {
            let is_recording = playing.live.recorder.is_some();
            if choice(ui, "End and watch the replay") {
                director.watch_this();
            }
            match (
                is_recording,
                choice(ui, if is_recording { "Stop recording" } else { "Record, from the start" }),
            ) {
                (true, true) => director.stop_recording(),
                (false, true) => director.take_over(),
                (_, false) => {}
            }
        }
        other_screens(ui, &mut director);
        if choice(ui, "Back to the title") {
            director.quit_to_title();
        }
        if choice(ui, "Quit") {
            exit.write(AppExit::Success);
        }
    });
    Ok(())
}
