//! Colours, and the few shapes that every screen is made of.

use bevy::prelude::Commands;
use bevy_egui::egui::{self, Align2, Color32, ColorImage, Context, RichText, TextureHandle, Ui};

use crate::editor;
use crate::frame::{Frame, TICKS_PER_SECOND};
use crate::play::{Settings, launcher};
use crate::view::palette::VILLAGER;
use crate::view::{Graphics, Quality};

pub const EMBER: Color32 = Color32::from_rgb(255, 150, 60);
pub const DANGER: Color32 = Color32::from_rgb(255, 96, 80);
pub const WATER: Color32 = Color32::from_rgb(90, 170, 255);
pub const SAFE: Color32 = Color32::from_rgb(VILLAGER[0], VILLAGER[1], VILLAGER[2]);
pub const TEXT: Color32 = Color32::from_rgb(236, 230, 220);
pub const FAINT: Color32 = Color32::from_rgb(168, 168, 180);
const NIGHT: Color32 = Color32::from_rgba_premultiplied(13, 15, 26, 247);

/// A dark card at a corner, an edge or the middle of the screen, `inset` from it.
pub struct Card {
    area: egui::Area,
    margin: i8,
    width: Option<f32>,
}

impl Card {
    /// One that is only read. Clicks pass through it.
    pub fn label(name: &str, anchor: Align2, inset: [f32; 2]) -> Self {
        let inward = |align, inset: f32| if align == egui::Align::Max { -inset } else { inset };
        let offset = [inward(anchor.x(), inset[0]), inward(anchor.y(), inset[1])];
        let area = egui::Area::new(egui::Id::new(name)).anchor(anchor, offset).fade_in(false);
        Self { area: area.interactable(false), margin: 8, width: None }
    }

    /// One with controls on it.
    pub fn menu(name: &str, anchor: Align2, inset: [f32; 2], width: f32) -> Self {
        let area = Self::label(name, anchor, inset).area.order(egui::Order::Foreground);
        Self { area: area.interactable(true), margin: 12, width: Some(width) }
    }

    /// A menu in the middle, under a heading.
    pub fn dialog(context: &Context, title: &str, width: f32, contents: impl FnOnce(&mut Ui)) {
        Self::menu(title, Align2::CENTER_CENTER, [0.0; 2], width).show(context, |ui| {
            text(ui, title, 22.0, EMBER);
            scroll_if_long(ui, contents);
        });
    }

    pub fn wide(self, width: f32) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Over menus too.
    pub fn in_front(self) -> Self {
        Self { area: self.area.order(egui::Order::Tooltip), ..self }
    }

    pub fn tight(self) -> Self {
        Self { margin: 7, ..self }
    }

    pub fn show<R>(self, context: &Context, contents: impl FnOnce(&mut Ui) -> R) -> R {
        let frame = egui::Frame::new().fill(NIGHT).corner_radius(6).inner_margin(self.margin);
        let room =
            context.content_rect().size() - egui::vec2(2.0 * f32::from(self.margin) + 8.0, 44.0);
        let fitted = |ui: &mut Ui| {
            match self.width {
                Some(width) => ui.set_width(width.min(room.x.max(40.0))),
                None => ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend),
            }
            ui.set_max_height(room.y.max(40.0));
            contents(ui)
        };
        self.area.show(context, |ui| frame.show(ui, fitted).inner).inner
    }
}

pub fn text(ui: &mut Ui, words: impl Into<String>, size: f32, color: Color32) {
    ui.label(RichText::new(words).size(size).color(color));
}

pub fn note(ui: &mut Ui, words: impl Into<String>) {
    text(ui, words, 11.5, FAINT);
}

/// A button that shows whether it is on. Returns whether it was clicked.
pub fn toggle(ui: &mut Ui, words: &str, is_on: bool) -> bool {
    ui.add(egui::Button::new(words).selected(is_on)).clicked()
}

/// A row of buttons, of which one is on.
pub fn options<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, all: &[(T, &str)]) {
    ui.horizontal(|ui| {
        all.iter().for_each(|(choice, name)| _ = ui.selectable_value(value, *choice, *name))
    });
}

/// Scrolls within this many points.
pub fn scroll(ui: &mut Ui, height: f32, contents: impl FnOnce(&mut Ui)) {
    let area = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
    area.auto_shrink(false).show(ui, |ui| following_focus(ui, contents));
}

