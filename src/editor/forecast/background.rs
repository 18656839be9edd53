//! Work in the background that tells its result so far, and starts again when its input changes.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::tasks::{AsyncComputeTaskPool, ConditionalSendFuture, Task};

use crate::sim::Scenario;

type Latest<T> = Arc<Mutex<Option<Arc<T>>>>;

/// `Key` is all that the work depends on besides the level.
pub(super) struct Background<Key, T> {
    /// Dropping the task stops it.
    running: Option<(Arc<Scenario>, Key, Task<()>)>,
    latest: Latest<T>,
}

impl<Key, T> Default for Background<Key, T> {
    fn default() -> Self {
        Self { running: None, latest: Latest::default() }
    }
}

impl<Key: Copy + PartialEq, T: Send + Sync + 'static> Background<Key, T> {
    pub fn latest(&self) -> Option<Arc<T>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Drops the work and its result, unless they are for this level and this key.
    pub fn keep_if_for(&mut self, level: &Arc<Scenario>, wanted: Option<Key>) {
        if !self
            .running
            .as_ref()
            .is_some_and(|(known, key, _)| Arc::ptr_eq(known, level) && Some(*key) == wanted)
        {
            *self = Self::default();
        }
    }

    /// Starts the work, unless it has been started. It is given a function to tell results with.
    pub fn start<Work: ConditionalSendFuture<Output = ()> + 'static>(
        &mut self,
        level: &Arc<Scenario>,
        key: Key,
        work: impl FnOnce(Arc<Scenario>, Box<dyn FnMut(T) + Send>) -> Work,
    ) {
        if self.running.is_none() {
            let latest = Arc::clone(&self.latest);
            let tell = move |result| {
                *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(result))
            };
            let task = AsyncComputeTaskPool::get().spawn(work(Arc::clone(level), Box::new(tell)));
            self.running = Some((Arc::clone(level), key, task));
        }
    }

    /// Stops work that is not finished, so that it takes no time from play.
    pub fn abandon(&mut self) {
        self.running.take_if(|(.., task)| !task.is_finished());
    }
}
