//! What a command shows in the terminal.

pub(super) mod output;
pub(super) mod progress;
