//! The interface's colours.

use bevy_egui::egui::Color32;

use crate::view::palette::{ECHOES, Rgb, VILLAGER};

pub const EMBER: Color32 = Color32::from_rgb(255, 150, 60);
pub const DANGER: Color32 = Color32::from_rgb(255, 96, 80);
pub const WATER: Color32 = Color32::from_rgb(90, 170, 255);
pub const SAFE: Color32 = rgb(VILLAGER);
pub const TEXT: Color32 = Color32::from_rgb(236, 230, 220);
pub const FAINT: Color32 = Color32::from_rgb(168, 168, 180);
pub const GOLD: Color32 = Color32::from_rgb(255, 214, 90);
/// The background of a card.
pub const NIGHT: Color32 = Color32::from_rgba_premultiplied(13, 15, 26, 247);

pub const fn rgb([r, g, b]: Rgb) -> Color32 {
    Color32::from_rgb(r, g, b)
}

pub fn echo_color(lane: u8) -> Color32 {
    rgb(ECHOES[usize::from(lane)])
}
