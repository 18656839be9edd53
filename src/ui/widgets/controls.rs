//! Text and buttons in the game's style, and the control for the graphics quality.

use std::fmt::Display;

use bevy_egui::egui::{self, Color32, RichText, Ui};
use strum::VariantArray;

use super::colors::FAINT;
use crate::play::Settings;
use crate::ui::typeface::sign_font;
use crate::view::{Graphics, Quality};

/// From this size, text is a heading.
const HEADING_POINTS: f32 = 18.0;

pub fn text(ui: &mut Ui, words: impl Into<String>, size: f32, color: Color32) {
    match size >= HEADING_POINTS {
        true => sign(ui, words, size, color),
        false => _ = ui.label(RichText::new(words).size(size).color(color)),
    }
}

/// A few words in the game's own typeface.
pub fn sign(ui: &mut Ui, words: impl Into<String>, size: f32, color: Color32) {
    ui.label(RichText::new(words).font(sign_font(size)).color(color));
}

/// Small, faint text.
pub fn note(ui: &mut Ui, words: impl Into<String>) {
    text(ui, words, 11.5, FAINT);
}

/// A button that shows whether it is on. Returns whether it was clicked.
pub fn toggle(ui: &mut Ui, words: &str, is_on: bool) -> bool {
    ui.add(egui::Button::new(words).selected(is_on)).clicked()
}

/// A row of buttons that chooses one of several values.
pub fn radio_row<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, all: &[(T, impl AsRef<str>)]) {
    ui.horizontal_wrapped(|ui| {
        for (choice, name) in all {
            if toggle(ui, name.as_ref(), value == choice) {
                *value = *choice;
            }
        }
    });
}

/// A [`radio_row`] of every variant of an enum.
pub fn enum_row<T: PartialEq + Copy + Display + VariantArray>(ui: &mut Ui, value: &mut T) {
    radio_row(ui, value, &Vec::from_iter(T::VARIANTS.iter().map(|one| (*one, one.to_string()))));
}

pub fn choose_quality(ui: &mut Ui, graphics: &mut Graphics, settings: &mut Settings) {
    ui.horizontal(|ui| {
        ui.label("Quality");
        for (quality, name) in [(Quality::Low, "Low"), (Quality::High, "High")] {
            if ui.selectable_label(graphics.quality == quality, name).clicked() {
                graphics.set_quality(quality);
                settings.quality = Some(quality);
            }
        }
        let mut is_automatic = settings.quality.is_none();
        if ui.checkbox(&mut is_automatic, "Automatic").changed() {
            settings.quality = (!is_automatic).then_some(graphics.quality);
        }
    });
    graphics.field_of_view_degrees = settings.field_of_view.0 as f32;
}

/// A full-width button. Returns whether it was clicked.
pub fn wide_button(ui: &mut Ui, text: &str) -> bool {
    let button = egui::Button::new(RichText::new(text).font(sign_font(15.0)));
    ui.add_sized([ui.available_width(), 28.0], button).clicked()
}
