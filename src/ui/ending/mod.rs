//! The end of a mission.

use bevy::prelude::*;

use super::context::{Egui, UiPass, UiSystems};
use super::widgets::*;
use crate::editor::Editor;
use crate::play::{ButtonNames, Mode, Playing, Settings, playing};
use crate::session::Script;
use crate::sim::Outcome;

const SCORING: &str = "Each house is 100 points. A win adds more for health and unburnt land.";

pub(super) fn plugin(app: &mut App) {
    let systems = (keep_best_score, show).chain().run_if(in_state(Mode::Playing));
    app.add_systems(UiPass, systems.in_set(UiSystems::Game));
}

fn keep_best_score(playing: Res<Playing>, mut settings: ResMut<Settings>) {
    let score = playing.live.frame().gauges.score as u64;
    let counts = playing.is_own_work && playing.live.recording.header.name == "village";
    if counts && playing.ending() == Some(Outcome::Won) && score > settings.best_score {
        settings.best_score = score;
    }
}

fn show(
    mut commands: Commands,
    (egui, names, playing, settings): (Res<Egui>, ButtonNames, Res<Playing>, Res<Settings>),
    editor: Option<Res<Editor>>,
) {
    let Some(outcome) = playing.ending().filter(|_| playing.script.is_none()) else { return };
    let (title, advice) = match outcome {
        Outcome::Won | Outcome::Playing => ("The rain has come", "The village stands."),
        Outcome::HousesLost => (
            "Too many houses have burnt",
            "While the wind is light, torch the grass along the far side of a road or a dug line. The front will find nothing left to burn.",
        ),
        Outcome::VillagerLost => (
            "A villager has died",
            "They run for safe ground, but fire can close a lane. Keep a way open with water.",
        ),
        Outcome::PlayerLost => (
            "The heat was too much",
            "Stay on roads or on burnt ground, and keep out of the wind's path.",
        ),
    };
    let gauges = playing.live.frame().gauges;
    let (hectares, best) = (gauges.cells_burnt as f32 / 10_000.0, settings.best_score);
    let houses = format!("{} of {} houses stand", gauges.houses, gauges.houses_at_start);
    Card::dialog(&egui, title, 330.0, |ui| {
        ui.label(advice);
        text(ui, format!("Score {}", gauges.score), 20.0, TEXT);
        note(ui, format!("{houses}, and {hectares:.1} hectares burnt. Your best is {best}."));
        note(ui, SCORING);
        if outcome != Outcome::Won {
            text(ui, names.fill("Hold {rewind} to rewind, as far as you like"), 17.0, WATER);
        } else if playing.live.recording.store.blueprint().has_home()
            && editor.is_none()
            && choice(ui, "Another village")
            && let Ok(mut start) = playing.live.recording.header.start()
        {
            start.scenario.seed = start.scenario.seed.wrapping_add(1);
            commands
                .queue(move |world: &mut World| playing::begin(world, &start, &Script::default()));
        }
        if choice(ui, "Watch the replay") {
            commands.queue(playing::watch_this);
        }
        leave(ui, &mut commands, editor.is_some());
    });
}
