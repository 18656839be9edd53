//! The streaming policy: what to load and what to evict, within a budget. It does no I/O and reads
//! no clock, so it can be tested exactly.
//!
//! [`entry`] ranks each resource's levels by decayed priority. [`state`] takes requests and keeps
//! the books, [`eviction`] decides what to start and what must make room, and [`throughput`] keeps
//! the queue short.

mod entry;
mod eviction;
mod state;
#[cfg(all(test, feature = "rng"))]
mod tests;
mod throughput;

pub use self::state::{LevelSizes, Order, Scheduler};
