//! Work that goes on beside the game.
//!
//! A browser gives a page threads only if its host sends special headers, so there the game has one.
//! A task on one of Bevy's pools then runs between frames, and holds up the next until it awaits
//! something. So a long task calls [`give_way`] often, and nothing may wait for a task with `block_on`.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

#[cfg(target_family = "wasm")]
pub use self::browser::*;
#[cfg(not(target_family = "wasm"))]
pub use self::desktop::*;
