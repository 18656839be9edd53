//! The game's own typeface, for headings, buttons and the HUD. It has the look of a routed trail sign: one
//! stroke of even width, cut corners, and small capitals. The icons are glyphs of it too.
//!
//! `glyphs.rs` draws each as a few lines on a grid, and `truetype.rs` makes a font of their outlines when
//! the game starts. A character that it lacks comes from egui's own font.

mod glyphs;
mod outlines;
mod truetype;

use std::sync::Arc;

use bevy_egui::egui::{FontData, FontDefinitions, FontFamily, FontId};

pub use self::glyphs::Icon;

const NAME: &str = "Backburn";

pub fn sign_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(NAME.into()))
}

/// Egui's fonts, with this one as a family of its own. Plain text falls back on it for the icons.
pub fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let file = truetype::font_file(glyphs::all());
    fonts.font_data.insert(NAME.into(), Arc::new(FontData::from_owned(file)));
    let plain = fonts.families.entry(FontFamily::Proportional).or_default();
    let own = [NAME.to_owned()].into_iter().chain(plain.clone()).collect();
    plain.insert(1, NAME.into());
    fonts.families.insert(FontFamily::Name(NAME.into()), own);
    fonts
}
