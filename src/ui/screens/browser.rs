//! The list of saved sessions.

use std::fs::DirEntry;
use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui::Button;

use super::menu::{add_screen, button};
use crate::files::{folders, printable};
use crate::play::launcher::Launch;
use crate::play::{Mode, Screen, go_back, loading};
use crate::session::{Plan, read_header};
use crate::ui::context::Egui;
use crate::ui::widgets::*;

const MAX_LISTED: usize = 200;

/// Newest first, each with its line of text.
#[derive(Resource)]
struct Sessions(Vec<(PathBuf, String)>);

pub(super) fn plugin(app: &mut App) {
    add_screen(app, (Screen::Browser, Some("Replays")), show);
    app.add_systems(OnEnter(Screen::Browser), list_sessions);
}

fn list_sessions(mut commands: Commands) {
    let about = |file: DirEntry| {
        let (path, about) = (file.path(), file.metadata().ok()?);
        let is_session = path.extension()?.eq_ignore_ascii_case(folders::SESSION_EXTENSION);
        let saved = jiff::Zoned::try_from(about.modified().ok()?).ok()?;
        is_session.then_some((saved, about.len(), path))
    };
    let files = std::fs::read_dir(folders::sessions()).into_iter().flatten().flatten();
    let mut all: Vec<_> = files.filter_map(about).collect();
    all.sort();
    let lines = all.into_iter().rev().take(MAX_LISTED).map(|(saved, bytes, path)| {
        let what =
            read_header(&path).map(|header| format!("{}, seed {}", header.name, header.seed));
        let (when, what) = (saved.strftime("%Y-%m-%d %H:%M"), what.unwrap_or("damaged".into()));
        (path, format!("{when}    {what}    {} kB", bytes / 1000))
    });
    commands.insert_resource(Sessions(lines.collect()));
}

fn show(mut commands: Commands, egui: Res<Egui>, sessions: Res<Sessions>) {
    Card::dialog(&egui, "Replays", 460.0, |ui| {
        if choice(ui, "One way to save the village") {
            commands.insert_resource(Launch::new(Mode::Replay, Plan::demo("village")));
        }
        scroll(ui, 260.0, |ui| {
            for (path, line) in &sessions.0 {
                if ui.add_sized([ui.available_width(), 22.0], Button::new(line)).clicked() {
                    commands.queue(loading::open(path.clone()));
                }
            }
            if sessions.0.is_empty() {
                ui.label("Your own sessions appear here once you have played.");
            }
        });
        note(ui, printable(&format!("They are kept in {}", folders::sessions().display())));
        button(ui, &mut commands, "Back", go_back);
    });
}
