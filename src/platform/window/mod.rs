//! The window that the game is drawn in, the pointer, and files that are handed in or out.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;
mod messages;

#[cfg(target_family = "wasm")]
pub use self::browser::*;
#[cfg(not(target_family = "wasm"))]
pub use self::desktop::*;
pub use self::messages::{PlatformWarning, PointerFreed, plugin};
