//! The resource that a game talks to. It passes requests to the scheduler, runs the loads that the
//! scheduler orders on background threads, and reports what arrives, fails or is evicted.

use std::collections::VecDeque;
use std::fmt::{self, Debug, Formatter};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use bevy::platform::collections::HashMap;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::{AsyncComputeTaskPool, Task, TaskPool, TaskPoolBuilder};
use bevy::tasks::{available_parallelism, block_on};

use super::scheduler::{LevelSizes, Order, Scheduler};
use super::settings::{StreamingSettings, StreamingStats};
use super::source::{LoadError, Source};
use super::want::Want;

/// Something that happened to a resource.
#[non_exhaustive]
#[doc(alias("event"))]
pub enum Change<S: Source> {
    /// A level arrived. Use it in place of the one you held.
    #[non_exhaustive]
    Loaded {
        /// The resource.
        key: S::Key,
        /// The level, which under pressure is coarser than the last.
        level: u8,
        /// Yours to keep until the next change to this key.
        data: S::Data,
    },
    /// Drop what you hold of this resource.
    Evicted(S::Key),
    /// A load failed, or can never fit. It is said once, however often the load is tried again.
    /// What you hold stays good; if you hold nothing, the source's placeholder follows.
    Failed(S::Key, LoadError),
}

impl<S: Source> Debug for Change<S> {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        match self {
            Self::Loaded { key, level, .. } => formatter
                .debug_struct("Loaded")
                .field("key", key)
                .field("level", level)
                .finish_non_exhaustive(),
            Self::Evicted(key) => formatter.debug_tuple("Evicted").field(key).finish(),
            Self::Failed(key, error) => {
                formatter.debug_tuple("Failed").field(key).field(error).finish()
            }
        }
    }
}

/// Asking a file for its time takes microseconds, so a frame asks only this many.
const WATCHED_PER_FRAME: usize = 16;

/// The threads that loads run on. Loads block, so on Bevy's own pools they would hold up its
/// shaders and assets. There are as many as in the `AsyncComputeTaskPool`.
pub(super) static LOADERS: LazyLock<TaskPool> = LazyLock::new(|| {
    let threads = AsyncComputeTaskPool::try_get()
        .map_or_else(available_parallelism, |pool| pool.thread_num());
    TaskPoolBuilder::new().num_threads(threads).thread_name("Streaming".into()).build()
});

/// A resource that is checked now and then, to reload it if it changes or drop its placeholder.
struct Watch {
    revision: Option<u64>,
    has_placeholder: bool,
}

struct Load<S: Source> {
    key: S::Key,
    level: u8,
    task: Task<Result<S::Data, LoadError>>,
}

/// Runs a [`Scheduler`]'s orders against a [`Source`], on a task pool of its own.
#[derive(Resource, Reflect)]
// `ReflectResource` needs a type that reflection can build. Inspectors read `ReflectComponent`.
#[reflect(Component, from_reflect = false, type_path = false)]
#[doc(alias("resource manager", "cache"))]
pub struct Streamer<S: Source> {
    #[reflect(ignore)]
    source: Arc<S>,
    scheduler: Scheduler<S::Key>,
    #[reflect(ignore)]
    loads: Vec<Load<S>>,
    #[reflect(ignore)]
    changes: Vec<Change<S>>,
    /// The keys of `watches`, in the order in which they are next checked.
    #[reflect(ignore)]
    watch_order: VecDeque<S::Key>,
    #[reflect(ignore)]
    watches: HashMap<S::Key, Watch>,
    cost: Duration,
}

/// By hand, so that `S` need not have a type path of its own.
impl<S: Source> TypePath for Streamer<S> {
    fn type_path() -> &'static str {
        std::any::type_name::<Self>()
    }

    fn short_type_path() -> &'static str {
        Self::type_path()
    }
}

impl<S: Source> Debug for Streamer<S> {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter
            .debug_struct("Streamer")
            .field("settings", self.settings())
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}

impl<S: Source> Streamer<S> {
    /// A streamer that holds nothing.
    pub fn new(source: impl Into<Arc<S>>, settings: StreamingSettings) -> Self {
        let scheduler = Scheduler::new(settings);
        Self {
            source: source.into(),
            scheduler,
            loads: Vec::new(),
            changes: Vec::new(),
            watch_order: VecDeque::new(),
            watches: HashMap::new(),
            cost: Duration::ZERO,
        }
    }

    /// Its source.
    pub fn source(&self) -> &S {
        &self.source
    }

    /// Its settings.
    pub fn settings(&self) -> &StreamingSettings {
        self.scheduler.settings()
    }

    /// Its settings, to change.
    pub fn settings_mut(&mut self) -> &mut StreamingSettings {
        self.scheduler.settings_mut()
    }

    /// Its figures.
    pub fn stats(&self) -> StreamingStats {
        self.scheduler.stats()
    }

    /// The time that the last [`update`](Self::update) took.
    pub fn cost(&self) -> Duration {
        self.cost
    }

    /// The level of `key` that is resident.
    pub fn level(&self, key: &S::Key) -> Option<u8> {
        self.scheduler.level(key)
    }

