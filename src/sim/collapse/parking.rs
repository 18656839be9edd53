//! Parking the cold rubble that is furthest from the player, so that a burnt town costs a tick no more
//! than a burnt street does. A parked piece is no entity. It still closes its lane, and it comes
//! back as it lay once it is among the nearest again.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;
use serde::Serialize;

use super::pieces::{Piece, Rubble};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::flammable::Flammable;
use crate::sim::{Body, Physics, PhysicsFocus, StatePart, sorted};
use crate::world::{ChunkKey, chunk_at, chunks_apart};

pub(super) const TICKS_PER_LOOK: u64 = 30;
/// The nearest chunks keep their rubble, until they have this many pieces between them.
const NEAREST_PIECES: usize = 240;
/// So does any chunk this near, since the player may walk into it.
const TOUCHING_CHUNKS: i64 = 1;

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct ParkedRubble {
    /// Each was hashed as an entity, and will be again.
    #[serde(skip)]
    chunks: Arc<BTreeMap<ChunkKey, Arc<Vec<(WorldPosition, Body, Piece)>>>>,
}

pub(super) fn park_far_rubble(
    mut commands: Commands,
    mut parked: ResMut<ParkedRubble>,
    mut physics: ResMut<Physics>,
    players: Query<&WorldPosition, With<PhysicsFocus>>,
    mut cold: Query<
        (Entity, &RewindId, &WorldPosition, &mut Body, &Piece),
        (With<Rubble>, Without<Flammable>),
    >,
) {
    let mut counts: BTreeMap<ChunkKey, usize> =
        parked.chunks.iter().map(|(key, pieces)| (*key, pieces.len())).collect();
    cold.iter().for_each(|(_, _, at, ..)| *counts.entry(chunk_at(*at)).or_default() += 1);
    let distance = |key| players.iter().map(|feet| chunks_apart(key, chunk_at(*feet))).min();
    let mut by_distance = Vec::from_iter(counts);
    by_distance.sort_by_cached_key(|(key, _)| distance(*key));
    let (mut near, mut pieces) = (Vec::new(), 0);
    for (key, count) in by_distance {
        if pieces >= NEAREST_PIECES && distance(key) > Some(TOUCHING_CHUNKS) {
            break;
        }
        near.push(key);
        pieces += count;
    }

    let far = cold.iter_mut().filter(|(_, _, at, ..)| !near.contains(&chunk_at(**at)));
    for (entity, _, at, mut body, piece) in sorted(far, |row| *row.1) {
        physics.remove(&mut body);
        let chunk = Arc::make_mut(&mut parked.chunks).entry(chunk_at(*at)).or_default();
        Arc::make_mut(chunk).push((*at, body.clone(), *piece));
        commands.entity(entity).despawn();
    }
    near.retain(|key| parked.chunks.contains_key(key));
    for key in near {
        let pieces = Arc::make_mut(&mut parked.chunks).remove(&key).unwrap_or_default();
        for (at, body, piece) in Arc::unwrap_or_clone(pieces) {
            commands.spawn((StatePart::Physics.entity_at(at), body, piece, Rubble));
        }
    }
}
