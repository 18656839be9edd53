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
//!
//! # In a browser
//!
//! The browser runs the same program, with arguments that the page makes from its link. The page's scripts are in `src/platform/page/`.
//! A test keeps `std::fs`, threads and the system's clocks out of all that a browser runs, since they compile there and then fail.
//!
//! - **Files** keep their paths. They are read and written in memory, and copied to IndexedDB a moment later. Only sessions are left there until
//!   they are wanted, so open one inside `storage::with_session`. Tabs tell each other of every change.
//! - **There is one thread,** since more would need special headers from the host. A task runs between frames, so a long one must call
//!   `threads::give_way` often. Nothing may wait for a task.
//! - **The program is stored with gzip,** and the page unpacks it. So the download is small from a host that compresses nothing.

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
