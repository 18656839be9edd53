//! Serializes inputs, frames and terrain. Only here are the game's types converted to integers.
//!
//! A frame takes two steps. `packing.rs` rounds it to rows of integers, by the tables in `layouts.rs`.
//! Then `deltas.rs` writes how those differ from the frame before. Each function named `put_` has a
//! `take_` beside it that undoes it, and that refuses what is over a limit.

mod deltas;
mod encodings;
mod inputs;
mod land;
mod layouts;
mod models;
mod objectives;
mod packing;
mod row;
#[cfg(test)]
mod tests;
mod wire;

pub(super) use self::deltas::{Against, KEY_TICKS, Reading, key_changes, put_frame, take_frame};
pub(super) use self::inputs::{Hashes, put_hashes, put_input, take_hashes, take_input};
pub(super) use self::land::{put_chunk, take_chunk};
pub(super) use self::models::{put_model, take_model};
pub(super) use self::packing::PackedFrame;
pub(super) use self::wire::{Cursor, Malformed, OverLimit, Put};
