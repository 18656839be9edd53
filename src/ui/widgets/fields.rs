//! The rows that the editor's forms are made of. None changes a value that it only shows.

use std::fmt::Debug;

use bevy_egui::egui::{self, Align2, ComboBox, Context, DragValue, Grid, Ui};

use super::menu_bar::BELOW_BAR;
use crate::files::text;
use crate::files::toml_file::Within;
use crate::ui::widgets::*;

/// The card on the right.
pub(super) fn form(egui: &Context, title: &str, contents: impl FnOnce(&mut Ui)) {
    let room = egui.content_rect().height() - BELOW_BAR - 130.0;
    Card::menu(&format!("form {title}"), Align2::RIGHT_TOP, [4.0, BELOW_BAR], 224.0).tight().show(
        egui,
        |ui| {
            text(ui, title, 15.0, EMBER);
            ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
            egui::ScrollArea::vertical().max_height(room).show(ui, contents);
        },
    );
}

pub(super) fn rows(
    ui: &mut Ui,
    name: impl std::hash::Hash + Debug,
    contents: impl FnOnce(&mut Ui),
) {
    Grid::new(name).min_col_width(84.0).show(ui, contents);
}

/// `step` is what a point of dragging adds.
pub(super) fn drag<const MIN: i64, const MAX: i64>(
    ui: &mut Ui,
    value: &mut Within<MIN, MAX>,
    unit: &str,
    step: f64,
) {
    let (mut shown, decimals) = (value.0, if step < 1.0 { 3 } else { 0 });
    let field = DragValue::new(&mut shown)
        .speed(step)
        .suffix(unit)
        .max_decimals(decimals)
        .update_while_editing(false);
    if ui.add(field.custom_parser(|words| text::number(words, f64::MIN, f64::MAX).ok())).changed() {
        *value = Within::nearest(shown);
    }
}

pub(super) fn number<const MIN: i64, const MAX: i64>(
    ui: &mut Ui,
    name: &str,
    value: &mut Within<MIN, MAX>,
    unit: &str,
    step: f64,
) {
    ui.label(name);
    drag(ui, value, unit, step);
    ui.end_row();
}

/// A key that stays out of the file until it is changed from `usual`.
pub(super) fn optional<const MIN: i64, const MAX: i64>(
    ui: &mut Ui,
    name: &str,
    (value, usual): (&mut Option<Within<MIN, MAX>>, f64),
    (unit, step): (&str, f64),
) {
    edit_optional(value, Within(usual), |shown| number(ui, name, shown, unit, step));
}

pub(super) fn edit_optional<T: Clone + PartialEq>(
    value: &mut Option<T>,
    usual: T,
    edit: impl FnOnce(&mut T),
) {
    let before = value.clone().unwrap_or_else(|| usual.clone());
    let mut shown = before.clone();
    edit(&mut shown);
    if shown != before {
        *value = Some(shown).filter(|shown| *shown != usual);
    }
}

/// One of a few, each named as in the file.
pub(super) fn one_of<T: Copy + PartialEq + Debug>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    all: &[T],
) {
    let word = |one: &T| format!("{one:?}").to_lowercase();
    ui.label(name);
    ComboBox::from_id_salt(name).selected_text(word(value)).show_ui(ui, |ui| {
        all.iter().for_each(|one| _ = ui.selectable_value(value, *one, word(one)));
    });
    ui.end_row();
}
