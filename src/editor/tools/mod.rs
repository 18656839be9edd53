//! What each of the editor's tools does with a press, a drag and a release of the pointer.
//!
//! `gestures.rs` follows the pointer, and keeps its trail over the ground. Whenever the trail
//! grows, the tool in hand works out afresh what the whole drag so far should make, and that
//! replaces what it made before. So the level always shows the result, and the whole drag is one
//! step to undo.

mod drawing;
mod gestures;
mod placing;
mod selecting;
#[cfg(test)]
mod tests;

pub(super) use self::placing::snap;
