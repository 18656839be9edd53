//! What a command shows in the terminal, and how it is stopped from there.

pub(super) mod output;
pub(super) mod progress;
pub(super) mod signals;
