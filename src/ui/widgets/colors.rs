//! The interface's colours.

use bevy_egui::egui::Color32;

use crate::frame::Unit;
use crate::view::palette::{ECHOES, Rgb, VILLAGER};

pub const EMBER: Color32 = Color32::from_rgb(255, 150, 60);
pub const DANGER: Color32 = Color32::from_rgb(255, 96, 80);
pub const WATER: Color32 = Color32::from_rgb(124, 192, 255);
pub const SAFE: Color32 = rgb(VILLAGER);
pub const TEXT: Color32 = Color32::from_rgb(246, 236, 218);
pub const FAINT: Color32 = Color32::from_rgb(212, 198, 186);
pub const GOLD: Color32 = Color32::from_rgb(255, 214, 90);
/// The background of a menu, and the thinner one behind a part of the HUD.
pub const NIGHT: Color32 = Color32::from_rgba_premultiplied(27, 19, 24, 253);
pub const DUSK: Color32 = Color32::from_rgba_premultiplied(22, 15, 19, 234);

pub const fn rgb([r, g, b]: Rgb) -> Color32 {
    Color32::from_rgb(r, g, b)
}

pub fn echo_color(lane: u8) -> Color32 {
    rgb(ECHOES[usize::from(lane)])
}

pub fn unit_color(unit: Unit) -> Color32 {
    match unit {
        Unit::Crew => TEXT,
        Unit::Dozer => GOLD,
        Unit::Firing => EMBER,
        Unit::Helicopter => WATER,
        Unit::Tanker => Color32::from_rgb(255, 130, 170),
    }
}
