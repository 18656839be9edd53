//! The list of saved sessions.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use bevy::prelude::{Local, ResMut, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2};

use super::style::{Card, choice, heading, note};
use crate::files::{folders, text};
use crate::play::Director;
use crate::session::read_header;

const MOST_LISTED: usize = 200;
const REFRESH: Duration = Duration::from_secs(2);

/// Newest first, each with its line of text.
fn list() -> Vec<(PathBuf, String)> {
    let files = std::fs::read_dir(folders::sessions()).into_iter().flatten().flatten();
    let sessions = files.filter(|file| {
        file.path()
            .extension()
            .is_some_and(|kind| kind.eq_ignore_ascii_case(folders::SESSION_EXTENSION))
    });
    let mut sessions: Vec<_> = sessions
        .filter_map(|file| {
            Some((file.metadata().ok()?.modified().ok()?, file.metadata().ok()?.len(), file.path()))
        })
        .collect();
    sessions.sort();
    let describe = |(saved, bytes, path): (std::time::SystemTime, u64, PathBuf)| {
        let when = jiff::Zoned::try_from(saved)
            .map(|time| time.strftime("%Y-%m-%d %H:%M").to_string())
            .unwrap_or_default();
        let what = read_header(&path).map_or_else(
            |_| "damaged".to_owned(),
            |header| format!("{}, seed {}", header.name, header.seed),
        );
        (path, format!("{when}    {what}    {} kB", bytes / 1000))
    };
    sessions.into_iter().rev().take(MOST_LISTED).map(describe).collect()
}

#[derive(Default)]
pub(super) struct Listing {
    sessions: Vec<(PathBuf, String)>,
    read_at: Option<Instant>,
}

pub(super) fn show(
    mut contexts: EguiContexts,
    mut director: ResMut<Director>,
    mut listing: Local<Listing>,
) -> Result {
    if listing.read_at.is_none_or(|time| time.elapsed() > REFRESH) {
        *listing = Listing { sessions: list(), read_at: Some(Instant::now()) };
    }
    Card::menu("browser", Align2::CENTER_CENTER, [0.0; 2], 460.0).show(contexts.ctx_mut()?, |ui| {
        heading(ui, "Replays");
        if choice(ui, "The demo: one way to win") {
            director.open("demo".into());
        }
        egui::ScrollArea::vertical()
            .max_height(260.0)
            .min_scrolled_height(260.0)
            .auto_shrink(false)
            .show(ui, |ui| {
                for (path, line) in &listing.sessions {
                    if ui.add_sized([ui.available_width(), 22.0], egui::Button::new(line)).clicked()
                    {
                        director.open(path.clone());
                    }
                }
                if listing.sessions.is_empty() {
                    ui.label("Your own sessions appear here once you have played.");
                }
            });
        note(ui, text::printable(&format!("They are kept in {}", folders::sessions().display())));
        if choice(ui, "Back") {
            director.back();
        }
    });
    Ok(())
}
