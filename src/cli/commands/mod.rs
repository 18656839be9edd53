//! Implements the program's subcommands. `docs/commands.md` is their manual.

pub(super) mod edit_timing;
pub(super) mod import;
pub(super) mod inspect;
pub(super) mod missions;
pub(super) mod odds;
pub(super) mod offscreen;
pub(super) mod pack;
pub(super) mod run;
mod sessions;
pub(super) mod window;
