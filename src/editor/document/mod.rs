//! A level as it is being edited, with its history and its text.

mod history;
mod items;
mod library;
#[cfg(test)]
mod tests;
mod writing;

pub use self::history::{Change, Document};
pub use self::items::{Item, ItemId, Target};
