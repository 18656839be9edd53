//! When props appear, and when they are forgotten.
//!
//! A chunk's props appear when a player comes near or heat reaches it, so that a barrel bursts
//! whether or not anyone is there. Those of a chunk that has held heat are never forgotten.

use std::collections::BTreeSet;

use bevy::math::{DVec3, dvec3};
use bevy::prelude::*;
use serde::Serialize;

use super::heap::Heap;
use super::kinds::{CAMP, IN_CHUNKS};
use crate::fire::{Cell, FireField};
use crate::position::WorldPosition;
use crate::sim::{Body, Id, Ids, Level, Live, Part, Physics, Player, Scale};
use crate::world::{ChunkKey, SCALE_STEPS, Thing, ThingKind, chunk_at, chunks_around, corner};

/// A chunk's props appear when the player is this many chunks away.
const STOCK_CHUNKS: i64 = 3;
/// Props this far from the player are forgotten, and come back as new.
const FORGET_METRES: f64 = 600.0;
/// A chunk's corner is at height zero, however high its ground, so height counts only this far.
/// The first release's land is all within that, and forgets as it did.
const MAX_WAY: DVec3 = dvec3(f64::MAX, 100.0, f64::MAX);
/// An arrival brings no more crates once there are this many props.
const MAX_PROPS: usize = 200;

#[derive(Component, Clone, Serialize)]
pub(super) struct Prop {
    /// The chunk that it belongs to, and is forgotten with.
    home: Option<ChunkKey>,
}

/// The chunks whose props have appeared.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct StockedChunks {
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
pub(super) fn pitch_camp(
    mut commands: Commands,
    (level, mut ids): (Res<Level>, ResMut<Ids>),
    player: Single<(&WorldPosition, &mut Player), With<Live>>,
    props: Query<&WorldPosition, With<Prop>>,
) {
    let (feet, mut player) = player.into_inner();
    // A landscape's fire must not meet fuel that depends on where the player has been.
    if !std::mem::take(&mut player.has_arrived) || level.store.blueprint().landscape.is_some() {
        return;
    }
    let (store, heading) = (&level.store, player.heading());
    let is_clear = |site: &WorldPosition| {
        let is_free = |(key, cell)| !store.chunk(key).is_blocked(cell);
        Cell::containing(*site).disc(2).map(ChunkKey::locate).all(is_free)
            && props.iter().all(|prop| (*prop - *site).length() > 4.0)
    };
    // Ahead and to the right if there is room, and otherwise round the player, further and further.
    let turned = |n: f32| Quat::from_rotation_y(n * 0.9) * vec3(4.5, 0.0, -7.0) * (1.0 + n / 100.0);
    let site = (0..40u8).map(|n| store.ground(*feet + heading * turned(n.into()))).find(is_clear);
    let nearby = props.iter().filter(|prop| (**prop - *feet).length() < FORGET_METRES).count();
    let Some(site) = site.filter(|_| nearby < MAX_PROPS) else { return };

    // The pallet's top clears the ground at each of its corners.
    let rise = |(x, z)| (store.ground(site + heading * vec3(x, 0.0, z)) - site).y as f32;
    let rises = [(1.4, 0.7), (-1.4, 0.7), (1.4, -0.7), (-1.4, -0.7)].map(rise);
    let top = site + Vec3::Y * (rises.into_iter().fold(0.0, f32::max) + 0.15);
    for (build, offset) in CAMP {
        let entity = ids.allocate(Part::Physics, top + heading * *offset);
        build(&mut commands.spawn((entity, Prop { home: None })), heading);
    }
}

pub(super) fn stock_chunks(
    mut commands: Commands,
    (level, mut ids): (Res<Level>, ResMut<Ids>),
    (mut stocked, mut physics): (ResMut<StockedChunks>, ResMut<Physics>),
    players: Query<&WorldPosition, With<Player>>,
    mut props: Query<(Entity, &Id, &WorldPosition, &mut Prop, &mut Body)>,
) {
    let centres: BTreeSet<ChunkKey> = players.iter().map(|feet| chunk_at(*feet)).collect();
    if centres == stocked.centres {
        return;
    }
    stocked.centres.clone_from(&centres);
    let metres_to = |position: WorldPosition| {
        let way = |feet: &WorldPosition| (position - *feet).clamp(-MAX_WAY, MAX_WAY);
        players.iter().map(|feet| way(feet).length()).fold(f64::MAX, f64::min)
    };
    let StockedChunks { chunks, heated, .. } = &mut *stocked;
    chunks.retain(|key| heated.contains(key) || metres_to(corner(*key)) <= FORGET_METRES);
    for (entity, _, position, mut prop, mut body) in props.iter_mut().sort::<&Id>() {
        // One that was carried along is not forgotten with its chunk; it is on its own from then on.
        let was_left = prop.home.take_if(|home| !stocked.chunks.contains(home)).is_some();
        let limit = if was_left { FORGET_METRES / 2.0 } else { FORGET_METRES };
        if prop.home.is_none() && metres_to(*position) > limit {
            physics.remove(&mut body);
            commands.entity(entity).despawn();
        }
    }
    let near = centres.into_iter().flat_map(|centre| chunks_around(centre, STOCK_CHUNKS));
    for key in near.filter(|key| stocked.chunks.insert(*key)) {
        stock(&mut commands, &level, &mut ids, key);
    }
}

pub(super) fn stock_warm_chunks(
    mut commands: Commands,
    level: Res<Level>,
    field: Res<FireField>,
    mut ids: ResMut<Ids>,
    mut stocked: ResMut<StockedChunks>,
) {
    if field.warm_tiles().eq(stocked.warm.iter().copied()) {
        return;
    }
    let before = std::mem::replace(&mut stocked.warm, field.warm_tiles().collect());
    let is_prop = |thing: &Thing| IN_CHUNKS.iter().any(|(kind, ..)| *kind == thing.kind);
    for key in field.warm_tiles().filter(|key| before.binary_search(key).is_err()) {
        if level.store.chunk(key).things.iter().any(is_prop) {
            stocked.heated.insert(key);
            if stocked.chunks.insert(key) {
                stock(&mut commands, &level, &mut ids, key);
            }
        }
    }
}

/// Spawns every prop of a chunk. A level's limit of placements keeps them all within a frame.
fn stock(commands: &mut Commands, level: &Level, ids: &mut Ids, key: ChunkKey) {
    let chunk = level.store.chunk(key);
    let mut heap = Heap::default();
    let is_in_play = |thing: &&Thing| level.scenario.physical || thing.kind != ThingKind::Cart;
    for thing in chunk.things.iter().filter(is_in_play) {
        for (_, build, height) in IN_CHUNKS.iter().filter(|(kind, ..)| *kind == thing.kind) {
            let factor = thing.factor();
            let centre = corner(key) + heap.add(chunk.foot(thing), *height * factor);
            let mut prop =
                commands.spawn((ids.allocate(Part::Physics, centre), Prop { home: Some(key) }));
            build(
                &mut prop,
                thing.rotation() * Quat::from_rotation_y(f32::from(thing.variant) / 400.0),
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
