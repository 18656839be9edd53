//! The card on the left: the tools, and the choices of the one in hand.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Button, ColorImage, Key, Slider, TextureHandle, Ui};
use image::RgbaImage;

use super::menu_bar::{BELOW_BAR, OpenForm};
use crate::editor::{Drag, Editor, Palette, Sculpt, Tool};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::world::{Cover, LayoutName};

const WIDTH: f32 = 196.0;
const PICTURE_POINTS: f32 = 38.0;

pub(super) struct ToolRow {
    pub tool: Tool,
    pub key: Key,
    name: &'static str,
    pub hint: &'static str,
}

const fn row(tool: Tool, key: Key, name: &'static str, hint: &'static str) -> ToolRow {
    ToolRow { tool, key, name, hint }
}

pub(super) const TOOLS: [ToolRow; 10] = [
    row(
        Tool::Select,
        Key::Num1,
        "Select",
        "Click a thing, or drag a box. Shift adds. Drag what is selected; R turns it, Delete removes it.",
    ),
    row(
        Tool::Place,
        Key::Num2,
        "Place",
        "Click to place one. Drag to turn it as you do, or to draw a run of wall or fence.",
    ),
    row(
        Tool::Village,
        Key::Num3,
        "Village",
        "Click to lay out a whole village, fitted to the land. The boxes show where its houses will stand.",
    ),
    row(
        Tool::Fire,
        Key::Num4,
        "Fire",
        "Drag a line where the fire starts, upwind of the houses. Select it to set its time.",
    ),
    row(
        Tool::Road,
        Key::Num5,
        "Road",
        "Drag to draw a road, which slows a fire. Shift keeps it straight.",
    ),
    row(
        Tool::Water,
        Key::Num6,
        "Water",
        "Click for a pond, or drag a stream. The player refills there.",
    ),
    row(
        Tool::Height,
        Key::Num7,
        "Height",
        "Click or drag to shape the ground. Fire runs faster uphill.",
    ),
    row(
        Tool::Fuel,
        Key::Num8,
        "Fuel",
        "Click or drag to paint what covers the ground. Forest and scrub grow their own plants.",
    ),
    row(
        Tool::Trees,
        Key::Num9,
        "Trees",
        "Click or drag to plant. To clear a natural wood, paint grass over it with Fuel.",
    ),
    row(
        Tool::Start,
        Key::Num0,
        "Start",
        "Click where the player starts. Drag to set which way they look.",
    ),
];

/// Each of the palette's pictures, as egui has it.
#[derive(Default)]
pub(super) struct Pictures(Vec<(Arc<RgbaImage>, TextureHandle)>);

impl Pictures {
    fn texture(&mut self, ui: &Ui, picture: &Arc<RgbaImage>) -> egui::TextureId {
        self.0.retain(|(known, _)| Arc::strong_count(known) > 1);
        if let Some((_, texture)) = self.0.iter().find(|(known, _)| Arc::ptr_eq(known, picture)) {
            return texture.id();
        }
        let image = ColorImage::from_rgba_premultiplied([picture.width() as usize; 2], picture);
        self.0
            .push_mut((Arc::clone(picture), ui.ctx().load_texture("palette", image, default())))
            .1
            .id()
    }
}

pub(super) fn show(
    egui: Res<Egui>,
    palette: Res<Palette>,
    mut editor: ResMut<Editor>,
    mut open: ResMut<OpenForm>,
    mut pictures: Local<Pictures>,
) {
    Card::menu("toolbox", Align2::LEFT_TOP, [4.0, BELOW_BAR], WIDTH).tight().show(&egui, |ui| {
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
        for pair in TOOLS.chunks(2) {
            ui.horizontal(|ui| {
                for row in pair {
                    let button = Button::new(row.name)
                        .shortcut_text(row.key.name())
                        .selected(editor.tool == row.tool);
                    if ui.add_sized([WIDTH / 2.0 - 2.0, 20.0], button).clicked() {
                        editor.choose(row.tool);
                        open.0 = None;
                    }
                }
            });
        }
        ui.separator();
        match editor.tool {
            Tool::Place => show_palette(ui, &mut editor, &palette, &mut pictures),
            _ => show_options(ui, &mut editor),
        }
        if matches!(editor.tool, Tool::Select | Tool::Place) {
            ui.checkbox(&mut editor.options.snaps, "Snap to 0.5 m and 15°");
        }
    });
}

