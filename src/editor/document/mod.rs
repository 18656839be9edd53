//! A level as it is being edited, with its undo history and its text.
//!
//! A [`Document`] holds a scenario in two parts: its settings, and the entries of its lists, each
//! under an id that never changes. Every edit is a [`Change`] that gives some of those a new value.
//! Applying one yields the change that reverses it, which is all that the history stores. The world
//! is built again after each change, and a change that breaks one of a level's limits is refused.
//! `writing.rs` turns the result back into the user's own text.

mod history;
mod items;
mod model_cache;
#[cfg(test)]
mod tests;
mod writing;

pub use self::history::{Change, Document};
pub use self::items::{Item, ItemId, Target};
