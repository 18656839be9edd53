//! Spawns and despawns props, such as crates and barrels.
//!
//! A chunk's props appear when a player comes near or heat reaches it, so that a barrel bursts
//! whether or not anyone is there. Those of a chunk that has held heat are never forgotten.

use std::collections::BTreeSet;

use bevy::prelude::*;
use serde::Serialize;
use strum::VariantArray;

use super::kinds::{placed_props, spec_of};
use super::stacking::PropStack;
use crate::fire::{Cell, FireField};
use crate::frame::PropKind;
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::flammable::Burning;
use crate::sim::{Body, Carried, Level, Live, Physics, Player, Rotation, Scale, StatePart, sorted};
use crate::world::{ChunkKey, SCALE_STEPS, Thing, chunk_at, chunks_around, corner};

/// A chunk's props appear when the player is this many chunks away.
const SPAWN_CHUNKS: i64 = 3;
/// Props this far from the player are forgotten, and come back as new.
const FORGET_METRES: f64 = 600.0;
/// Past this many props from earlier stacks, the oldest make room for a new stack.
const MAX_STACKED_PROPS: usize = 200;

/// Every prop has one. It holds the chunk that the prop belongs to, and is forgotten with, if any.
#[derive(Component, Clone, Serialize)]
pub(super) struct HomeChunk(Option<ChunkKey>);

/// The chunks whose props have appeared.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct SpawnedChunks {
    /// Too many to hash in every tick. A difference here shows in the props that appear.
    #[serde(skip)]
    chunks: BTreeSet<ChunkKey>,
    /// Those of them that have props, and have held heat.
    #[serde(skip)]
    heated: BTreeSet<ChunkKey>,
    /// All that held heat at the last look, in order.
    #[serde(skip)]
    warm: Vec<ChunkKey>,
    /// Those that the player and the echoes are in.
    centres: BTreeSet<ChunkKey>,
}

/// Stacks props beside a player who has just arrived, if there is room.
pub(super) fn spawn_starting_stack(
    mut commands: Commands,
    level: Res<Level>,
    player: Single<(&WorldPosition, &mut Player), With<Live>>,
    mut physics: ResMut<Physics>,
    props: Query<&WorldPosition, With<HomeChunk>>,
    mut idle: Query<
        (Entity, &RewindId, &HomeChunk, &mut Body),
        (Without<Carried>, Without<Burning>),
    >,
) {
    let (feet, mut player) = player.into_inner();
    // A landscape's fire must not meet fuel that depends on where the player has been.
    if !std::mem::take(&mut player.has_arrived) || level.is_landscape() {
        return;
    }
    let (store, heading) = (&level.store, player.heading());
    let is_clear = |site: &WorldPosition| {
        let is_free = |(key, cell)| !store.chunk(key).is_blocked(cell);
        Cell::containing(*site).disc(2).map(ChunkKey::locate).all(is_free)
            && props.iter().all(|prop| (*prop - *site).length() > 4.0)
    };
    // Ahead and to the right if there is room, and otherwise round the player, further and further.
    let turned =
        |n: f32| Rotation::from_rotation_y(n * 0.9) * vec3(4.5, 0.0, -7.0) * (1.0 + n / 100.0);
    let site = (0..40u8).map(|n| store.ground(*feet + heading * turned(n.into()))).find(is_clear);
    let Some(site) = site else { return };
    let stacked = sorted(idle.iter_mut().filter(|row| row.2.0.is_none()), |row| *row.1);
    for (entity, .., mut body) in stacked.into_iter().rev().skip(MAX_STACKED_PROPS) {
        physics.remove(&mut body);
        commands.entity(entity).despawn();
    }

    // The pallet's top clears the ground at each of its corners.
    let rise = |(x, z)| (store.ground(site + heading * vec3(x, 0.0, z)) - site).y as f32;
    let rises = [(1.4, 0.7), (-1.4, 0.7), (1.4, -0.7), (-1.4, -0.7)].map(rise);
    let top = site + Vec3::Y * (rises.into_iter().fold(0.0, f32::max) + 0.15);
    for spec in PropKind::VARIANTS.iter().copied().map(spec_of) {
        for offset in spec.in_starting_stack {
            let entity = StatePart::Physics.entity_at(top + heading * *offset);
            (spec.build)(&mut commands.spawn((entity, HomeChunk(None))), heading);
        }
    }
}

