//! The player's own levels: starting one, and editing or playing one.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui::{Label, TextEdit};

use super::menu::{add_screen, button};
use crate::editor;
use crate::files::{folders, printable};
use crate::play::launcher::Launch;
use crate::play::{Mode, Screen, go_back};
use crate::session::Plan;
use crate::ui::context::Egui;
use crate::ui::widgets::*;

const MAX_LISTED: usize = 200;

/// Newest first, and the name for a new one.
#[derive(Resource)]
struct Levels(Vec<PathBuf>, String);

pub(super) fn plugin(app: &mut App) {
    add_screen(app, (Screen::Levels, None), show);
    app.add_systems(OnEnter(Screen::Levels), list_levels);
}

fn list_levels(mut commands: Commands) {
    let files = std::fs::read_dir(folders::levels())
        .into_iter()
        .flatten()
        .flatten()
        .map(|file| file.path());
    let mut all: Vec<PathBuf> = files
        .filter(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml")))
        .collect();
    all.sort_by_cached_key(|path| {
        std::cmp::Reverse(path.metadata().and_then(|file| file.modified()).ok())
    });
    all.truncate(MAX_LISTED);
    commands.insert_resource(Levels(all, "my level".into()));
}

fn show(mut commands: Commands, (egui, plan): (Res<Egui>, Res<Plan>), levels: ResMut<Levels>) {
    let Levels(all, name) = levels.into_inner();
    Card::dialog(&egui, "Level editor", 420.0, |ui| {
        ui.horizontal(|ui| {
            ui.label("Name");
            ui.add(TextEdit::singleline(name).char_limit(40).desired_width(220.0));
            if ui.button("Start a new level").clicked() {
                commands.queue(editor::open(folders::new_level(name)));
            }
        });
        ui.separator();
        scroll(ui, 200.0, |ui| {
            for path in &*all {
                ui.horizontal(|ui| {
                    if ui.button("Edit").clicked() {
                        commands.queue(editor::open(path.clone()));
                    }
                    if ui.button("Play").clicked() {
                        let plan = Plan {
                            scenario: Some(path.display().to_string()),
                            script: None,
                            ..plan.clone()
                        };
                        commands.insert_resource(Launch::new(Mode::Playing, plan));
                    }
                    ui.add(
                        Label::new(printable(
                            &path.file_stem().unwrap_or_default().to_string_lossy(),
                        ))
                        .truncate(),
                    );
                });
            }
            if all.is_empty() {
                ui.label("Your levels appear here once you have started one.");
            }
        });
        note(
            ui,
            printable(&format!(
                "They are kept in {}. Put glTF models there to place them.",
                folders::levels().display()
            )),
        );
        button(ui, &mut commands, "Back", go_back);
    });
}
