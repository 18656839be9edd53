//! Three small forms: the units that can be ordered from the air, what other seeds change, and packing the level.

use bevy::prelude::*;
use bevy_egui::egui::{Button, DragValue, Ui};

use crate::editor::{Change, Editor, Packing};
use crate::files::toml_file::Within;
use crate::frame::Unit;
use crate::sim::Variation;
use crate::ui::widgets::fields::{maybe, number, rows};
use crate::ui::widgets::{EMBER, SAFE, note, text};

pub(super) fn units(ui: &mut Ui, editor: &mut Editor) {
    let mut settings = editor.document.settings().clone();
    note(ui, "How many orders of each kind the player can give from the air.");
    rows(ui, "units", |ui| {
        let fleet = &mut settings.orders.units;
        Unit::ALL
            .into_iter()
            .for_each(|unit| number(ui, unit.spec().name, fleet.count_mut(unit), "", 1.0));
        number(ui, "Drop-ins", &mut fleet.drop_in, "", 1.0);
    });
    editor.change(Change::settings(settings));
}

pub(super) fn seeds(ui: &mut Ui, editor: &mut Editor) {
    let mut settings = editor.document.settings().clone();
    let ground_seed = Within::nearest(settings.seed as f64);
    let usual = || Variation {
        ground_seed,
        wind_degrees: Within(10.0),
        wind_percent: Within(10.0),
        fire_metres: Within(5.0),
    };
    maybe(ui, "Other seeds keep the ground", &mut settings.vary, usual, |ui, vary| {
        number(ui, "Wind turns by", &mut vary.wind_degrees, "°", 1.0);
        number(ui, "Its speed, by", &mut vary.wind_percent, "%", 1.0);
        number(ui, "Fires move by", &mut vary.fire_metres, " m", 1.0);
    });
    ui.separator();
    note(
        ui,
        "The seed of the day takes turns through these. List ones on which the level can be won.",
    );
    let seeds = &mut settings.daily_seeds;
    ui.horizontal_wrapped(|ui| {
        seeds.iter_mut().for_each(|seed| _ = ui.add(DragValue::new(seed).speed(0.05)))
    });
    ui.horizontal(|ui| {
        if ui.button("Add a seed").clicked() {
            seeds.push(seeds.iter().max().map_or(2, |most| most.saturating_add(1)));
        }
        if ui.add_enabled(!seeds.is_empty(), Button::new("Remove the last")).clicked() {
            seeds.pop();
        }
    });
    editor.change(Change::settings(settings));
}

pub(super) fn share(ui: &mut Ui, commands: &mut Commands, editor: &Editor, is_packing: bool) {
    note(
        ui,
        "Packing puts the level, its models and its land in one file. Whoever opens that finds it among their missions, earns its medals, and can race your ghost.",
    );
    let has_mission = editor.document.settings().objectives.mission.is_some();
    let steps = [
        (
            has_mission,
            "It has a briefing and medals.",
            "Give it a briefing and medals, under Level and goal.",
        ),
        (
            editor.proof.is_some(),
            "You have won it. If you change more than its text, win it again.",
            "Press Play, and win it. That run is its proof.",
        ),
    ];
    for (is_done, done, to_do) in steps {
        text(ui, if is_done { done } else { to_do }, 13.0, if is_done { SAFE } else { EMBER });
    }
    let button = Button::new(if is_packing { "Packing…" } else { "Pack it" });
    if ui.add_enabled(!is_packing && steps.iter().all(|step| step.0), button).clicked() {
        Packing::start(editor).into_iter().for_each(|packing| commands.insert_resource(packing));
    }
}