pub(super) fn spawn_near_players(
    mut commands: Commands,
    level: Res<Level>,
    mut spawned: ResMut<SpawnedChunks>,
    mut physics: ResMut<Physics>,
    players: Query<&WorldPosition, With<Player>>,
    mut props: Query<(Entity, &RewindId, &WorldPosition, &mut HomeChunk, &mut Body)>,
) {
    let centres: BTreeSet<ChunkKey> = players.iter().map(|feet| chunk_at(*feet)).collect();
    if centres == spawned.centres {
        return;
    }
    spawned.centres.clone_from(&centres);
    let metres_to = |position: WorldPosition| {
        players.iter().map(|feet| (position - *feet).xz().length()).fold(f64::MAX, f64::min)
    };
    let SpawnedChunks { chunks, heated, .. } = &mut *spawned;
    chunks.retain(|key| heated.contains(key) || metres_to(corner(*key)) <= FORGET_METRES);
    for (entity, _, position, mut home, mut body) in props.iter_mut().sort::<&RewindId>() {
        // One that was carried along is not forgotten with its chunk; it is on its own from then on.
        let was_left = home.0.take_if(|home| !spawned.chunks.contains(home)).is_some();
        let limit = if was_left { FORGET_METRES / 2.0 } else { FORGET_METRES };
        if home.0.is_none() && metres_to(*position) > limit {
            physics.remove(&mut body);
            commands.entity(entity).despawn();
        }
    }
    let near = centres.into_iter().flat_map(|centre| chunks_around(centre, SPAWN_CHUNKS));
    for key in near.filter(|key| spawned.chunks.insert(*key)) {
        spawn_chunk(&mut commands, &level, key);
    }
}

pub(super) fn spawn_near_heat(
    mut commands: Commands,
    level: Res<Level>,
    field: Res<FireField>,
    mut spawned: ResMut<SpawnedChunks>,
) {
    if field.warm_tiles().eq(spawned.warm.iter().copied()) {
        return;
    }
    let before = std::mem::replace(&mut spawned.warm, field.warm_tiles().collect());
    let is_prop = |thing: &Thing| placed_props(thing.kind).next().is_some();
    let has_props = |key: &ChunkKey| level.store.chunk(*key).things.iter().any(is_prop);
    let newly_warm = field.warm_tiles().filter(|key| before.binary_search(key).is_err());
    // A landscape has only the props that its level places.
    let may_have_props =
        |key: &ChunkKey| !level.is_landscape() || level.store.blueprint().changes(*key);
    // A burst near a chunk's edge throws the props of the next one too.
    let reached =
        newly_warm.filter(may_have_props).filter(has_props).flat_map(|key| chunks_around(key, 1));
    for key in reached.filter(has_props) {
        spawned.heated.insert(key);
        if spawned.chunks.insert(key) {
            spawn_chunk(&mut commands, &level, key);
        }
    }
}

/// Spawns every prop of a chunk. A level's limit of placements keeps them all within a frame.
fn spawn_chunk(commands: &mut Commands, level: &Level, key: ChunkKey) {
    let chunk = level.store.chunk(key);
    let mut stack = PropStack::default();
    for thing in &chunk.things {
        for (_, spec) in placed_props(thing.kind) {
            let factor = thing.factor();
            let centre = corner(key) + stack.add(chunk.foot(thing), spec.centre_metres * factor);
            let mut prop =
                commands.spawn((StatePart::Physics.entity_at(centre), HomeChunk(Some(key))));
            (spec.build)(
                &mut prop,
                Rotation::of(thing) * Rotation::from_rotation_y(f32::from(thing.variant) / 400.0),
            );
            if thing.scale != SCALE_STEPS as u32 {
                let enlarge = move |mut body: Mut<Body>| {
                    body.shape = body.shape.map(|shape| shape.scaled(factor))
                };
                prop.insert(Scale(thing.scale)).entry::<Body>().and_modify(enlarge);
            }
        }
    }
}
