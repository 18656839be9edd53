//! Shows whichever form of the whole level is open. Those for its settings and goal, its winds and its
//! materials are here.

use bevy::prelude::*;
use bevy_egui::egui::{DragValue, Grid, TextEdit, Ui};

use super::menu_bar::{Form, OpenForm, form_card};
use super::{lesson_form, mission_forms, objective_form};
use crate::editor::{Change, Editor, Item, Packing, default_goal};
use crate::files::toml_file::Within;
use crate::fire::Materials;
use crate::sim::{MaterialChanges, Mission, Moisture, Scenario, WindAt};
use crate::ui::context::Egui;
use crate::ui::objectives::goal_form;
use crate::ui::widgets::fields::{drag, number, one_of, optional, rows};
use crate::ui::widgets::{compass, note};
use crate::world::{MaterialName, SpreadModels};

pub(super) fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    packing: Option<Res<Packing>>,
    mut editor: ResMut<Editor>,
    open: Res<OpenForm>,
    mut material: Local<Option<MaterialName>>,
) {
    let Some(form) = open.0 else { return };
    form_card(&egui, &form.to_string(), |ui| match form {
        Form::Level => level(ui, &mut editor),
        Form::Objectives => objective_form::show(ui, &mut editor),
        Form::Units => mission_forms::units(ui, &mut editor),
        Form::Lessons => lesson_form::show(ui, &mut editor),
        Form::Seeds => mission_forms::seeds(ui, &mut editor),
        Form::Share => mission_forms::share(ui, &mut commands, &editor, packing.is_some()),
        Form::Wind => winds(ui, &mut editor),
        Form::Materials => materials(ui, &mut editor, material.get_or_insert(MaterialName::Grass)),
    });
}

fn general(ui: &mut Ui, settings: &mut Scenario) {
    ui.label("Name");
    ui.add(TextEdit::singleline(&mut settings.name).desired_width(110.0));
    ui.end_row();
    ui.label("Land's seed");
    let mut seed = settings.ground_seed();
    let field = DragValue::new(&mut seed).range(0..=u32::MAX).clamp_existing_to_range(false);
    if ui.add(field.speed(0.05)).changed() {
        settings.seed = seed;
        settings.vary.iter_mut().for_each(|vary| vary.ground_seed = Within::nearest(seed as f64));
    }
    ui.end_row();
    let Scenario { weather, wildfire, player, people, world, .. } = settings;
    number(ui, "Hour", &mut weather.hour, "", 0.05);
    number(ui, "Dryness", &mut weather.dryness, "%", 1.0);
    if world.landscape.is_some() {
        number(ui, "Fire's speed", &mut wildfire.fire_speed, "×", 1.0);
        let [dead, herbaceous, woody] = Moisture::percents_at(weather.dryness.0 as u8);
        optional(ui, "Dead fuel", &mut weather.moisture.dead, dead, "% water", 0.1);
        optional(ui, "Live grass", &mut weather.moisture.herbaceous, herbaceous, "% water", 1.0);
        optional(ui, "Live shrubs", &mut weather.moisture.woody, woody, "% water", 1.0);
        optional(ui, "Foliage", &mut weather.moisture.foliar, 100, "% water", 1.0);
        let SpreadModels { crown_fire, spotting, terrain_wind } = &mut world.spread;
        for (name, is_on) in
            [("Crown fire", crown_fire), ("Spotting", spotting), ("Terrain wind", terrain_wind)]
        {
            ui.checkbox(is_on, name);
            ui.end_row();
        }
    }
    number(ui, "Echoes at once", &mut player.echoes, "", 1.0);
    number(ui, "More villagers", &mut people.villagers, "", 1.0);
}

fn level(ui: &mut Ui, editor: &mut Editor) {
    let mut settings = editor.document.settings().clone();
    let blueprint = editor.document.store().blueprint();
    rows(ui, "level", |ui| general(ui, &mut settings));
    ui.checkbox(&mut editor.options.is_daylit, "Edit by daylight");
    ui.separator();
    let mut has_goal = settings.objectives.goal.is_some();
    if ui.checkbox(&mut has_goal, "A goal, and rain as its time limit").changed() {
        settings.objectives.goal = default_goal().filter(|_| has_goal);
    }
    if let Some(goal) = &mut settings.objectives.goal {
        let houses = blueprint.houses().count();
        goal_form(ui, goal, houses);
        briefing(ui, &mut settings.objectives.mission, houses);
    }
    if settings.world.landscape.is_none() {
        ui.separator();
        ui.checkbox(&mut settings.world.home_village, "Add the game's own large town");
    }
    match blueprint.has_home() && ui.button("Break it into pieces to edit").clicked() {
        true => editor.break_up(None),
        false => _ = editor.change(Change::settings(settings)),
    }
}

