//! Running a list of jobs on a task pool and the calling thread together. Each thread takes the
//! next job from a shared queue, so uneven jobs balance out.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use bevy::tasks::TaskPool;

/// The pool's threads, and the caller's.
pub fn threads(pool: Option<&TaskPool>) -> usize {
    1 + pool.map_or(0, TaskPool::thread_num)
}

/// Runs the jobs on up to `workers` threads, the caller's among them, and sums their results.
pub fn run_jobs<Job>(
    jobs: impl Iterator<Item = Job> + Send,
    workers: usize,
    pool: Option<&TaskPool>,
    run: impl Fn(Job) -> usize + Sync,
) -> usize {
    run_jobs_after(|| (), jobs, workers, pool, run)
}

/// The same, but the calling thread does `first` while the others begin.
pub fn run_jobs_after<Job>(
    first: impl FnOnce(),
    jobs: impl Iterator<Item = Job> + Send,
    workers: usize,
    pool: Option<&TaskPool>,
    run: impl Fn(Job) -> usize + Sync,
) -> usize {
    let workers = workers.min(threads(pool));
    let Some(pool) = pool.filter(|_| workers > 1) else {
        first();
        return jobs.map(run).sum();
    };
    let (queue, sum) = (Mutex::new(jobs), AtomicUsize::new(0));
    let work = || {
        let jobs = std::iter::from_fn(|| queue.lock().ok()?.next());
        sum.fetch_add(jobs.map(&run).sum(), Ordering::Relaxed);
    };
    pool.scope(|scope| {
        (1..workers).for_each(|_| scope.spawn(async { work() }));
        first();
        work();
    });
    sum.into_inner()
}
