//! The form for the editor's selection: buttons that act on all of it, and the properties of a
//! single item.

use std::collections::BTreeSet;

use bevy::prelude::*;
use bevy_egui::egui::{ComboBox, Ui};
use strum::VariantArray;

use super::menu_bar::{OpenForm, form_card};
use super::toolbox::LAYOUTS;
use crate::editor::{Change, Editor, EditorTool, Item, Motion, Target};
use crate::files::printable;
use crate::files::toml_file::Within;
use crate::sim::Outbreak;
use crate::ui::context::Egui;
use crate::ui::widgets::fields::{edit_optional, maybe, number, one_of, optional, rows};
use crate::ui::widgets::note;
use crate::world::{Blueprint, Collider, Cover, Layout, MaterialName, Placement, Stroke};

pub(super) fn show(
    egui: Res<Egui>,
    mut editor: ResMut<Editor>,
    mut open: ResMut<OpenForm>,
    mut known: Local<BTreeSet<Target>>,
) {
    if *known != editor.selection {
        known.clone_from(&editor.selection);
        open.0.take_if(|_| !known.is_empty());
    }
    // It must not open under the pointer, in the middle of a drag.
    let is_selecting = editor.tool == EditorTool::Select && !editor.is_dragging();
    if !is_selecting || open.0.is_some() || editor.selection.is_empty() {
        return;
    }
    form_card(&egui, "Selection", |ui| {
        actions(ui, &mut editor);
        ui.separator();
        // The copy is made after the actions, or it would be written back over what they did.
        let only = editor.selected().next().filter(|_| editor.selection.len() == 1);
        let Some((id, mut item)) = only.map(|(id, item)| (id, item.clone())) else {
            return several(ui, &mut editor);
        };
        match &mut item {
            Item::Place(placement) => thing(ui, placement, editor.document.store().blueprint()),
            Item::Fire(outbreak) => fire(ui, outbreak),
            Item::Stroke(_, line) => stroke(ui, line),
            Item::Village(layout) => village(ui, layout),
            Item::Wind(_) => {}
        }
        let is_village = matches!(item, Item::Village(_));
        match is_village && ui.button("Break it into pieces to edit").clicked() {
            true => editor.break_up(Some(id)),
            false => _ = editor.change(Change::item(id, Some(item))),
        }
    });
}

fn actions(ui: &mut Ui, editor: &mut Editor) {
    ui.horizontal_wrapped(|ui| {
        if ui.button("Duplicate").on_hover_text("Ctrl+D").clicked() {
            editor.duplicate();
        }
        if ui.button("Delete").on_hover_text("Delete").clicked() {
            editor.delete();
        }
        for (name, tip, degrees, factor) in [
            ("Turn left", "Shift+R", -15.0, 1.0),
            ("Turn right", "R", 15.0, 1.0),
            ("Smaller", "To four fifths", 0.0, 0.8),
            ("Larger", "By a quarter", 0.0, 1.25),
        ] {
            if ui.button(name).on_hover_text(tip).clicked() {
                editor.nudge(Motion { degrees, factor, ..Motion::NONE });
            }
        }
    });
}

/// The form for a selection that is not one item: a count, or the player's start.
fn several(ui: &mut Ui, editor: &mut Editor) {
    if !editor.selection.iter().eq([&Target::Start]) {
        return note(ui, format!("{} things", editor.selection.len()));
    }
    let mut settings = editor.document.settings().clone();
    ui.label("The player's start");
    rows(ui, "start", |ui| {
        number(ui, "East", &mut settings.player.start.x, " m", 0.25);
        number(ui, "South", &mut settings.player.start.z, " m", 0.25);
        number(ui, "Facing", &mut settings.player.start.facing, "°", 1.0);
    });
    editor.change(Change::settings(settings));
}

