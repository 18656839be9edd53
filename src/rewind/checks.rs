//! The checking mode, which names the mistakes that would make a rewind go wrong.
//!
//! Bevy's change detection shows what a tick wrote without its being registered. State that it cannot see,
//! such as a `Local`, shows when the tick is undone and run again: the two runs then disagree.

use bevy::prelude::*;

use super::schedules::Settle;
use super::state::{
    RewindId, Snapshot, StateHash, query_with_disabled, state_hash, unregistered_state,
};

/// A mistake that the [checks](super::RewindPlugin::with_checks) have found.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[non_exhaustive]
pub enum Finding {
    /// A tick wrote this type, and a snapshot does not hold it.
    #[error(
        "a tick writes `{0}`, and a rewind would not undo that: register it and make its entity \
         `Rewindable`, or give it to `rewind_ignore`"
    )]
    Unregistered(String),
    /// This part of the state changed between ticks, where no recording sees it.
    #[error(
        "`{0}` changes outside the tick: move that system to `RewindUpdate`, and steer it by the input"
    )]
    ChangedOutsideTick(String),
    /// This part came out differently when a tick was run twice from the same state.
    #[error(
        "`{0}` differs when a tick is run again: look for unregistered state, a `Local`, a `Changed` \
         filter, a clock, a `HashMap`, or a query whose order matters and is not sorted by `RewindId`"
    )]
    NotRepeatable(String),
}

/// Takes an entity out of its table for a moment.
#[derive(Component)]
struct Reordering;

/// Runs a tick twice. `expected` is the hash that the last tick left.
pub fn run_checked(
    world: &mut World,
    expected: &StateHash,
    run: impl Fn(&mut World),
) -> Vec<Finding> {
    let changed = |a: &StateHash, b: &StateHash| Vec::from_iter(a.differences(b).map(String::from));
    let outside =
        changed(&state_hash(world), expected).into_iter().map(Finding::ChangedOutsideTick);
    let before = Snapshot::take(world);
    let since = world.increment_change_tick();
    run(world);
    let unregistered = unregistered_state(world, since).into_iter().map(Finding::Unregistered);
    let first = state_hash(world);
    before.restore(world);
    world.run_schedule(Settle);
    reverse_query_order(world);
    run(world);
    let differing = changed(&state_hash(world), &first).into_iter().map(Finding::NotRepeatable);
    outside.chain(unregistered).chain(differing).collect()
}

/// A rewind may leave entities in any order, so a tick must not depend on it.
fn reverse_query_order(world: &mut World) {
    let mut query = query_with_disabled::<Entity, With<RewindId>>(world);
    let entities = Vec::from_iter(query.iter(world));
    entities.iter().for_each(|entity| _ = world.entity_mut(*entity).insert(Reordering));
    entities.iter().rev().for_each(|entity| _ = world.entity_mut(*entity).remove::<Reordering>());
}
