//! All that differs between a desktop and a browser.
//!
//! Each folder here has a `desktop.rs` and a `browser.rs` with the same functions, and compiles one
//! of them. The rest of the game calls those, and never `std::fs`, `std::thread` or `std::env`, which
//! a browser lacks. Clocks need nothing here, since Bevy's `Instant` and `jiff` work in both.
//!
//! | Module | On a desktop | In a browser |
//! |---|---|---|
//! | [`storage`] | Files on the disk | Files in IndexedDB, by the same paths |
//! | [`threads`] | Threads | Short turns on the one thread, between frames |
//! | [`window`] | A window | A canvas, with pointer lock, downloads and a file picker |
//! | [`process`] | Arguments, the terminal and signals | The link's words, and the page's messages |

#[cfg(target_family = "wasm")]
mod cpp_allocator;
#[cfg(target_family = "wasm")]
mod page;
pub mod process;
pub mod storage;
pub mod threads;
pub mod window;

/// For the few parts of the interface that make sense on only one platform, such as a Quit button.
pub const IS_BROWSER: bool = cfg!(target_family = "wasm");
