//! The colours, cards and controls that every screen is made of.
//!
//! These are thin wrappers round egui's own widgets, which give the whole interface one look. A
//! screen imports them all with `widgets::*`, opens a [`Card`], and fills it with text and buttons.
//! `fields` has the rows of the editor's forms.

mod card;
mod colors;
mod controls;
pub mod fields;
mod format;
mod painting;
mod scrolling;

pub use self::card::*;
pub use self::colors::*;
pub use self::controls::*;
pub use self::format::*;
pub use self::painting::*;
pub use self::scrolling::*;
