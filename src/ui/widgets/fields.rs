//! The rows of the editor's forms: numbers with a range and a unit, optional values, and drop-down
//! lists. A value is written only when the user changes it, so showing a form never edits the
//! level.

use std::fmt::Debug;

use bevy_egui::egui::{ComboBox, DragValue, Grid, Ui};

use crate::files::text;
use crate::files::toml_file::Within;

/// A grid of two columns, for the rows below.
pub fn rows(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    Grid::new(name).min_col_width(84.0).show(ui, contents);
}

/// A number that can be dragged or typed. `step` is what one point of dragging adds.
pub fn drag<const MIN: i64, const MAX: i64>(
    ui: &mut Ui,
    value: &mut Within<MIN, MAX>,
    unit: &str,
    step: f64,
) {
    let (mut shown, decimals) = (value.0, if step < 1.0 { 3 } else { 0 });
    let field = DragValue::new(&mut shown).speed(step).suffix(unit).max_decimals(decimals);
    let parse = |typed: &str| text::number(typed, f64::MIN, f64::MAX).ok();
    if ui.add(field.update_while_editing(false).custom_parser(parse)).changed() {
        *value = Within::nearest(shown);
    }
}

pub fn number<const MIN: i64, const MAX: i64>(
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

/// A number whose key stays out of the file until it is changed from `usual`.
pub fn optional<const MIN: i64, const MAX: i64>(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<Within<MIN, MAX>>,
    usual: impl Into<f64>,
    unit: &str,
    step: f64,
) {
    edit_optional(value, Within(usual.into()), |shown| number(ui, name, shown, unit, step));
}

/// Lets `edit` change an optional value. `None` shows as `usual`, and changing it to `usual` gives
/// `None`.
pub fn edit_optional<T: Clone + PartialEq>(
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

/// A drop-down list of an enum's variants, each named as in a level's file.
pub fn one_of<T: Clone + PartialEq + Debug>(ui: &mut Ui, name: &str, value: &mut T, all: &[T]) {
    let word = |one: &T| format!("{one:?}").to_lowercase();
    ui.label(name);
    ComboBox::from_id_salt(name).selected_text(word(value)).show_ui(ui, |ui| {
        all.iter().for_each(|one| _ = ui.selectable_value(value, one.clone(), word(one)));
    });
    ui.end_row();
}

/// A tick box for whether a level has something, and under it the rows that `edit` shows. Returns whether it has just been ticked.
pub fn maybe<T>(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<T>,
    new: impl FnOnce() -> T,
    edit: impl FnOnce(&mut Ui, &mut T),
) -> bool {
    let mut is_there = value.is_some();
    let is_changed = ui.checkbox(&mut is_there, name).changed();
    if is_changed {
        *value = is_there.then(new);
    }
    if let Some(value) = value {
        rows(ui, name, |ui| edit(ui, value));
    }
    is_changed && is_there
}