    /// The decayed priority of `key`, if it is known.
    pub fn priority(&self, key: &S::Key) -> Option<f32> {
        self.scheduler.priority(key)
    }

    /// Asks for `key` and its dependencies. Do it in every frame that you want them.
    #[doc(alias("request"))]
    pub fn prod(&mut self, key: &S::Key, want: Want) {
        Self::prod_all(&self.source, &mut self.scheduler, key, want);
    }

    fn prod_all(source: &S, scheduler: &mut Scheduler<S::Key>, key: &S::Key, want: Want) {
        scheduler.prod(key, want, || {
            LevelSizes::new(source.level_bytes(key)).pinned(source.is_pinned(key))
        });
        for (dependency, level) in source.dependencies(key, want) {
            Self::prod_all(source, scheduler, &dependency, Want { level, ..want });
        }
    }

    /// Evicts `key` and forgets its sizes, so that the next prod loads it afresh. Call it when you know that
    /// the resource has changed. It returns false, and does nothing, while a load of it is in flight.
    pub fn forget(&mut self, key: &S::Key) -> bool {
        self.scheduler.invalidate(key)
    }

    /// Takes what has happened since the last call, in order. Call it every frame.
    pub fn changes(&mut self) -> impl Iterator<Item = Change<S>> + use<S> {
        std::mem::take(&mut self.changes).into_iter()
    }

    /// Collects finished loads and starts new ones. [`StreamingPlugin`](super::StreamingPlugin)
    /// calls it.
    pub fn update(&mut self, now: Duration) {
        let start = Instant::now();
        self.collect_finished();
        self.check_watches();
        let mut fetches = Vec::new();
        for order in self.scheduler.update(now) {
            match order {
                Order::Load(key, level) => fetches.push((key, level)),
                Order::Evict(key) => self.changes.push(Change::Evicted(key)),
                Order::TooLarge(key, bytes) => {
                    let budget = self.settings().budget_bytes;
                    let error = format!(
                        "{key:?} needs {bytes} bytes with the level it replaces, which a streaming budget of {budget} cannot hold: raise the budget or shrink it"
                    );
                    self.changes.push(Change::Failed(key, error.into()));
                }
            }
        }
        fetches.sort_by_key(|(key, _)| self.source.locality(key));
        for (key, level) in fetches {
            if let Some(revision) = self.source.revision(&key) {
                self.watch(&key).revision.get_or_insert(revision);
            }
            let (source, own_key) = (Arc::clone(&self.source), key.clone());
            let task = LOADERS.spawn(async move { source.load(&own_key, level) });
            self.loads.push(Load { key, level, task });
        }
        self.cost = start.elapsed();
    }

    fn collect_finished(&mut self) {
        let mut uploaded = 0;
        while uploaded < self.settings().upload_bytes_per_frame.max(1)
            && let Some(index) = self.loads.iter().position(|load| load.task.is_finished())
        {
            let Load { key, level, task } = self.loads.remove(index);
            let result = block_on(task);
            let described =
                || self.source.level_bytes(&key).get(usize::from(level)).copied().unwrap_or(0);
            let bytes = result
                .as_ref()
                .ok()
                .map(|data| self.source.loaded_bytes(data).unwrap_or_else(described));
            uploaded += bytes.unwrap_or(0);
            match (self.scheduler.finish(&key, bytes), result) {
                (true, Ok(data)) => self.changes.push(Change::Loaded { key, level, data }),
                (_, Err(error)) => self.fail(key, error),
                (false, Ok(_)) => {
                    let error = format!(
                        "level {level} of {key:?} is larger than `Source::level_bytes` allows for"
                    );
                    self.fail(key, error.into());
                }
            }
        }
    }

    /// Reports the first failure in a row, and hands over the placeholder if nothing is resident.
    fn fail(&mut self, key: S::Key, error: LoadError) {
        if self.scheduler.failures(&key) > 1 {
            return;
        }
        self.changes.push(Change::Failed(key.clone(), error));
        if let Some(data) = self.source.placeholder(&key).filter(|_| self.level(&key).is_none()) {
            self.watch(&key).has_placeholder = true;
            self.changes.push(Change::Loaded { key, level: 0, data });
        }
    }

    fn watch(&mut self, key: &S::Key) -> &mut Watch {
        self.watches.entry(key.clone()).or_insert_with(|| {
            self.watch_order.push_back(key.clone());
            Watch { revision: None, has_placeholder: false }
        })
    }

    /// Checks the next few watched resources. One that has changed is evicted, so that the next
    /// request loads it anew.
    fn check_watches(&mut self) {
        for _ in 0..self.watch_order.len().min(WATCHED_PER_FRAME) {
            let Some((key, mut watch)) =
                self.watch_order.pop_front().and_then(|key| self.watches.remove_entry(&key))
            else {
                break;
            };
            watch.has_placeholder &= self.level(&key).is_none();
            let is_forgotten = self.priority(&key).is_none();
            if !is_forgotten
                && (self.source.revision(&key) == watch.revision
                    || !self.scheduler.invalidate(&key))
            {
                *self.watch(&key) = watch;
            } else if watch.has_placeholder {
                self.changes.push(Change::Evicted(key));
            }
        }
    }
}
