//! Keeps the document and its file in step, so that no work is lost.
//!
//! Unsaved work is written to a draft in the user's data folder, which is opened in place of the
//! file after a crash. A lock beside the draft keeps a second editor from opening the same level.
//! The file is polled: if another program saves it, it is read again, unless there are edits here
//! too. That is a [`Conflict`], which the player must settle before saving.

mod level_file;
mod listing;

pub use self::level_file::{Conflict, LevelFile, default_goal};
pub use self::listing::{known_levels, remember_level};
