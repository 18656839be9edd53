//! The editor's toolbox at the left of the screen: a button for each tool, and the options of the
//! one in hand.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Button, ColorImage, Slider, TextureHandle, Ui};
use image::RgbaImage;
use strum::VariantArray;

use super::menu_bar::{BELOW_BAR, OpenForm};
use crate::editor::{Editor, EditorTool, Palette, SculptMode};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::world::{Cover, LayoutName};

const WIDTH: f32 = 196.0;
const PICTURE_POINTS: f32 = 38.0;

pub(super) const LAYOUTS: [(LayoutName, &str); 4] = [
    (LayoutName::Street, "Street in a valley"),
    (LayoutName::Hamlet, "Hamlet on a hill"),
    (LayoutName::Farms, "Scattered farms"),
    (LayoutName::Square, "Town round a square"),
];

/// Those that have a button and a key.
pub(super) fn listed_tools() -> &'static [EditorTool] {
    &EditorTool::VARIANTS[..EditorTool::Mark as usize]
}

/// The key that chooses a tool: 1 to 9, then 0, and then a letter.
pub(super) fn key_of(tool: EditorTool) -> String {
    if tool == EditorTool::Break { "B".into() } else { ((tool as u8 + 1) % 10).to_string() }
}

pub(super) fn hint(tool: EditorTool) -> &'static str {
    use EditorTool::*;
    match tool {
        Select => {
            "Click a thing, or drag a box. Shift adds. Drag what is selected; R turns it, Delete removes it."
        }
        Place => {
            "Click to place one. Drag to turn it as you do, or to draw a run of wall or fence."
        }
        Village => {
            "Click to lay out a whole village, fitted to the land. The boxes show where its houses will stand."
        }
        Fire => {
            "Click, or drag a line, where the fire starts, upwind of the houses. Select it to set its time."
        }
        Road => "Drag to draw a road, which slows a fire. Shift keeps it straight.",
        Water => "Click for a pond, or drag a stream. The player refills there.",
        Height => "Click or drag to shape the ground. Fire runs faster uphill.",
        Fuel => {
            "Click or drag to paint what covers the ground. Forest and scrub grow their own plants."
        }
        Trees => "Click or drag to plant. To clear a natural wood, paint grass over it with Fuel.",
        Break => "Drag a strip of bare earth across the fire's way. Shift keeps it straight.",
        Mark => "Click the place, or drag along the middle of the strip. Shift keeps it straight.",
        Start => "Click where the player starts. Drag to set which way they look.",
    }
}

/// The texture of each of the palette's thumbnails. One is dropped when the palette has dropped its
/// image.
#[derive(Default)]
pub(super) struct Pictures(Vec<(Arc<RgbaImage>, TextureHandle)>);

