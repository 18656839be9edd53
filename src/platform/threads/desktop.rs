//! Real threads.

use std::thread::JoinHandle;
use std::time::Duration;

use bevy::tasks::futures::check_ready;
use bevy::tasks::futures_lite::future::yield_now;
use bevy::tasks::{IoTaskPool, Task, block_on};

/// Lets other tasks run, and is where a task that has been dropped stops. It costs next to nothing.
pub async fn give_way() {
    yield_now().await;
}

/// Holds up this thread, to imitate a slow disk.
pub fn stall(time: Duration) {
    std::thread::sleep(time);
}

/// Work that has a thread to itself, since it may wait for a disk for long.
pub struct Worker(JoinHandle<()>);

impl Worker {
    pub fn start(work: impl Future<Output = ()> + Send + 'static) -> Self {
        Self(std::thread::spawn(move || block_on(work)))
    }

    /// Sees that the work runs to its end, which the process would not wait for. Returns whether it
    /// did so without a panic.
    pub fn finish(self) -> bool {
        self.0.join().is_ok()
    }
}

/// A short piece of work, such as writing a file, whose result may have to be waited for.
pub struct Errand<T>(Task<T>);

impl<T: Send + 'static> Errand<T> {
    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self(IoTaskPool::get().spawn(async move { work() }))
    }

    /// Gives the result if it is done, or with `waits` once it is. It gives it only once.
    pub fn result(&mut self, waits: bool) -> Option<T> {
        if waits { Some(block_on(&mut self.0)) } else { check_ready(&mut self.0) }
    }
}
