//! The foot of the screen, with its hints, warnings and forecast, and the question about a changed file.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Button, RichText, Ui};

use super::menu_bar::revert;
use super::toolbox::TOOLS;
use crate::editor::{Conflict, Editor, Forecast, Loss, Warnings};
use crate::frame::TICKS_PER_SECOND;
use crate::play::ButtonNames;
use crate::ui::context::Egui;
use crate::ui::widgets::*;

const MAX_WARNINGS: usize = 4;
const FLYING: &str = "{forward} {left} {back} {right} fly, Q and E sink and rise, the wheel zooms, the right button or the arrows look round.";

pub(super) fn seconds(seconds: u16) -> String {
    clock(u64::from(seconds) * TICKS_PER_SECOND)
}

pub(super) fn show(
    egui: Res<Egui>,
    names: ButtonNames,
    mut editor: ResMut<Editor>,
    warnings: Res<Warnings>,
    forecast: Res<Forecast>,
) {
    Card::label("editor hints", Align2::CENTER_BOTTOM, [0.0, 4.0]).show(&egui, |ui| {
        TOOLS.iter().filter(|row| row.tool == editor.tool).for_each(|row| _ = ui.label(row.hint));
        note(ui, names.fill(FLYING));
    });
    if warnings.all.is_empty() && !forecast.is_wanted {
        return;
    }
    // Only a warning with a place takes clicks, which would otherwise be meant for the ground.
    let card = match warnings.all.iter().any(|warning| warning.at.is_some()) {
        true => Card::menu("editor warnings", Align2::CENTER_BOTTOM, [0.0, 58.0], 370.0).tight(),
        false => Card::label("editor advice", Align2::CENTER_BOTTOM, [0.0, 58.0]).wide(370.0),
    };
    card.show(&egui, |ui| {
        for warning in warnings.all.iter().take(MAX_WARNINGS) {
            let Some(at) = warning.at else {
                text(ui, &warning.text, 12.5, EMBER);
                continue;
            };
            let words =
                RichText::new(format!("{}. Show me", warning.text)).size(12.5).color(DANGER);
            if ui.add(Button::new(words).wrap()).clicked() {
                editor.look_at(at);
            }
        }
        if warnings.all.len() > MAX_WARNINGS {
            note(ui, format!("and {} more", warnings.all.len() - MAX_WARNINGS));
        }
        show_forecast(ui, &editor, &forecast);
    });
}

fn show_forecast(ui: &mut Ui, editor: &Editor, forecast: &Forecast) {
    let Some(outlook) = forecast.outlook() else { return };
    let (status, time) = (outlook.status, seconds(outlook.seconds));
    let verdict = match outlook.lost_at {
        Some((second, Loss::Houses)) => {
            format!("It is lost at {}, with too few left.", seconds(second))
        }
        Some((second, Loss::Villager)) => {
            format!("It is lost at {}, when a villager dies.", seconds(second))
        }
        None if outlook.seconds < outlook.total_seconds.max(1) => "Still running...".into(),
        None if editor.document.settings().objectives.goal.is_some() => {
            "That wins, so it may be too easy.".into()
        }
        None => String::new(),
    };
    let houses =
        format!("{} of {} houses stand at {time}", status.houses.standing, status.houses.at_start);
    text(ui, format!("If nobody fights it, {houses}. {verdict}"), 12.5, WATER);
    let ground =
        editor.pointer.and_then(|screen| editor.view.ground_at(editor.document.store(), screen));
    let arrival = ground.map(|ground| outlook.arrival(ground));
    note(
        ui,
        match arrival {
            Some(Some(second)) => format!("It reaches the pointer at {}.", seconds(second)),
            Some(None) => "It does not reach the pointer.".into(),
            None => "The lines show when it arrives: orange first, violet last.".into(),
        },
    );
}

pub(super) fn show_conflict(mut commands: Commands, egui: Res<Egui>, mut editor: ResMut<Editor>) {
    let Some(conflict) = editor.file.conflict.clone() else { return };
    Card::dialog(&egui, "The file has changed", 380.0, |ui| {
        if let Conflict::Broken(error) = conflict {
            ui.label("Another program saved it with a mistake. Mend that there, or go on with what is here.");
            text(ui, error.to_string(), 12.5, DANGER);
        } else {
            ui.label("Another program saved it, and there are changes here that are not saved.");
            if choice(ui, "Read the file, and drop my changes") {
                commands.queue(revert);
            }
        }
        if choice(ui, "Keep what is here; saving replaces the file") {
            editor.file.overrule();
        }
    });
}
