//! The foot of the editor's screen, with the tool's hint, the level's warnings and the forecast's
//! verdict. It also asks what to do when another program has changed the file.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Button, RichText, Ui};

use super::map::pointer_words;
use super::menu_bar::revert;
use super::toolbox::hint;
use crate::editor::{Conflict, Editor, Ending, Forecast, Outlook, Warnings, metres_of};
use crate::frame::HouseCount;
use crate::odds::DISCLAIMER;
use crate::play::ButtonNames;
use crate::ui::context::Egui;
use crate::ui::objectives::words_for;
use crate::ui::widgets::*;

const MAX_WARNINGS: usize = 4;
const FLYING: &str = "{forward} {left} {back} {right} fly, Q and E sink and rise, the wheel zooms, the right button or the arrows look round.";
const ON_MAP: &str = "The wheel zooms, the right button slides the map, and M leaves it.";

pub(super) fn show(
    egui: Res<Egui>,
    names: ButtonNames,
    mut editor: ResMut<Editor>,
    warnings: Res<Warnings>,
    forecast: Res<Forecast>,
) {
    Card::hud("editor hints", Align2::CENTER_BOTTOM, [0.0, 4.0]).show(&egui, |ui| {
        ui.label(hint(editor.tool));
        let pointer = pointer_words(&editor).unwrap_or_default();
        match editor.camera.map {
            Some(_) => note(ui, format!("{ON_MAP}   {pointer}")),
            None => note(ui, names.fill(FLYING)),
        }
    });
    if warnings.all.is_empty() && !forecast.is_wanted {
        return;
    }
    // Only a warning with a place takes clicks, which would otherwise be meant for the ground.
    let card = match warnings.all.iter().any(|warning| warning.at.is_some()) {
        true => Card::menu("editor warnings", Align2::CENTER_BOTTOM, [0.0, 58.0], 370.0).tight(),
        false => Card::hud("editor advice", Align2::CENTER_BOTTOM, [0.0, 58.0]).wide(370.0),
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
        forecast.outlook().inspect(|outlook| show_outlook(ui, &editor, outlook));
    });
}

fn show_forecast(ui: &mut Ui, editor: &Editor, forecast: &Forecast) {
    let Some(prediction) = forecast.prediction() else { return };
    let is_running = prediction.seconds < prediction.total_seconds.max(1);
    let verdict = match prediction.lost_at {
        Some((second, objective)) => {
            let cause = words_for(&prediction.frame, objective).forecast;
            let more = if is_running { " Still running..." } else { "" };
            format!("The player loses at {}, {cause}.{more}", clock_at(second))
        }
        None if is_running => "Still running...".into(),
        None if prediction.frame.objectives.is_empty() => String::new(),
        None if prediction.is_cut_short() => "It is undecided when the forecast ends.".into(),
        None => "That wins, so it may be too easy.".into(),
    };
    let HouseCount { standing, at_start, .. } = prediction.frame.houses;
    let houses =
        format!("{standing} of {at_start} houses stand at {}", clock_at(prediction.seconds));
    text(ui, format!("If nobody fights it, {houses}. {verdict}"), 12.5, WATER);
    let ground =
        editor.pointer.and_then(|screen| editor.camera.ground_at(editor.document.store(), screen));
    let words = match ground.map(|ground| prediction.arrival(ground)) {
        Some(Some(second)) => format!("It reaches the pointer at {}.", clock_at(second)),
        Some(None) => {
            format!("It has not reached the pointer by {}.", clock_at(prediction.seconds))
        }
        None => "The lines show when it arrives: orange first, violet last.".into(),
    };
    note(ui, words);
}

fn show_outlook(ui: &mut Ui, editor: &Editor, outlook: &Outlook) {
    let (elapsed, houses) = (hours_and_minutes(outlook.seconds), outlook.map.odds.houses.len());
    let hectares = outlook.map.odds.mean_hectares().round();
    let verdict = match (outlook.first_house_second(), outlook.ending) {
        (Some(second), _) => {
            format!("it reaches the first house after {}", hours_and_minutes(second))
        }
        (None, Some(Ending::Out)) => format!("it burns {hectares} ha, and is out within {elapsed}"),
        (None, Some(_)) if houses == 0 => format!("it burns {hectares} ha in {elapsed}"),
        (None, Some(_)) => format!("it has reached no house after {elapsed}, but is still burning"),
        (None, None) => format!("it has burnt {hectares} ha after {elapsed}. Still running.."),
    };
    let rain =
        outlook.rain_second.filter(|_| outlook.ending.is_some() && houses > 0).map(|second| {
            let reached = outlook.houses_reached_by(second);
            format!(
                " The rain comes after {}, when it has reached {reached} of {houses}.",
                hours_and_minutes(second)
            )
        });
    text(ui, format!("If nobody fights it, {verdict}.{}", rain.unwrap_or_default()), 12.5, WATER);
    let ground =
        editor.pointer.and_then(|screen| editor.camera.ground_at(editor.document.store(), screen));
    let words = match ground.map(|ground| outlook.map.odds.at(metres_of(ground)).mean_second()) {
        Some(Some(second)) => {
            format!("It reaches the pointer after {}.", hours_and_minutes(second))
        }
        Some(None) => format!("It has not reached the pointer after {elapsed}."),
        None => "These are the hours of a real fire.".into(),
    };
    note(ui, format!("{words} {DISCLAIMER}"));
}

pub(super) fn show_conflict(mut commands: Commands, egui: Res<Egui>, mut editor: ResMut<Editor>) {
    let Some(conflict) = editor.file.conflict.clone() else { return };
    Card::dialog(&egui, "The file has changed", 380.0, |ui| {
        if let Conflict::Broken(error) = conflict {
            ui.label("Another program saved it with a mistake. Mend that there, or go on with what is here.");
            text(ui, error.to_string(), 12.5, DANGER);
        } else {
            ui.label("Another program saved it, and there are changes here that are not saved.");
            if wide_button(ui, "Read the file, and drop my changes") {
                commands.queue(revert);
            }
        }
        if wide_button(ui, "Keep what is here; saving replaces the file") {
            editor.file.keep_edits();
        }
    });
}
