//! The settings screen.

use bevy::prelude::{ButtonInput, KeyCode, Res, ResMut, Resource, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, Slider, Ui};

use super::style::{Card, choice, heading, note};
use crate::play::{Deed, Director, Key, Settings};
use crate::view::{Graphics, Quality};

/// The deed that the next key pressed will do.
#[derive(Resource, Default)]
pub(super) struct Rebinding(pub Option<Deed>);

pub(super) fn quality(ui: &mut Ui, graphics: &mut Graphics, settings: &mut Settings) {
    ui.horizontal(|ui| {
        ui.label("Quality");
        for (quality, name) in [(Quality::Low, "Low"), (Quality::High, "High")] {
            if ui.selectable_label(graphics.quality == quality, name).clicked() {
                (*graphics, settings.quality) = (Graphics::new(quality), Some(quality));
            }
        }
    });
    graphics.field_of_view_degrees = settings.field_of_view.0 as f32;
}

pub(super) fn show(
    mut contexts: EguiContexts,
    keys: Res<ButtonInput<KeyCode>>,
    (mut director, mut settings, mut graphics): (
        ResMut<Director>,
        ResMut<Settings>,
        ResMut<Graphics>,
    ),
    mut rebinding: ResMut<Rebinding>,
) -> Result {
    if let Some(code) = keys.get_just_pressed().next()
        && let Some((deed, key)) = rebinding.0.take().zip(Key::new(*code))
    {
        settings.bind(deed, key);
    }
    let mut edited = *graphics;
    Card::menu("settings", Align2::CENTER_CENTER, [0.0; 2], 520.0).show(
        contexts.ctx_mut()?,
        |ui| {
            heading(ui, "Settings");
            ui.add(
                Slider::new(&mut settings.sensitivity.0, 10.0..=500.0)
                    .logarithmic(true)
                    .integer()
                    .suffix("%")
                    .text("Mouse sensitivity"),
            );
            ui.checkbox(&mut settings.invert, "Invert looking up and down");
            ui.add(
                Slider::new(&mut settings.field_of_view.0, 40.0..=110.0)
                    .integer()
                    .suffix("°")
                    .text("Field of view, top to bottom"),
            );
            quality(ui, &mut edited, &mut settings);
            ui.separator();
            note(ui, "Click a key, then press the one you want.");
            egui::Grid::new("keys").show(ui, |ui| {
                for row in Deed::ALL.chunks(3) {
                    for (deed, _, name) in row {
                        ui.label(*name);
                        let is_waiting = rebinding.0 == Some(*deed);
                        let text = if is_waiting {
                            "...".to_owned()
                        } else {
                            settings.key(*deed).to_string()
                        };
                        if ui
                            .add_sized([64.0, 20.0], egui::Button::new(text).selected(is_waiting))
                            .clicked()
                        {
                            rebinding.0 = Some(*deed);
                        }
                    }
                    ui.end_row();
                }
            });
            if choice(ui, "Done") {
                rebinding.0 = None;
                director.back();
            }
        },
    );
    bevy::prelude::DetectChangesMut::set_if_neq(&mut graphics, edited);
    Ok(())
}
