//! How the simulation's state is given to the `rewind` plugin, which saves, restores and hashes it.
//!
//! A session stores five hashes for each tick, so every entity and resource belongs to one [`StatePart`]. An
//! entity that a rewind brings back has a new `Entity`, so entities refer to one another by their `RewindId`.
//!
//! A feature registers each piece of its state once with the `rewind` plugin, and it is then saved, restored and hashed. An
//! entity is spawned with `StatePart::entity_at`.
//!
//! | Call | For |
//! |---|---|
//! | `rewind_component::<C>()` | Every component of an entity |
//! | `init_rewound_resource::<R>(part)` | A resource that changes in a tick |
//! | `rewind_resource_with(part.name(), hash)` | The same, for one inserted by hand or with a hash of its own |
//! | `init_derived_resource::<R>()` | One that each tick writes before it reads, or that nothing in a tick reads |
//!
//! The hash is of what Serde writes, so `#[serde(skip)]` leaves out a cache. `part` is the name that `verify` gives when
//! that state differs. In tests, every tick panics with the name of any state that is not registered. Keep no state in a `Local`.

use bevy::prelude::*;
use serde::Serialize;
use strum::{EnumCount, VariantNames};

use crate::position::WorldPosition;
use crate::rewind::{self, HashPart, RewindApp, RewindId, Rewindable, checksum};

/// The parts that are hashed apart. `verify` gives the name of one that differs.
#[derive(Clone, Copy, EnumCount, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum StatePart {
    Player,
    Physics,
    Fire,
    Villagers,
    Mission,
}

impl StatePart {
    pub(super) fn name(self) -> &'static str {
        Self::VARIANTS[self as usize]
    }

    /// What every entity is spawned with.
    pub(super) fn entity_at(self, position: WorldPosition) -> impl Bundle {
        (Rewindable, HashPart(self.name()), position)
    }
}

/// A hash for each [`StatePart`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateHash([u64; StatePart::COUNT]);

impl StateHash {
    pub(super) fn of(world: &mut World) -> Self {
        let hash = rewind::state_hash(world);
        Self(std::array::from_fn(|part| hash.part(StatePart::VARIANTS[part]).unwrap_or(0)))
    }

    /// What a session stores for each tick.
    pub fn short(self) -> [u32; StatePart::COUNT] {
        self.0.map(|hash| hash as u32)
    }
}

impl std::fmt::Display for StateHash {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:016x}", checksum(&self.0))
    }
}

/// Puts a query's rows in the order of their ids, since their own order does not survive a rewind. It is for
/// every tick, where `QueryIter::sort` costs too much: that builds a new query each time.
pub(super) fn sorted<T>(rows: impl IntoIterator<Item = T>, id: impl Fn(&T) -> RewindId) -> Vec<T> {
    let mut rows = Vec::from_iter(rows);
    rows.sort_unstable_by_key(id);
    rows
}

/// Inserts a resource and registers it, in one call.
pub(super) trait InitState {
    fn init_rewound_resource<R: Resource + Clone + Serialize + Default>(
        &mut self,
        part: StatePart,
    ) -> &mut Self;

    /// For one that a rewind need not restore, since no tick reads what the last one wrote.
    fn init_derived_resource<R: Resource + FromWorld>(&mut self) -> &mut Self;
}

impl InitState for App {
    fn init_rewound_resource<R: Resource + Clone + Serialize + Default>(
        &mut self,
        part: StatePart,
    ) -> &mut Self {
        self.init_resource::<R>().rewind_resource_with::<R>(part.name(), checksum)
    }

    fn init_derived_resource<R: Resource + FromWorld>(&mut self) -> &mut Self {
        self.init_resource::<R>().rewind_ignore::<R>()
    }
}

pub(super) fn plugin(app: &mut App) {
    StatePart::VARIANTS.iter().for_each(|name| _ = app.rewind_part(name));
    app.rewind_component::<WorldPosition>();
}
