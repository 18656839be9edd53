//! Shows captions for sounds, if the settings ask for them. The view's sound mixer writes the
//! words, and this draws the newest few at the right of the screen.

use bevy::prelude::*;
use bevy_egui::egui::Align2;

use super::context::{Egui, UiPass, UiSystems};
use super::widgets::{Card, TEXT, text};
use crate::play::Settings;
use crate::view::Captions;

const MAX_LINES: usize = 4;

pub(super) fn plugin(app: &mut App) {
    let is_wanted = |settings: Res<Settings>| settings.captions;
    app.add_systems(UiPass, show.run_if(is_wanted).in_set(UiSystems::Game));
}

fn show(egui: Res<Egui>, captions: Res<Captions>) {
    let newest: Vec<String> = captions.lines().rev().take(MAX_LINES).collect();
    if !newest.is_empty() {
        Card::hud("captions", Align2::RIGHT_CENTER, [8.0, 50.0]).tight().show(&egui, |ui| {
            newest.iter().rev().for_each(|line| text(ui, format!("[{line}]"), 14.0, TEXT));
        });
    }
}
