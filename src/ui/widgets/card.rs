//! The dark, rounded card on which every part of the interface is drawn.

use bevy_egui::egui::{self, Align2, Color32, Context, Ui};

use super::colors::{DUSK, EMBER, NIGHT};
use super::controls::text;
use super::scrolling::scroll_if_long;

/// A card is anchored to a corner, an edge or the middle of the screen, `inset` points from it. Its
/// `name` identifies it to egui from frame to frame, and is not shown.
pub struct Card {
    area: egui::Area,
    margin: i8,
    fill: Color32,
    width: Option<f32>,
}

impl Card {
    /// A card that is only read. Clicks pass through it.
    pub fn hud(name: &str, anchor: Align2, inset: [f32; 2]) -> Self {
        let inward = |align, inset: f32| if align == egui::Align::Max { -inset } else { inset };
        let offset = [inward(anchor.x(), inset[0]), inward(anchor.y(), inset[1])];
        let area = egui::Area::new(egui::Id::new(name)).anchor(anchor, offset).fade_in(false);
        Self { area: area.interactable(false), margin: 6, fill: DUSK, width: None }
    }

    /// A card with controls on it.
    pub fn menu(name: &str, anchor: Align2, inset: [f32; 2], width: f32) -> Self {
        let area = Self::hud(name, anchor, inset).area.order(egui::Order::Foreground);
        Self { area: area.interactable(true), margin: 12, fill: NIGHT, width: Some(width) }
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

    /// Draws it over menus too.
    pub fn in_front(self) -> Self {
        Self { area: self.area.order(egui::Order::Tooltip), fill: NIGHT, ..self }
    }

    /// Leaves out its background, for contents that have their own.
    pub fn bare(self) -> Self {
        Self { margin: 0, fill: Color32::TRANSPARENT, ..self }
    }

    /// Gives it a narrower margin.
    pub fn tight(self) -> Self {
        Self { margin: self.margin * 2 / 3, ..self }
    }

    pub fn show<R>(self, context: &Context, contents: impl FnOnce(&mut Ui) -> R) -> R {
        let frame = egui::Frame::new().fill(self.fill).corner_radius(3).inner_margin(self.margin);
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

/// Whether the screen has too little room for the whole HUD, as at a large interface scale.
pub fn is_cramped(context: &Context) -> bool {
    context.content_rect().width() < 900.0
}