/// Scrolls only where the window is too low for it.
pub fn scroll_if_long(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let room = (ui.ctx().content_rect().height() - 72.0).max(40.0);
    let area = egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room);
    area.auto_shrink([false, true]).show(ui, |ui| following_focus(ui, contents));
}

/// Brings a control into view when keys or a pad move the focus to it.
fn following_focus(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    contents(ui);
    let (focused, id) = (ui.memory(|memory| memory.focused()), ui.id().with("focus"));
    let before = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), focused));
    let control = focused.filter(|_| focused != before).and_then(|id| ui.ctx().read_response(id));
    if let Some(control) = control.filter(|control| ui.min_rect().intersects(control.rect)) {
        ui.scroll_to_rect(control.rect.expand(4.0), None);
    }
}

/// Whether the screen has too little room for the whole HUD, as at a large interface scale.
pub fn is_cramped(context: &Context) -> bool {
    context.content_rect().width() < 900.0
}

/// A gauge that is `share` full.
pub fn bar(ui: &mut Ui, name: &str, share: f32, color: Color32) {
    let (_, area) = ui.allocate_space(egui::vec2(ui.available_width(), 17.0));
    let filled = area.with_max_x(area.left() + area.width() * share.clamp(0.0, 1.0));
    ui.painter().rect_filled(area, 3, color.gamma_multiply(0.15));
    ui.painter().rect_filled(filled, 3, color.gamma_multiply(0.65));
    let (place, font) =
        (area.left_center() + egui::vec2(6.0, 0.0), egui::FontId::proportional(11.5));
    ui.painter().text(place, Align2::LEFT_CENTER, name, font, TEXT);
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
pub fn choice(ui: &mut Ui, text: &str) -> bool {
    ui.add_sized([ui.available_width(), 28.0], egui::Button::new(RichText::new(text).size(15.0)))
        .clicked()
}

/// The way out of a session: to the editor if it was begun there, and otherwise to the title.
pub fn leave(ui: &mut Ui, commands: &mut Commands, is_editing: bool) {
    match (
        choice(ui, if is_editing { "Back to the editor (F5)" } else { "Back to the title" }),
        is_editing,
    ) {
        (true, true) => commands.queue(editor::resume),
        (true, false) => commands.queue(launcher::title()),
        _ => {}
    }
}

/// The point of the compass that is nearest to so many degrees right of north.
pub fn compass(degrees: f64) -> &'static str {
    let points =
        ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
    points[(degrees / 45.0).round().rem_euclid(8.0) as usize]
}

pub fn clock(ticks: u64) -> String {
    let seconds = ticks / TICKS_PER_SECOND;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// `None` where there is no goal.
pub fn time_to_rain(frame: &Frame) -> Option<String> {
    Some(match frame.weather.rain_tick?.saturating_sub(frame.tick) {
        0 => "Rain".to_owned(),
        left => format!("Rain in {}", clock(left + TICKS_PER_SECOND - 1)),
    })
}

pub fn hours_and_minutes(seconds: u32) -> String {
    match (seconds / 3600, seconds / 60 % 60) {
        (0, minutes) => format!("{minutes} min"),
        (hours, 0) => format!("{hours} h"),
        (hours, minutes) => format!("{hours} h {minutes} min"),
    }
}

/// A soft glow round the edge of the screen.
pub fn vignette(context: &Context, color: Color32) {
    let (outer, mut mesh) = (context.content_rect(), egui::Mesh::default());
    let corners = |area: egui::Rect| {
        [area.left_top(), area.right_top(), area.right_bottom(), area.left_bottom()]
    };
    let inner = corners(outer.shrink(outer.height() / 6.0));
    for (outer, inner) in corners(outer).into_iter().zip(inner) {
        mesh.colored_vertex(outer, color.gamma_multiply(0.6));
        mesh.colored_vertex(inner, Color32::TRANSPARENT);
    }
    mesh.indices
        .extend((0..4).flat_map(|side| [0, 1, 2, 1, 2, 3].map(|step| (2 * side + step) % 8)));
    context.layer_painter(egui::LayerId::background()).add(mesh);
}

/// Writes over the texture in `slot`. A new one would not reach the GPU until the frame after.
pub fn upload(
    egui: &Context,
    slot: &mut Option<TextureHandle>,
    image: ColorImage,
) -> egui::TextureId {
    match slot {
        Some(texture) if texture.size() == image.size => {
            texture.set_partial([0, 0], image, egui::TextureOptions::LINEAR);
            texture.id()
        }
        _ => slot.insert(egui.load_texture("picture", image, egui::TextureOptions::LINEAR)).id(),
    }
}