impl Pictures {
    fn texture(&mut self, ui: &Ui, picture: &Arc<RgbaImage>) -> egui::TextureId {
        self.0.retain(|(known, _)| Arc::strong_count(known) > 1);
        if let Some((_, texture)) = self.0.iter().find(|(known, _)| Arc::ptr_eq(known, picture)) {
            return texture.id();
        }
        let image = ColorImage::from_rgba_premultiplied([picture.width() as usize; 2], picture);
        let texture = ui.ctx().load_texture("palette", image, default());
        self.0.push_mut((Arc::clone(picture), texture)).1.id()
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
        for pair in listed_tools().chunks(2) {
            ui.horizontal(|ui| {
                for &tool in pair {
                    let button = Button::new(tool.to_string()).shortcut_text(key_of(tool));
                    let button = button.selected(editor.tool == tool);
                    if ui.add_sized([WIDTH / 2.0 - 2.0, 20.0], button).clicked() {
                        editor.choose(tool);
                        open.0 = None;
                    }
                }
            });
        }
        ui.separator();
        match editor.tool {
            EditorTool::Place => show_palette(ui, &mut editor, &palette, &mut pictures),
            _ => show_options(ui, &mut editor),
        }
        if matches!(editor.tool, EditorTool::Select | EditorTool::Place) {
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
            let blank = |sign| Button::new(sign).min_size(size + egui::vec2(6.0, 6.0));
            let response = match &entry.picture {
                Some(Ok(picture)) => {
                    let image = egui::Image::new((pictures.texture(ui, picture), size));
                    ui.add(Button::new(image.alt_text(&entry.name)).selected(chosen == Some(index)))
                }
                Some(Err(cause)) => ui
                    .add_enabled(false, blank("!"))
                    .on_disabled_hover_text(format!("{}: {cause}", entry.name)),
                None => ui.add_enabled(false, blank("...")),
            };
            named = response.hovered().then_some(index).or(named);
            if response.clicked() {
                placing.clone_from(&entry.placement);
            }
        }
    };
    let room = ui.ctx().content_rect().height() - BELOW_BAR - 318.0;
    let area = egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room);
    area.show(ui, |ui| ui.horizontal_wrapped(contents));
    let name = named.map_or("", |index| &palette.entries[index].name);
    ui.add(egui::Label::new(egui::RichText::new(name).color(EMBER)).truncate());
    match palette.is_cut_short {
        true => note(
            ui,
            "Its folders hold too many files to search. Put models right beside the level.",
        ),
        false => note(ui, "glTF files beside the level show here."),
    }
}

fn metres(ui: &mut Ui, name: &str, value: &mut f64, most: f64) {
    ui.spacing_mut().slider_width = 84.0;
    ui.add(Slider::new(value, 1.0..=most).integer().logarithmic(true).suffix(" m").text(name));
}

fn show_options(ui: &mut Ui, editor: &mut Editor) {
    let options = &mut editor.options;
    match editor.tool {
        EditorTool::Select => {
            note(ui, "Dragging the selection will:");
            enum_row(ui, &mut options.drag);
            ui.checkbox(&mut options.picks_brushwork, "Select brush strokes too");
        }
        EditorTool::Village => radio_row(ui, &mut options.layout, &LAYOUTS),
        EditorTool::Road => metres(ui, "wide", &mut options.road_metres, 20.0),
        EditorTool::Water => metres(ui, "wide", &mut options.water_metres, 80.0),
        EditorTool::Break => {
            metres(ui, "wide", &mut options.break_metres, 400.0);
            note(
                ui,
                "Flames cross one and a half times their length, and firebrands much further.",
            );
        }
        EditorTool::Height => {
            enum_row(ui, &mut options.sculpt);
            metres(ui, "wide", &mut options.hill_metres, 300.0);
            if options.sculpt != SculptMode::Flatten {
                let name = if options.sculpt == SculptMode::Raise { "high" } else { "deep" };
                metres(ui, name, &mut options.rise_metres, 60.0);
            }
        }
        EditorTool::Fuel => {
            use Cover::*;
            let fuels = [(Grass, "Grass"), (Wheat, "Wheat"), (Scrub, "Scrub"), (Forest, "Forest")];
            let breaks = [(Rock, "Rock"), (Road, "Earth"), (Cobbles, "Cobbles")];
            note(ui, "These burn:");
            radio_row(ui, &mut options.cover, &fuels);
            note(ui, "These do not:");
            radio_row(ui, &mut options.cover, &breaks);
            metres(ui, "wide", &mut options.brush_metres, 120.0);
        }
        EditorTool::Trees => {
            let plants = [
                (Some("pine"), "Pine"),
                (Some("oak"), "Oak"),
                (Some("bush"), "Bush"),
                (None, "Take away"),
            ];
            radio_row(ui, &mut options.plant, &plants);
            metres(ui, "wide", &mut options.brush_metres, 120.0);
        }
        EditorTool::Fire | EditorTool::Start | EditorTool::Place | EditorTool::Mark => {}
    }
}
