//! The card of the odds: how many fires to run, what they do with the level's fuel breaks and without
//! them, and which of the two the map shows.

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Grid, ProgressBar, Ui};

use super::map::{OddsLayer, SAVED, WORSE};
use super::menu_bar::{OpenForm, form_card};
use crate::editor::{Comparison, Editor, Forecast, metres_of};
use crate::odds::{DISCLAIMER, Odds, Tally};
use crate::ui::context::Egui;
use crate::ui::widgets::fields::{number, rows};
use crate::ui::widgets::*;
use crate::view::maps::chance_color;

const NO_BREAK: &str =
    "To see whether a fuel break helps, choose Break at the left, and drag one across the map.";

/// What the breaks do, in a sentence.
fn verdict(with: &Odds, without: &Odds) -> String {
    let (what, [now, before]) = match with.houses.is_empty() {
        true => ("hectares burn", [with, without].map(Odds::mean_hectares)),
        false => ("houses are reached", [with, without].map(Odds::mean_houses)),
    };
    match ((1.0 - now / before) * 100.0).round() {
        _ if before == 0.0 => {
            "No fire reaches a house in this time, even with no break. Try more hours.".into()
        }
        percent @ 3.0.. => format!("The break helps: {percent}% fewer {what}."),
        _ => format!("The break makes little difference to how many {what}."),
    }
}

fn show_table(ui: &mut Ui, sides: &[&Odds], pointer: Option<DVec2>) {
    let percent = |odds: &Odds, tally: Tally| format!("{:.0}%", 100.0 * odds.chance(tally));
    let time = |tally: Tally| tally.mean_second().map_or("never".into(), hours_and_minutes);
    let here = |odds: &Odds| pointer.map(|at| odds.at(at));
    let lines: [(&str, &dyn Fn(&Odds) -> String); 6] = [
        ("Hectares burnt", &|odds| format!("{:.0}", odds.mean_hectares())),
        ("Houses reached", &|odds| format!("{:.1}", odds.mean_houses())),
        ("Chance of any", &|odds| percent(odds, odds.first_house)),
        ("First reached in", &|odds| time(odds.first_house)),
        ("Chance at pointer", &|odds| here(odds).map_or("-".into(), |tally| percent(odds, tally))),
        ("Fire there in", &|odds| here(odds).map_or("-".into(), time)),
    ];
    Grid::new("odds").spacing([6.0, 1.0]).min_col_width(56.0).show(ui, |ui| {
        let heads = ["On average", "With", "Without"];
        heads.into_iter().take(if sides.len() > 1 { 3 } else { 1 }).for_each(|head| note(ui, head));
        for (name, figure) in lines {
            ui.end_row();
            note(ui, name);
            sides.iter().for_each(|odds| text(ui, figure(odds), 11.5, TEXT));
        }
    });
}

fn show_keys(ui: &mut Ui, keys: impl IntoIterator<Item = (Color32, String)>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (color, name) in keys {
            let (_, area) = ui.allocate_space(egui::Vec2::splat(11.0));
            ui.painter().rect_filled(area, 2, color);
            note(ui, name);
        }
    });
}

fn show_result(
    ui: &mut Ui,
    Comparison { with_breaks, without }: &Comparison,
    layer: &mut OddsLayer,
    pointer: Option<DVec2>,
    is_finished: bool,
) {
    let sides: Vec<&Odds> = [Some(with_breaks), without.as_ref()]
        .into_iter()
        .flatten()
        .map(|side| &side.odds)
        .collect();
    let words = sides.get(1).map_or(NO_BREAK.into(), |without| verdict(sides[0], without));
    text(
        ui,
        if is_finished || without.is_none() { words } else { format!("So far: {words}") },
        12.5,
        WATER,
    );
    show_table(ui, &sides, pointer);
    note(ui, "A house is reached when fire is within 30 m. The lines show when it arrives.");
    if without.is_some() {
        radio_row(
            ui,
            layer,
            &[
                (OddsLayer::WithBreaks, "With"),
                (OddsLayer::Without, "Without"),
                (OddsLayer::Change, "Change"),
            ],
        );
    }
    match *layer == OddsLayer::Change && without.is_some() {
        true => show_keys(ui, [(SAVED, "Less likely".into()), (WORSE, "More likely".into())]),
        false => show_keys(
            ui,
            [5u8, 25, 50, 75, 100].map(|percent| {
                (rgb(chance_color(f32::from(percent) / 100.0)), format!("{percent}%"))
            }),
        ),
    }
}

pub(super) fn show(
    egui: Res<Egui>,
    editor: Res<Editor>,
    open: Res<OpenForm>,
    mut forecast: ResMut<Forecast>,
    mut layer: ResMut<OddsLayer>,
) {
    let comparison = forecast.comparison();
    let is_card_free = open.0.is_none() && editor.selection.is_empty();
    let Some(question) = forecast.question.as_mut().filter(|_| is_card_free) else { return };
    let pointer =
        editor.pointer.and_then(|screen| editor.camera.ground_at(editor.document.store(), screen));
    form_card(&egui, "Odds of burning", |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        rows(ui, "question", |ui| {
            number(ui, "Fires", &mut question.fires, "", 1.0);
            number(ui, "Each burns for", &mut question.hours, " h", 1.0);
        });
        let tip = "Otherwise each starts near the level's own fire. The wind varies either way.";
        ui.checkbox(&mut question.starts_anywhere, "Start them anywhere").on_hover_text(tip);
        let (done, fires) = (
            comparison.as_ref().map_or(0, |it| it.with_breaks.odds.fires),
            question.fires.0 as u32,
        );
        if done < fires {
            ui.add(
                ProgressBar::new(done as f32 / fires as f32)
                    .text(format!("{done} of {fires} fires")),
            );
        }
        comparison.inspect(|comparison| {
            show_result(ui, comparison, &mut layer, pointer.map(metres_of), done >= fires)
        });
        text(ui, DISCLAIMER, 11.5, EMBER);
    });
}
