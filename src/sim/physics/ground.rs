//! Which part of the world is in the physics. Only the chunks round people have colliders, and a body
//! elsewhere is parked until someone comes near. The floating origin follows the player.

use bevy::prelude::*;
use rapier3d::parry::shape::HeightFieldFlags;
use rapier3d::parry::utils::Array2;
use rapier3d::prelude as rapier;
use serde::Serialize;

use super::bodies::Body;
use super::context::Physics;
use super::conversions::{pose, to_rapier};
use super::felled::Felled;
use super::obstacles;
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::{Level, Rotation, sorted};
use crate::world::{CHUNK_METRES, ChunkKey, ChunkStore, Group, QUADS};
use crate::world::{chunk_at, chunks_apart, chunks_around, corner};

/// Ground is added this many chunks from the player, and removed one further out.
const BUBBLE_CHUNKS: i64 = 1;
/// The origin moves to the player at this many chunks from them.
const SHIFT_CHUNKS: i64 = 3;
/// Beyond this, `f32` is too coarse to trust, and everything starts afresh or stays out.
const REACH_CHUNKS: i64 = 16;

/// No focus may be further than this from the player, which keeps `f32` within a quarter of a millimetre.
pub const MAX_FOCUS_CHUNKS: i64 = 30;

/// One round whom the physics has ground. The origin follows the first by id, and if that one's body
/// is new, the physics starts afresh. So an echo has the origins that it had as the player.
#[derive(Component, Clone, Serialize)]
pub struct PhysicsFocus;

/// Keeps the ground under it in the physics. Other bodies are parked where there is none.
#[derive(Component, Clone, Serialize)]
pub struct GroundAnchor;

pub(super) fn move_origin(
    mut physics: ResMut<Physics>,
    foci: Query<(&RewindId, Entity, &WorldPosition), With<PhysicsFocus>>,
    mut bodies: Query<&mut Body>,
) {
    let Some((_, first, feet)) = foci.iter().min_by_key(|row| *row.0) else { return };
    let centre = chunk_at(*feet);
    let is_new = bodies.get(first).is_ok_and(|body| body.handle.is_none());
    if is_new || chunks_apart(centre, physics.origin) > REACH_CHUNKS {
        *physics = Physics { origin: centre, filters: physics.filters, ..default() };
        bodies.iter_mut().for_each(|mut body| body.handle = None);
    } else if chunks_apart(centre, physics.origin) >= SHIFT_CHUNKS {
        physics.shift_origin(centre);
    }
}

pub(super) fn follow_anchors(
    level: Res<Level>,
    felled: Res<Felled>,
    mut physics: ResMut<Physics>,
    foci: Query<(&RewindId, &WorldPosition), With<PhysicsFocus>>,
    mut anchors: Query<(&RewindId, &WorldPosition, &mut Body), With<GroundAnchor>>,
) {
    let centres: Vec<ChunkKey> =
        sorted(foci, |row| *row.0).into_iter().map(|(_, feet)| chunk_at(*feet)).collect();
    let is_within =
        |key: ChunkKey, chunks: i64| centres.iter().any(|to| chunks_apart(key, *to) <= chunks);
    let mut wanted: Vec<ChunkKey> =
        centres.iter().flat_map(|centre| chunks_around(*centre, BUBBLE_CHUNKS)).collect();
    for (id, feet, mut body) in sorted(&mut anchors, |row| *row.0) {
        let is_live = body.shape.is_some() && is_within(chunk_at(*feet), REACH_CHUNKS - 1);
        if is_live != body.handle.is_some() {
            physics.toggle(*id, *feet, &mut body);
        }
        wanted.extend(is_live.then(|| chunk_at(*feet)));
    }
    let is_stale = |key: &ChunkKey| !is_within(*key, BUBBLE_CHUNKS + 1) && !wanted.contains(key);
    for key in physics.ground.keys().copied().filter(is_stale).collect::<Vec<_>>() {
        physics.remove_ground(key);
    }
    let has_arrived = centres.iter().any(|centre| !physics.ground.contains_key(centre));
    for key in wanted {
        if !physics.ground.contains_key(&key) {
            physics.add_ground(key, &level.store, &felled);
        }
    }
    if has_arrived {
        // Queries see only what a step has seen, and the player is about to stand on this.
        physics.advance(1e-6);
    }
}

pub(super) fn wake_and_park(
    level: Res<Level>,
    mut physics: ResMut<Physics>,
    mut bodies: Query<(&RewindId, &WorldPosition, &mut Body), Without<GroundAnchor>>,
) {
    // A scenario's filters may let a body fall through the ground; it stops well below.
    let has_fallen = |at: WorldPosition| {
        at.whole_metres().y <= -1000 && (at - level.store.ground(at)).y < -1000.0
    };
    let is_held = |at| physics.ground.contains_key(&chunk_at(at)) && !has_fallen(at);
    let is_due = |at, body: &Body| body.handle.is_some() != body.shape.is_some_and(|_| is_held(at));
    let due = bodies.iter_mut().filter(|(_, at, body)| is_due(**at, body));
    for (id, position, mut body) in sorted(due, |row| *row.0) {
        physics.toggle(*id, *position, &mut body);
    }
}

impl Physics {
    fn add_ground(&mut self, key: ChunkKey, store: &ChunkStore, felled: &Felled) {
        let (chunk, least) = (store.chunk(key), self.local(corner(key)));
        let heights = Array2::from_fn(QUADS + 1, QUADS + 1, |z, x| chunk.vertex_height(x, z));
        let scale = vec3(CHUNK_METRES, 1.0, CHUNK_METRES);
        let flags = HeightFieldFlags::FIX_INTERNAL_EDGES;
        let field =
            rapier::ColliderBuilder::heightfield_with_flags(heights, to_rapier(scale), flags)
                .translation(to_rapier(least + scale.with_y(0.0) / 2.0))
                .collision_groups(self.groups(Group::Terrain));
        let obstacles = obstacles::all(store, key, &chunk).map(|(shape, thing, foot)| {
            let pose = pose(least + foot, Rotation::of(thing));
            shape.position(pose).collision_groups(self.groups_of(thing.traits.group))
        });
        let obstacles: Vec<_> = obstacles.collect();
        let add =
            |shape: rapier::ColliderBuilder| self.rapier.colliders.insert(shape.friction(0.8));
        self.ground.insert(key, std::iter::once(field).chain(obstacles).map(add).collect());
        let large = chunk.overlapping.iter().filter(|thing| obstacles::is_large(thing));
        let fallen = chunk.things.iter().chain(large).filter(|thing| felled.has(key, thing));
        fallen.for_each(|thing| self.cut_down(key, thing, felled));
    }

    fn remove_ground(&mut self, key: ChunkKey) {
        for handle in self.ground.remove(&key).into_iter().flatten() {
            let rapier::PhysicsWorld { colliders, islands, bodies, soft_bodies, .. } =
                &mut self.rapier;
            colliders.remove(handle, islands, bodies, soft_bodies, false);
        }
    }

    fn shift_origin(&mut self, origin: ChunkKey) {
        let shift = to_rapier(self.local(corner(origin)));
        self.origin = origin;
        for (_, body) in self.rapier.bodies.iter_mut() {
            body.set_translation(body.translation() - shift, false);
        }
        for handle in self.ground.values().flatten() {
            let collider = &mut self.rapier.colliders[*handle];
            collider.set_translation(collider.translation() - shift);
        }
        // As above: the queries of this very tick must see everything in its new place.
        self.advance(1e-6);
    }
}
