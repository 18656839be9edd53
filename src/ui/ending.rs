//! The end of a mission.

use bevy::prelude::{ResMut, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{Align2, RichText};

use super::style::{Card, WATER, choice, heading, note};
use crate::play::{Deed, Director, Mode, Settings};
use crate::sim::Outcome;

pub(super) fn show(
    mut contexts: EguiContexts,
    mut director: ResMut<Director>,
    mut settings: ResMut<Settings>,
) -> Result {
    let Mode::Playing(playing) = &director.mode else { return Ok(()) };
    let Some(outcome) = playing.ending().filter(|_| playing.script.is_none()) else {
        return Ok(());
    };
    let (gauges, header) = (playing.live.frame().gauges, playing.live.recording.header.clone());
    if outcome == Outcome::Won && playing.is_own_work && header.name == "village" {
        settings.best_score = settings.best_score.max(gauges.score as u64);
    }
    let (title, advice) = match outcome {
        Outcome::Won | Outcome::Playing => ("The rain has come", "The village stands."),
        Outcome::HousesLost => (
            "Too many houses have burnt",
            "While the wind is light, torch the grass along the far side of the road. The front will find nothing left to burn.",
        ),
        Outcome::VillagerLost => (
            "A villager has died",
            "They run for the square, but fire can close a lane. Keep a way open with water.",
        ),
        Outcome::PlayerLost => (
            "The heat was too much",
            "Stay on roads or on burnt ground, and keep out of the wind's path.",
        ),
    };
    Card::menu("ending", Align2::CENTER_CENTER, [0.0; 2], 330.0).show(contexts.ctx_mut()?, |ui| {
        heading(ui, title);
        ui.label(advice);
        ui.label(RichText::new(format!("Score {}", gauges.score)).size(20.0));
        let hectares = gauges.cells_burnt as f32 / 10_000.0;
        note(
            ui,
            format!(
                "{} of {} houses stand, and {hectares:.1} hectares burnt. Your best is {}.",
                gauges.houses, gauges.houses_at_start, settings.best_score
            ),
        );
        note(
            ui,
            "Each house is 100 points. A win adds more for health, and for land left unburnt.",
        );
        if outcome == Outcome::Won {
            if choice(ui, "Another village")
                && let Ok(mut start) = header.start()
            {
                start.scenario.seed = start.scenario.seed.wrapping_add(1);
                director.begin(&start, None);
            }
        } else {
            ui.label(
                RichText::new(format!(
                    "Hold {} to rewind, as far as you like",
                    settings.key(Deed::Rewind)
                ))
                .size(17.0)
                .color(WATER),
            );
        }
        if choice(ui, "Watch the replay") {
            director.watch_this();
        }
        if choice(ui, "Back to the title") {
            director.quit_to_title();
        }
    });
    Ok(())
}
