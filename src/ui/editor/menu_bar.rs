//! The editor's top bar, with buttons for the file, undo, test-playing and the level's forms.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align, Align2, Button, Label, Layout, RichText, Ui};
use strum::{Display, VariantArray};

use crate::editor::{self, Editor, Forecast, Question};
use crate::files::printable;
use crate::play::{Notices, launcher};
use crate::ui::context::Egui;
use crate::ui::widgets::*;

/// The cards at the sides start this far down.
pub(super) const BELOW_BAR: f32 = 70.0;

#[derive(Clone, Copy, PartialEq, Eq, Display, VariantArray)]
pub(super) enum Form {
    #[strum(to_string = "Level and goal")]
    Level,
    Objectives,
    Wind,
    Units,
    Lessons,
    Materials,
    Seeds,
    Share,
}

/// The form of the level that is open, if any. It takes the place of the selection's form.
#[derive(Resource, Default)]
pub(super) struct OpenForm(pub Option<Form>);

/// The card at the right, on which every form is shown.
pub(super) fn form_card(egui: &egui::Context, title: &str, contents: impl FnOnce(&mut Ui)) {
    let room = egui.content_rect().height() - BELOW_BAR - 130.0;
    let card = Card::menu(&format!("form {title}"), Align2::RIGHT_TOP, [4.0, BELOW_BAR], 224.0);
    card.tight().show(egui, |ui| {
        text(ui, title, 15.0, EMBER);
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        egui::ScrollArea::vertical().max_height(room).show(ui, contents);
    });
}

pub(super) fn save(world: &mut World) {
    let mut editor = world.resource_mut::<Editor>();
    let outcome =
        editor.save().map(|()| printable(&format!("Saved {}", editor.file.path.display())));
    match outcome {
        Ok(notice) => world.resource_mut::<Notices>().info(notice),
        Err(error) => world.resource_mut::<Notices>().warn(error),
    }
}

pub(super) fn revert(world: &mut World) {
    match world.resource_mut::<Editor>().revert() {
        Ok(()) => world.resource_mut::<Notices>().info("The level is as its file has it"),
        Err(error) => world.resource_mut::<Notices>().warn(error),
    }
}

fn button(ui: &mut Ui, words: &str, tip: &str, is_enabled: bool) -> bool {
    ui.add_enabled(is_enabled, Button::new(words)).on_hover_text(tip).clicked()
}

pub(super) fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    mut editor: ResMut<Editor>,
    mut open: ResMut<OpenForm>,
    mut forecast: ResMut<Forecast>,
) {
    let has_unsaved = editor.file.has_unsaved(&editor.document);
    let shown = open.0;
    let row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 5.0;
        if button(ui, "Open", "Ctrl+O. What is not saved here is kept for next time.", true) {
            commands.queue(launcher::level_list());
        }
        if button(ui, "Save", "Ctrl+S", true) {
            commands.queue(save);
        }
        if button(ui, "Undo", "Ctrl+Z", editor.document.can_undo()) {
            editor.undo();
        }
        if button(ui, "Redo", "Ctrl+Y", editor.document.can_redo()) {
            editor.redo();
        }
        ui.separator();
        let from_here = "F6. You start at the small ring in the middle of the picture.";
        if button(ui, "Play", "F5, and again to come back", true) {
            commands.queue(editor::play(false));
        }
        if button(ui, "Play from here", from_here, true) {
            commands.queue(editor::play(true));
        }
        if toggle(ui, "Map", editor.camera.map.is_some()) {
            editor.toggle_map();
        }
        forecast.is_wanted ^= toggle(ui, "Forecast", forecast.is_wanted);
        if editor.document.settings().world.ground.is_some()
            && toggle(ui, "Odds", forecast.question.is_some())
        {
            forecast.question =
                forecast.question.xor(Some(Question::about(editor.document.scenario())));
            open.0 = None;
            editor.selection.clear();
            if editor.camera.map.is_none() && forecast.question.is_some() {
                editor.toggle_map();
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if button(ui, "Leave", "To the title. What is not saved is kept for next time.", true) {
                commands.queue(launcher::title());
            }
            ui.add_enabled_ui(has_unsaved, |ui| {
                ui.menu_button("Revert", |ui| {
                    ui.label("Drop all that is not saved? Undo cannot bring it back.");
                    // A menu's buttons have no frame, and this one would pass for a tooltip.
                    let yes = Button::new("Yes, drop it").fill(DANGER.gamma_multiply(0.5));
                    if ui.add(yes).clicked() {
                        commands.queue(revert);
                    }
                })
            });
            let name =
                printable(&editor.file.path.file_name().unwrap_or_default().to_string_lossy());
            let (name, color) =
                if has_unsaved { (format!("Not saved: {name}"), EMBER) } else { (name, FAINT) };
            ui.add(Label::new(RichText::new(name).color(color)).truncate());
        });
    };
    let width = egui.content_rect().width() - 24.0;
    let bar = Card::menu("editor bar", Align2::CENTER_TOP, [0.0, 4.0], width);
    let mut chosen = None;
    bar.tight().show(&egui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.horizontal(row);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 5.0;
            chosen = Form::VARIANTS
                .iter()
                .filter(|form| toggle(ui, &form.to_string(), shown == Some(**form)))
                .last();
        });
    });
    if let Some(&form) = chosen {
        open.0 = (shown != Some(form)).then_some(form);
    }
}
