//! The level editor: a document, the tools that change it, and what is worked out from it.
//!
//! It draws no interface. `ui/editor/` hands it the pointer, and shows what it holds.

mod camera;
mod document;
mod editing;
mod forecast;
mod importing;
mod outlines;
mod palette;
mod picking;
mod selection;
mod state;
mod storage;
mod tools;
mod warnings;

use bevy::prelude::*;

pub use self::document::{Change, Item, Target};
pub use self::editing::{edit, open, play, resume};
pub use self::forecast::{Forecast, Loss};
pub use self::importing::Importing;
pub use self::palette::Palette;
pub use self::selection::Motion;
pub use self::state::{Drag, Editor, Pointer, Sculpt, Tool};
pub use self::storage::Conflict;
pub use self::warnings::Warnings;

pub fn plugin(app: &mut App) {
    app.add_plugins((editing::plugin, outlines::plugin, palette::plugin));
    app.add_plugins((forecast::plugin, warnings::plugin, importing::plugin));
}
