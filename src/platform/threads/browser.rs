//! Turns on the page's one thread. Each function stands in for its twin in `desktop.rs`.

use std::time::Duration;

use wasm_bindgen_futures::{JsFuture, spawn_local};

use crate::platform::page::host;

/// Lets the page draw and take input, if tasks have used up their turn.
pub async fn give_way() {
    if host::is_turn_over() {
        JsFuture::from(host::next_turn()).await.ok();
    }
}

/// The only thread must never be held up, so a disk cannot be imitated.
pub fn stall(_: Duration) {}

pub struct Worker;

impl Worker {
    pub fn start(work: impl Future<Output = ()> + 'static) -> Self {
        spawn_local(work);
        Self
    }

    /// The work goes on by itself, for as long as the page is open.
    pub fn finish(self) -> bool {
        true
    }
}

/// It is done on the spot, since it could not be waited for.
pub struct Errand<T>(Option<T>);

impl<T> Errand<T> {
    pub fn start(work: impl FnOnce() -> T) -> Self {
        Self(Some(work()))
    }

    pub fn result(&mut self, _waits: bool) -> Option<T> {
        self.0.take()
    }
}
