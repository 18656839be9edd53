//! The Replays screen, which lists the saved sessions and opens one.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{IoTaskPool, Task};
use bevy_egui::egui::{Button, Rect, Ui, vec2};
use jiff::tz::TimeZone;

use super::menu::{add_screen, button};
use crate::files::{folders, printable};
use crate::platform::storage;
use crate::platform::window::FileTransfer;
use crate::play::launcher::Launch;
use crate::play::{Mode, Notices, Screen, go_back, loading};
use crate::session::{LaunchOptions, read_header};
use crate::ui::context::Egui;
use crate::ui::widgets::*;

const ROW_POINTS: f32 = 22.0;
/// Beside a row, for the buttons that a browser needs.
const TRANSFER_POINTS: f32 = 150.0;

struct Saved {
    when: jiff::Zoned,
    bytes: u64,
    path: PathBuf,
    subject: Subject,
}

/// What a session is of. Its header is read only once its row is in view, since there may be thousands.
enum Subject {
    Unread,
    Reading(Task<String>),
    Known(String),
}

/// Newest first.
#[derive(Resource)]
struct Sessions(Vec<Saved>);

async fn read_subject(path: PathBuf) -> String {
    let header = storage::with_session(&path, || read_header(&path)).await;
    header.map_or("damaged".into(), |header| format!("{}, seed {}", header.name, header.seed))
}

impl Saved {
    fn line(&mut self) -> String {
        let subject = match &mut self.subject {
            Subject::Unread => {
                Some(Subject::Reading(IoTaskPool::get().spawn(read_subject(self.path.clone()))))
            }
            Subject::Reading(task) => check_ready(task).map(Subject::Known),
            Subject::Known(_) => None,
        };
        subject.into_iter().for_each(|subject| self.subject = subject);
        let what = if let Subject::Known(words) = &self.subject { words } else { "" };
        format!("{}    {what}    {} kB", self.when.strftime("%Y-%m-%d %H:%M"), self.bytes / 1000)
    }

    /// Returns whether it has been deleted.
    fn transfer_buttons(&self, ui: &mut Ui, transfer: FileTransfer, notices: &mut Notices) -> bool {
        if ui.button("Download").clicked() {
            let name = self.path.file_name().unwrap_or_default().to_string_lossy();
            transfer.download(&self.path, &name);
        }
        let sure =
            |ui: &mut Ui| ui.add(Button::new("Yes, for good").fill(DANGER.gamma_multiply(0.5)));
        let is_asked = ui.menu_button("Delete", sure).inner.is_some_and(|yes| yes.clicked());
        let refuse = |cause| notices.warn(format!("It was not deleted: {cause}"));
        is_asked && storage::remove_file(&self.path).map_err(refuse).is_ok()
    }
}

pub(super) fn plugin(app: &mut App) {
    add_screen(app, Screen::Replays, Some("Replays"), show);
    app.add_systems(OnEnter(Screen::Replays), list_sessions);
}

fn list_sessions(mut commands: Commands) {
    let about = |(path, _): (PathBuf, bool)| {
        let entry = storage::entry(&path).ok()?;
        let is_session = path.extension()?.eq_ignore_ascii_case(folders::SESSION_EXTENSION);
        let when = entry.modified.to_zoned(TimeZone::system());
        is_session.then_some(Saved { when, bytes: entry.length, path, subject: Subject::Unread })
    };
    let mut all: Vec<_> = storage::list(&folders::sessions()).filter_map(about).collect();
    all.sort_by(|a, b| (&b.when, &b.path).cmp(&(&a.when, &a.path)));
    commands.insert_resource(Sessions(all));
}

fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    mut sessions: ResMut<Sessions>,
    mut notices: ResMut<Notices>,
) {
    let transfer = FileTransfer::AVAILABLE;
    let spare = transfer.map_or(0.0, |_| TRANSFER_POINTS);
    Card::dialog(&egui, "Replays", 460.0 + spare, |ui| {
        if wide_button(ui, "One way to save the village") {
            commands.insert_resource(Launch::new(Mode::Replay, LaunchOptions::demo("village")));
        }
        scroll(ui, 260.0, |ui| {
            sessions.0.retain_mut(|saved| {
                let size = vec2(ui.available_width() - spare, ROW_POINTS);
                let is_seen = ui.is_rect_visible(Rect::from_min_size(ui.cursor().min, size));
                let line = if is_seen { saved.line() } else { String::new() };
                let row = |ui: &mut Ui| {
                    if ui.add_sized(size, Button::new(line)).clicked() {
                        commands.queue(loading::open(saved.path.clone()));
                    }
                    transfer
                        .is_some_and(|transfer| saved.transfer_buttons(ui, transfer, &mut notices))
                };
                !ui.horizontal(row).inner
            });
            if sessions.0.is_empty() {
                ui.label("Your own sessions appear here once you have played.");
            }
        });
        if let Some(transfer) = transfer {
            note(
                ui,
                "They are kept in this browser, which may clear them. Download any that matter.",
            );
            if wide_button(ui, "Open a session") {
                transfer.pick();
            }
        } else {
            note(ui, printable(&format!("They are kept in {}", folders::sessions().display())));
        }
        button(ui, &mut commands, "Back", go_back);
    });
}
