//! Chooses which clusters (groups of neighbouring faces) of the occluders to rasterize, and in what
//! order.
//!
//! [`front_to_back`] walks the cluster trees of all occluders, by way of a [`bucket_queue`], and
//! asks [`adjacency`] which occluders join each other. [`strips`] runs one such walk on each
//! thread.

mod adjacency;
mod bucket_queue;
mod front_to_back;
mod strips;

pub use self::front_to_back::{Scene, find_roots};
pub use self::strips::{Strip, Strips};
