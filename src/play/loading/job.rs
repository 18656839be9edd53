//! A task in the background that reports how far it has come, for a progress bar.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, ConditionalSendFuture, Task};

use crate::files::BadInput;

/// How far the work has come, as the bits of an `f32`.
#[derive(Clone, Default)]
pub struct Report(Arc<AtomicU32>);

impl Report {
    /// From 0 to 1.
    pub fn set(&self, share: f32) {
        self.0.store(share.to_bits(), Ordering::Relaxed);
    }
}

/// Dropping it stops the work, where that next gives way.
pub struct Job<T> {
    task: Task<Result<T, BadInput>>,
    report: Report,
}

impl<T: Send + 'static> Job<T> {
    pub fn start<Work>(work: impl FnOnce(Report) -> Work) -> Self
    where
        Work: ConditionalSendFuture<Output = Result<T, BadInput>> + 'static,
    {
        let report = Report::default();
        Self { task: AsyncComputeTaskPool::get().spawn(work(report.clone())), report }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        f32::from_bits(self.report.0.load(Ordering::Relaxed))
    }

    /// Gives the result if the work has ended. It must not be called again after that.
    pub fn poll(&mut self) -> Option<Result<T, BadInput>> {
        check_ready(&mut self.task)
    }
}
