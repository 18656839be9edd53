//! The Replays screen, which lists the saved sessions and opens one.

use std::fs::DirEntry;
use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui::{Button, Rect, vec2};

use super::menu::{add_screen, button};
use crate::files::{folders, printable};
use crate::play::launcher::Launch;
use crate::play::{Mode, Screen, go_back, loading};
use crate::session::{LaunchOptions, read_header};
use crate::ui::context::Egui;
use crate::ui::widgets::*;

const ROW_POINTS: f32 = 22.0;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Saved {
    when: jiff::Zoned,
    bytes: u64,
    path: PathBuf,
    /// Its header is read only once its row is in view, since there may be thousands.
    line: Option<String>,
}

/// Newest first.
#[derive(Resource)]
struct Sessions(Vec<Saved>);

impl Saved {
    fn line(&mut self) -> &str {
        self.line.get_or_insert_with(|| {
            let what = read_header(&self.path).map_or("damaged".into(), |header| {
                format!("{}, seed {}", header.name, header.seed)
            });
            let when = self.when.strftime("%Y-%m-%d %H:%M");
            format!("{when}    {what}    {} kB", self.bytes / 1000)
        })
    }
}

pub(super) fn plugin(app: &mut App) {
    add_screen(app, Screen::Replays, Some("Replays"), show);
    app.add_systems(OnEnter(Screen::Replays), list_sessions);
}

fn list_sessions(mut commands: Commands) {
    let about = |file: DirEntry| {
        let (path, about) = (file.path(), file.metadata().ok()?);
        let is_session = path.extension()?.eq_ignore_ascii_case(folders::SESSION_EXTENSION);
        let when = jiff::Zoned::try_from(about.modified().ok()?).ok()?;
        is_session.then_some(Saved { when, bytes: about.len(), path, line: None })
    };
    let files = std::fs::read_dir(folders::sessions()).into_iter().flatten().flatten();
    let mut all: Vec<_> = files.filter_map(about).collect();
    all.sort_by(|a, b| b.cmp(a));
    commands.insert_resource(Sessions(all));
}

fn show(mut commands: Commands, egui: Res<Egui>, mut sessions: ResMut<Sessions>) {
    Card::dialog(&egui, "Replays", 460.0, |ui| {
        if wide_button(ui, "One way to save the village") {
            commands.insert_resource(Launch::new(Mode::Replay, LaunchOptions::demo("village")));
        }
        scroll(ui, 260.0, |ui| {
            for saved in &mut sessions.0 {
                let size = vec2(ui.available_width(), ROW_POINTS);
                let is_seen = ui.is_rect_visible(Rect::from_min_size(ui.cursor().min, size));
                let line = if is_seen { saved.line() } else { "" };
                if ui.add_sized(size, Button::new(line)).clicked() {
                    commands.queue(loading::open(saved.path.clone()));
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
