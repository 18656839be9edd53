//! The card that a lesson or a stop of the tour is shown on, and the two keys that answer it.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{Align2, Label, RichText};

use crate::play::Panel;
use crate::ui::context::Egui;
use crate::ui::widgets::{Card, EMBER, is_cramped, note, sign};
use crate::view::ViewState;

#[derive(SystemParam)]
pub(super) struct GuideCard<'w> {
    pub egui: Res<'w, Egui>,
    panel: Res<'w, State<Panel>>,
    view: Res<'w, ViewState>,
    keys: Res<'w, ButtonInput<KeyCode>>,
}

impl GuideCard<'_> {
    /// Returns whether Enter was pressed, and whether Backspace was.
    pub fn show(&self, title: Option<String>, words: String, keys: &str) -> [bool; 2] {
        // It keeps under the goal, if there is one.
        let top = 8.0
            + 30.0 * f32::from(!self.view.frame.objectives.is_empty())
            + 19.0 * f32::from(self.view.frame.objectives.len() > 2);
        let width = if is_cramped(&self.egui) { 330.0 } else { 420.0 };
        let (anchor, inset) = match **self.panel {
            Panel::Open => (Align2::RIGHT_BOTTOM, [8.0, 64.0]),
            Panel::Closed | Panel::Air => (Align2::CENTER_TOP, [0.0, top]),
        };
        Card::hud("guide", anchor, inset).wide(width).show(&self.egui, |ui| {
            title.into_iter().for_each(|title| sign(ui, title, 14.0, EMBER));
            ui.add(Label::new(RichText::new(words).size(15.0)).wrap());
            note(ui, keys);
        });
        // Egui may run a frame's pass twice.
        let is_heard =
            self.egui.current_pass_index() == 0 && !self.egui.egui_wants_keyboard_input();
        [KeyCode::Enter, KeyCode::Backspace].map(|key| is_heard && self.keys.just_pressed(key))
    }
}