fn thing(ui: &mut Ui, placement: &mut Placement, blueprint: &Blueprint) {
    let catalogue = &blueprint.catalogue;
    let name = placement.model.as_ref().or(placement.kind.as_ref());
    ui.label(printable(name.map_or("", String::as_str)));
    // The defaults are what the same thing has with none of its properties set.
    let (kind, model, scale) = (placement.kind.clone(), placement.model.clone(), placement.scale);
    let plain = Placement { kind, model, scale, x: placement.x, z: placement.z, ..default() };
    let Ok(kind) = catalogue.kind_of(&plain) else { return };
    let Ok(placed) = catalogue.place(&plain, &blueprint.models) else { return };
    let (thing, traits) = (placed.thing, placed.thing.traits);
    rows(ui, "thing", |ui| {
        number(ui, "East", &mut placement.x, " m", 0.25);
        number(ui, "South", &mut placement.z, " m", 0.25);
        optional(ui, "Facing", &mut placement.facing, 0.0, "°", 1.0);
        let step = (placement.factor() / 100.0).min(0.5);
        optional(ui, "Scale", &mut placement.scale, 1.0, "", step);
        if thing.kind.is_actor() {
            return;
        }
        optional(ui, "Above ground", &mut placement.lift, 0.0, " m", 0.05);
        if thing.kind.is_house() {
            optional(ui, "Style number", &mut placement.variant, thing.variant, "", 1.0);
        }
        let materials =
            [&MaterialName::BURNING[..], &[MaterialName::Bare, MaterialName::None]].concat();
        let usual = kind.material.unwrap_or(MaterialName::None);
        edit_optional(&mut placement.material, usual, |it| one_of(ui, "Burns as", it, &materials));
        edit_optional(&mut placement.collider, traits.collider, |shown| {
            one_of(ui, "Solid shape", shown, Collider::VARIANTS)
        });
        let groups = catalogue.group_names();
        edit_optional(&mut placement.group, groups[usize::from(traits.group)].clone(), |shown| {
            ui.label("Collides as");
            ComboBox::from_id_salt("group").selected_text(&*shown).show_ui(ui, |ui| {
                groups.iter().for_each(|name| _ = ui.selectable_value(shown, name.clone(), name));
            });
        });
    });
    let flags = [
        (&mut placement.counts, traits.counts, "Counts as a house"),
        (&mut placement.light, traits.gives_light, "Gives light"),
        (&mut placement.water, traits.gives_water, "Gives water"),
        (&mut placement.occludes, traits.occludes, "Hides what is behind it"),
        (&mut placement.levels, traits.levels_ground, "Levels the ground"),
    ];
    for (flag, usual, name) in flags.into_iter().filter(|_| !thing.kind.is_actor()) {
        edit_optional(flag, usual, |shown| _ = ui.checkbox(shown, name));
    }
}

fn fire(ui: &mut Ui, fire: &mut Outbreak) {
    ui.label("A fire");
    rows(ui, "fire", |ui| {
        number(ui, "Starts after", &mut fire.at, " s", 1.0);
        number(ui, "Scatter", &mut fire.scatter, " m", 1.0);
    });
    maybe(
        ui,
        "Sooner, if the rest are contained",
        &mut fire.after_contained,
        || Within(3.0),
        |ui, seconds| number(ui, "Contained for", seconds, " s", 1.0),
    );
    note(ui, "With a scatter, it starts up to that far east or west of here, by the land's seed.");
}

fn stroke(ui: &mut Ui, stroke: &mut Stroke) {
    rows(ui, "stroke", |ui| {
        number(ui, "Width", &mut stroke.width, " m", 0.25);
        stroke.raise.iter_mut().for_each(|raise| number(ui, "Raises by", raise, " m", 0.1));
        stroke.level.iter_mut().for_each(|level| number(ui, "Height", level, " m", 0.1));
        let covers = &Cover::VARIANTS[..Cover::Yard as usize];
        stroke.cover.iter_mut().for_each(|cover| one_of(ui, "Cover", cover, covers));
    });
}

fn village(ui: &mut Ui, village: &mut Layout) {
    rows(ui, "village", |ui| one_of(ui, "Layout", &mut village.layout, &LAYOUTS.map(|it| it.0)));
    note(ui, "It is laid out anew wherever it is moved.");
}
