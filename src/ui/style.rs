//! Colours, and the few shapes that every screen is made of.

use bevy::prelude::{Local, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, Color32, RichText, Ui};

use crate::sim::TICKS_PER_SECOND;

pub const EMBER: Color32 = Color32::from_rgb(255, 150, 60);
pub const DANGER: Color32 = Color32::from_rgb(255, 96, 80);
pub const WATER: Color32 = Color32::from_rgb(90, 170, 255);
pub const SAFE: Color32 = Color32::from_rgb(110, 220, 140);
pub const TEXT: Color32 = Color32::from_rgb(236, 230, 220);
pub const FAINT: Color32 = Color32::from_rgb(168, 168, 180);
const NIGHT: Color32 = Color32::from_rgba_premultiplied(13, 15, 26, 247);

pub(super) fn apply(mut contexts: EguiContexts, mut is_done: Local<bool>) -> Result {
    let context = contexts.ctx_mut()?;
    if !std::mem::replace(&mut *is_done, true) {
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(|style| {
            // Nothing fades in, so the same moment always gives the same picture.
            style.animation_time = 0.0;
            style.interaction.selectable_labels = false;
            style.spacing.button_padding = egui::vec2(8.0, 3.0);
            style.visuals.override_text_color = Some(TEXT);
            style.visuals.selection.bg_fill = Color32::from_rgb(160, 76, 22);
            style.visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(46, 50, 70);
            style.visuals.widgets.inactive.bg_fill = Color32::from_rgb(70, 76, 104);
            style.visuals.widgets.hovered.weak_bg_fill = Color32::from_rgb(128, 66, 30);
        });
    }
    Ok(())
}

/// A dark card at a corner, an edge or the middle of the screen, `inset` from it.
pub struct Card {
    area: egui::Area,
    margin: i8,
    width: Option<f32>,
}

impl Card {
    /// One that is only read. Clicks pass through it.
    pub fn label(name: &str, anchor: Align2, inset: [f32; 2]) -> Self {
        let offset = egui::vec2(
            if anchor.x() == egui::Align::Max { -inset[0] } else { inset[0] },
            if anchor.y() == egui::Align::Max { -inset[1] } else { inset[1] },
        );
        let area = egui::Area::new(egui::Id::new(name))
            .anchor(anchor, offset)
            .fade_in(false)
            .interactable(false);
        Self { area, margin: 8, width: None }
    }

    /// One with controls on it.
    pub fn menu(name: &str, anchor: Align2, inset: [f32; 2], width: f32) -> Self {
        Self {
            area: Self::label(name, anchor, inset)
                .area
                .interactable(true)
                .order(egui::Order::Foreground),
            margin: 12,
            width: Some(width),
        }
    }

    pub fn wide(self, width: f32) -> Self {
        Self { width: Some(width), ..self }
    }

    pub fn show<R>(self, context: &egui::Context, contents: impl FnOnce(&mut Ui) -> R) -> R {
        let frame = egui::Frame::new().fill(NIGHT).corner_radius(6).inner_margin(self.margin);
        let room = context.content_rect().size() - egui::vec2(40.0, 44.0);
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

pub fn heading(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).size(22.0).color(EMBER));
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).size(11.5).color(FAINT));
}

/// A full-width button. Returns whether it was clicked.
pub fn choice(ui: &mut Ui, text: &str) -> bool {
    ui.add_sized([ui.available_width(), 28.0], egui::Button::new(RichText::new(text).size(15.0)))
        .clicked()
}

pub fn clock(ticks: u64) -> String {
    let seconds = ticks / TICKS_PER_SECOND;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// A soft glow round the edge of the screen.
pub fn vignette(context: &egui::Context, color: Color32) {
    let (outer, mut mesh) = (context.content_rect(), egui::Mesh::default());
    let corners = |area: egui::Rect| {
        [area.left_top(), area.right_top(), area.right_bottom(), area.left_bottom()]
    };
    for (outer, inner) in
        corners(outer).into_iter().zip(corners(outer.shrink(outer.height() / 6.0)))
    {
        mesh.colored_vertex(outer, color.gamma_multiply(0.6));
        mesh.colored_vertex(inner, Color32::TRANSPARENT);
    }
    mesh.indices
        .extend((0..4).flat_map(|side| [0, 1, 2, 1, 2, 3].map(|step| (2 * side + step) % 8)));
    context.layer_painter(egui::LayerId::background()).add(mesh);
}

/// Writes over the texture in `slot`. A new one would not reach the GPU until the frame after.
pub fn upload(
    context: &egui::Context,
    slot: &mut Option<egui::TextureHandle>,
    image: egui::ColorImage,
) -> egui::TextureId {
    match slot {
        Some(texture) if texture.size() == image.size => {
            texture.set_partial([0, 0], image, egui::TextureOptions::LINEAR);
            texture.id()
        }
        _ => slot.insert(context.load_texture("picture", image, egui::TextureOptions::LINEAR)).id(),
    }
}
