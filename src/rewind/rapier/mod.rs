//! Exact rewind for `bevy_rapier3d`, on a host's ordinary `RigidBody`, `Collider` and joint entities.
//!
//! Restoring poses and velocities is not enough, since Rapier's results also depend on its contact caches,
//! its islands, and the order in which it was told of things. So `context.rs` saves its whole world, and
//! `stepping.rs` runs its systems at the end of each tick with that order made the same in every run.
//! `returning.rs` tells it of entities that come back, and `contacts.rs` keeps its messages.

mod contacts;
mod context;
mod plugin;
mod returning;
mod stepping;

pub use self::plugin::RapierRewindPlugin;