fn briefing(ui: &mut Ui, mission: &mut Option<Mission>, houses: usize) {
    let mut has_briefing = mission.is_some();
    if ui.checkbox(&mut has_briefing, "A briefing and medals").changed() {
        let (houses, hectares) = (Within::nearest(houses as f64), Within(1.0));
        *mission = has_briefing.then(|| Mission { houses, hectares, ..default() });
    }
    if let Some(mission) = mission {
        ui.add(TextEdit::singleline(&mut mission.title).hint_text("Title"));
        ui.add(TextEdit::multiline(&mut mission.briefing).hint_text("Briefing"));
        rows(ui, "medals", |ui| {
            number(ui, "Houses, at least", &mut mission.houses, "", 1.0);
            number(ui, "Burnt, at most", &mut mission.hectares, " ha", 0.05);
        });
    }
}

fn winds(ui: &mut Ui, editor: &mut Editor) {
    let (mut change, mut settings) = (Change::default(), editor.document.settings().clone());
    let mut last = None;
    Grid::new("winds").spacing([4.0, 4.0]).min_col_width(16.0).show(ui, |ui| {
        ui.spacing_mut().button_padding.x = 4.0;
        ["At", "Speed", "Toward"].into_iter().for_each(|name| note(ui, name));
        for (id, item) in editor.document.items() {
            let Item::Wind(mut wind) = *item else { continue };
            ui.end_row();
            drag(ui, &mut wind.at, " s", 1.0);
            drag(ui, &mut wind.speed, " m/s", 0.05);
            let initials = compass(wind.toward.0).split('-').map(|word| word[..1].to_uppercase());
            drag(ui, &mut wind.toward, &format!("° {}", String::from_iter(initials)), 1.0);
            let is_kept = !ui.button("×").on_hover_text("Delete").clicked();
            change.items.insert(*id, is_kept.then_some(Item::Wind(wind)));
            last = Some(wind);
        }
    });
    if ui.button("Add a change of wind").clicked() {
        let minute_later = |wind: WindAt| WindAt { at: Within::nearest(wind.at.0 + 60.0), ..wind };
        let next = last.map(minute_later).unwrap_or_default();
        change.items.insert(editor.document.new_id(), Some(Item::Wind(next)));
    }
    if settings.world.landscape.is_some() {
        note(ui, "Give the wind as a forecast does: at 10 m, in the open, and from true north.");
    }
    note(ui, "It moves evenly from each line to the next. Drag a number, or click it and type.");
    rows(ui, "gusts", |ui| number(ui, "Gusts", &mut settings.weather.gusts, "%", 1.0));
    editor.change(Change { settings: Some(Box::new(settings)), ..change });
}

fn materials(ui: &mut Ui, editor: &mut Editor, name: &mut MaterialName) {
    let mut settings = editor.document.settings().clone();
    rows(ui, "materials", |ui| {
        one_of(ui, "Material", name, &MaterialName::BURNING);
        let before = settings.wildfire.materials.get(name).copied().unwrap_or_default();
        let (usual, mut own) = (Materials::default()[name.id().unwrap_or_default()], before);
        let capacity = usual.heat_capacity_percent;
        optional(ui, "Heat capacity", &mut own.heat_capacity, capacity, "%", 1.0);
        optional(ui, "Flashpoint", &mut own.flashpoint, usual.flashpoint_kelvin, "°", 1.0);
        optional(ui, "Fuel", &mut own.fuel, usual.fuel, "", 10.0);
        optional(ui, "Burn rate", &mut own.burn_rate, usual.burn_rate, "", 1.0);
        optional(ui, "Moisture", &mut own.moisture, usual.moisture, "", 10.0);
        optional(ui, "Embers", &mut own.embers, usual.embers, "", 5.0);
        if ui.button("Reset").clicked() || (own != before && own == MaterialChanges::default()) {
            settings.wildfire.materials.remove(name);
        } else if own != before {
            settings.wildfire.materials.insert(*name, own);
        }
    });
    note(
        ui,
        "It catches at its flashpoint, in degrees above the air, once its moisture has dried. It then burns for longer with more fuel, and hotter at a higher rate. The forecast shows what a change does.",
    );
    editor.change(Change::settings(settings));
}
