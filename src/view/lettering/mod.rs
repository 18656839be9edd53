//! The shapes of the game's own letters and icons. They have the look of a routed trail sign: one
//! stroke of even width, cut corners, and small capitals.
//!
//! `glyphs.rs` draws each as a few lines on a grid, and `outlines.rs` turns those into polygons. The
//! interface makes a font of them, and a map that is saved as a picture fills them itself.

mod glyphs;
mod outlines;

pub use self::glyphs::{Icon, all};
pub use self::outlines::Glyph;