fn show_palette(ui: &mut Ui, editor: &mut Editor, palette: &Palette, pictures: &mut Pictures) {
    let placing = &mut editor.options.placing;
    let chosen = palette.entries.iter().position(|entry| {
        (&entry.placement.kind, &entry.placement.model) == (&placing.kind, &placing.model)
    });
    let mut named = chosen;
    let contents = |ui: &mut Ui| {
        ui.spacing_mut().button_padding = egui::vec2(3.0, 3.0);
        for (index, entry) in palette.entries.iter().enumerate() {
            let size = egui::Vec2::splat(PICTURE_POINTS);
            let response = match &entry.picture {
                Some(Ok(picture)) => ui.add(
                    Button::new(egui::Image::new((pictures.texture(ui, picture), size)))
                        .selected(chosen == Some(index)),
                ),
                Some(Err(cause)) => ui
                    .add_enabled(false, Button::new("!").min_size(size + egui::vec2(6.0, 6.0)))
                    .on_disabled_hover_text(format!("{}: {cause}", entry.name)),
                None => {
                    ui.add_enabled(false, Button::new("...").min_size(size + egui::vec2(6.0, 6.0)))
                }
            };
            named = response.hovered().then_some(index).or(named);
            if response.clicked() {
                placing.clone_from(&entry.placement);
            }
        }
    };
    let room = ui.ctx().content_rect().height() - 340.0;
    egui::ScrollArea::vertical()
        .max_height(room)
        .min_scrolled_height(room)
        .show(ui, |ui| ui.horizontal_wrapped(contents));
    let name = named.map_or("", |index| &palette.entries[index].name);
    ui.add(egui::Label::new(egui::RichText::new(name).color(EMBER)).truncate());
    note(
        ui,
        match palette.is_cut_short {
            true => "Its folders hold too many files to search. Put models right beside the level.",
            false => "glTF files beside the level show here.",
        },
    );
}

fn wrapped<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, all: &[(T, &str)]) {
    ui.horizontal_wrapped(|ui| {
        for (choice, name) in all {
            if toggle(ui, name, value == choice) {
                *value = *choice;
            }
        }
    });
}

fn metres(ui: &mut Ui, name: &str, value: &mut f64, most: f64) {
    ui.spacing_mut().slider_width = 84.0;
    ui.add(Slider::new(value, 1.0..=most).integer().logarithmic(true).suffix(" m").text(name));
}

fn show_options(ui: &mut Ui, editor: &mut Editor) {
    let options = &mut editor.options;
    match editor.tool {
        Tool::Select => {
            note(ui, "Dragging the selection will:");
            wrapped(
                ui,
                &mut options.drag,
                &[(Drag::Move, "Move"), (Drag::Turn, "Turn"), (Drag::Scale, "Scale")],
            );
            ui.checkbox(&mut options.picks_brushwork, "Select brush strokes too");
        }
        Tool::Village => {
            use LayoutName::*;
            let all = [
                (Street, "Street in a valley"),
                (Hamlet, "Hamlet on a hill"),
                (Farms, "Scattered farms"),
                (Square, "Town round a square"),
            ];
            wrapped(ui, &mut options.layout, &all);
        }
        Tool::Road => metres(ui, "wide", &mut options.road_metres, 20.0),
        Tool::Water => metres(ui, "wide", &mut options.water_metres, 80.0),
        Tool::Height => {
            wrapped(
                ui,
                &mut options.sculpt,
                &[(Sculpt::Raise, "Raise"), (Sculpt::Lower, "Lower"), (Sculpt::Flatten, "Flatten")],
            );
            metres(ui, "wide", &mut options.hill_metres, 300.0);
            if options.sculpt != Sculpt::Flatten {
                let name = if options.sculpt == Sculpt::Raise { "high" } else { "deep" };
                metres(ui, name, &mut options.rise_metres, 60.0);
            }
        }
        Tool::Fuel => {
            use Cover::*;
            note(ui, "These burn:");
            wrapped(
                ui,
                &mut options.cover,
                &[(Grass, "Grass"), (Wheat, "Wheat"), (Scrub, "Scrub"), (Forest, "Forest")],
            );
            note(ui, "These do not:");
            wrapped(
                ui,
                &mut options.cover,
                &[(Rock, "Rock"), (Road, "Earth"), (Cobbles, "Cobbles")],
            );
            metres(ui, "wide", &mut options.brush_metres, 120.0);
        }
        Tool::Trees => {
            wrapped(
                ui,
                &mut options.plant,
                &[
                    (Some("pine"), "Pine"),
                    (Some("oak"), "Oak"),
                    (Some("bush"), "Bush"),
                    (None, "Take away"),
                ],
            );
            metres(ui, "wide", &mut options.brush_metres, 120.0);
        }
        Tool::Fire | Tool::Start | Tool::Place => {}
    }
}
