//! The pause menu, which Esc opens in a session, a replay or the editor.

use bevy::ecs::system::command::run_system_cached;
use bevy::prelude::*;

use super::menu::{MenuEntries, add_screen, button, leave, quit_button};
use crate::editor::Editor;
use crate::play::playing::{stop_recording, take_over, watch_replay};
use crate::play::{Mode, Panel, Playing, Screen, go_back, launcher};
use crate::ui::context::Egui;
use crate::ui::widgets::{Card, wide_button};

pub(super) fn plugin(app: &mut App) {
    add_screen(app, Screen::Paused, None, show);
}

fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    entries: Res<MenuEntries>,
    playing: Option<Res<Playing>>,
    editor: Option<Res<Editor>>,
    mode: Res<State<Mode>>,
) {
    let commands = &mut commands;
    Card::dialog(&egui, "Paused", 240.0, |ui| {
        button(ui, commands, "Resume", go_back);
        if let Some(playing) = playing {
            if playing.scenario().objectives.mission.is_some() {
                button(ui, commands, "Briefing", launcher::show_briefing);
                button(ui, commands, "Start again", launcher::restart(0));
            }
            button(ui, commands, "End and watch the replay", watch_replay);
            let stop = run_system_cached(stop_recording);
            match playing.live.recorder {
                Some(_) => button(ui, commands, "Stop recording", stop),
                None => button(ui, commands, "Record, from the start", take_over),
            }
        }
        if *mode != Mode::Editing && wide_button(ui, "Plugin panel") {
            commands.set_state(Panel::Open);
            commands.queue(go_back);
        }
        entries.show(ui, commands);
        leave(ui, commands, editor.is_some());
        quit_button(ui, commands);
    });
}
