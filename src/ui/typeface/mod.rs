//! The game's own typeface, for headings, buttons and the HUD. The icons are glyphs of it too.
//!
//! `truetype.rs` makes a font of the view's [lettering](crate::view::lettering) when the game starts.
//! A character that it lacks comes from egui's own font.

mod truetype;

use std::sync::Arc;

use bevy_egui::egui::{FontData, FontDefinitions, FontFamily, FontId};

use crate::view::lettering;
pub use crate::view::lettering::Icon;

const NAME: &str = "Backburn";

pub fn sign_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(NAME.into()))
}

/// Egui's fonts, with this one as a family of its own. Plain text falls back on it for the icons.
pub fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let file = truetype::font_file(lettering::all());
    fonts.font_data.insert(NAME.into(), Arc::new(FontData::from_owned(file)));
    let plain = fonts.families.entry(FontFamily::Proportional).or_default();
    let own = [NAME.to_owned()].into_iter().chain(plain.clone()).collect();
    plain.insert(1, NAME.into());
    fonts.families.insert(FontFamily::Name(NAME.into()), own);
    fonts
}
