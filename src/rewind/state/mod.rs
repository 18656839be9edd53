//! The state that is rewound: what it consists of, and how it is saved, restored and hashed.
//!
//! Each registered type has a column (`column.rs`), which knows how to copy all the values of that type out
//! of a world and back. A [`Snapshot`] is one copy from every column, with the list of entities. Nothing
//! here knows of ticks or inputs, so a game with a loop of its own can use it alone.

mod column;
mod components;
mod hash;
mod identity;
mod registry;
mod relationships;
mod resources;
mod rewind_app;
mod snapshot;
#[cfg(test)]
mod tests;
mod unregistered;

#[cfg(any(feature = "position", feature = "rewind_rapier"))]
pub(super) use self::column::{Column, EntityMap, Hashing, Phase};
pub use self::hash::{HashPart, StateHash, checksum};
pub(super) use self::identity::query_with_disabled;
pub use self::identity::{RewindId, Rewindable};
#[cfg(any(feature = "position", feature = "rewind_rapier"))]
pub(super) use self::registry::Registry;
pub use self::rewind_app::RewindApp;
pub use self::snapshot::{Restored, Snapshot, state_hash};
pub use self::unregistered::unregistered_state;
