//! Building the Bevy app for a command that draws, in a window or into an image.

pub(super) mod display;
pub(super) mod engine;
pub(super) mod offscreen;
