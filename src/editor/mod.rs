//! The level editor: the level being edited, the editing tools, a fire forecast and warnings.
//!
//! [`Editor`] is the one resource that holds it all. Its `document` is a scenario with an undo
//! history, and `storage` ties that to a file. `tools` turns each press, drag and release of the
//! pointer into a [`Change`] of the document. After each change, `warnings` and `forecast` examine
//! the level in the background. Nothing here draws an interface: `ui/editor` passes the pointer and
//! the keys in, and shows the forms.
//!
//! Each entry has an id that never changes, and a step of the history holds the entries as they were. Each
//! change builds a new blueprint, and the view remakes only the chunks whose revision differs. A save starts
//! from the text that was opened, and rewrites with `toml_edit` only the values that differ.

mod camera;
mod clipboard;
mod document;
mod forecast;
mod importing;
mod map_view;
mod marks;
mod mode;
mod outlines;
mod palette;
mod picking;
mod selection;
mod sharing;
mod state;
mod storage;
mod tool_options;
mod tools;
mod warnings;

use bevy::prelude::*;

pub use self::camera::metres_of;
pub use self::clipboard::Clipboard;
pub use self::document::{Change, Item, Target};
pub use self::forecast::{Comparison, Ending, FireMap, Forecast, Outlook, Question, time_color};
pub use self::importing::Importing;
pub use self::map_view::parse_place;
pub use self::marks::{Mark, mark_shapes};
pub use self::mode::{edit, open, play, resume};
pub use self::palette::Palette;
pub use self::selection::Motion;
pub use self::sharing::Packing;
pub use self::state::{Editor, Pointer};
pub use self::storage::{Conflict, default_goal, known_levels, remember_level};
pub use self::tool_options::{EditorTool, SculptMode};
pub use self::warnings::Warnings;

pub fn plugin(app: &mut App) {
    app.add_plugins((mode::plugin, outlines::plugin, palette::plugin));
    app.add_plugins((forecast::plugin, warnings::plugin, importing::plugin, sharing::plugin));
    app.init_resource::<Clipboard>();
}
