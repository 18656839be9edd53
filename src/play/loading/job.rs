//! A task on a background thread that reports how far it has come, for a progress bar.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use crate::files::BadInput;

/// The work calls this with its progress, from 0 to 1. It returns whether the result is still
/// wanted.
pub type Report<'a> = &'a (dyn Fn(f32) -> bool + Sync);

pub struct Job<T> {
    task: Task<Result<T, BadInput>>,
    /// The bits of an `f32`.
    progress: Arc<AtomicU32>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(Report) -> Result<T, BadInput> + Send + 'static) -> Self {
        let progress = Arc::new(AtomicU32::new(0));
        let shared = Arc::clone(&progress);
        let report = move |share: f32| {
            shared.store(share.to_bits(), Ordering::Relaxed);
            Arc::strong_count(&shared) > 1
        };
        Self { task: AsyncComputeTaskPool::get().spawn(async move { work(&report) }), progress }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        f32::from_bits(self.progress.load(Ordering::Relaxed))
    }

    /// Gives the result if the work has ended. It must not be called again after that.
    pub fn poll(&mut self) -> Option<Result<T, BadInput>> {
        check_ready(&mut self.task)
    }
}
