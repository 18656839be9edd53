//! Keeping the ground under people in the physics, and the physics' origin near the player.

use bevy::prelude::*;
use bevy_rapier3d::parry::shape::HeightFieldFlags;
use bevy_rapier3d::parry::utils::Array2;

use super::{BodyHandle, Group, Motion, PERSON_HALF_HEIGHT, Physics, Shape, rapier};
use crate::position::WorldPosition;
use crate::sim::player::Player;
use crate::sim::props::Prop;
use crate::sim::villagers::Villager;
use crate::sim::{Id, Setting};
use crate::world::{
    CHUNK_METRES, Chunk, ChunkKey, QUADS, chunk_at, chunks_apart, chunks_around, corner,
};

/// Ground is added this many chunks from the player, and removed one further out.
const BUBBLE_CHUNKS: i64 = 1;
/// The origin moves to the player at this many chunks from them.
const SHIFT_CHUNKS: i64 = 3;
/// Beyond this, `f32` is too coarse to trust, and everything starts afresh or stays out.
const REACH_CHUNKS: i64 = 16;

type People<'w, 's> = (
    Single<'w, 's, (&'static Id, &'static WorldPosition, &'static mut Player)>,
    Query<'w, 's, (&'static Id, &'static WorldPosition, &'static mut Villager)>,
);

pub(in crate::sim) fn follow_people(
    setting: Res<Setting>,
    mut physics: ResMut<Physics>,
    (player, mut villagers): People,
    mut props: Query<&mut Prop>,
) {
    let (id, feet, mut player) = player.into_inner();
    let centre = chunk_at(*feet);
    if player.body.is_none() || chunks_apart(centre, physics.origin) > REACH_CHUNKS {
        *physics = Physics { origin: centre, ..Physics::new(physics.filters) };
        props.iter_mut().for_each(|mut prop| prop.body = None);
        villagers.iter_mut().for_each(|(.., mut villager)| villager.body = None);
        player.body = Some(physics.add_person(*id, Shape::Player, *feet));
    } else if chunks_apart(centre, physics.origin) >= SHIFT_CHUNKS {
        physics.shift_origin(centre);
    }

    let mut wanted: Vec<ChunkKey> = chunks_around(centre, BUBBLE_CHUNKS).collect();
    for (id, feet, mut villager) in villagers.iter_mut().sort::<&Id>() {
        if chunks_apart(chunk_at(*feet), centre) < REACH_CHUNKS && villager.is_alive() {
            wanted.push(chunk_at(*feet));
            villager.body =
                villager.body.or_else(|| Some(physics.add_person(*id, Shape::Villager, *feet)));
        } else if let Some(body) = villager.body.take() {
            physics.remove(body);
        }
    }

    let is_stale = |key: &ChunkKey| {
        chunks_apart(*key, centre) > BUBBLE_CHUNKS + 1
            && wanted.iter().all(|near| chunks_apart(*key, *near) > 0)
    };
    for key in physics.ground.keys().copied().filter(is_stale).collect::<Vec<_>>() {
        physics.remove_ground(key);
    }
    let was_empty = physics.ground.is_empty();
    for key in wanted {
        if !physics.has_ground(key) {
            physics.add_ground(key, &setting.atlas.chunk(key));
        }
    }
    if was_empty {
        // Queries see only what a step has seen, and the player is about to stand on this.
        physics.advance(1e-6);
    }
}

impl Physics {
    pub fn has_ground(&self, key: ChunkKey) -> bool {
        self.ground.contains_key(&key)
    }

    fn add_person(&mut self, id: Id, shape: Shape, feet: WorldPosition) -> BodyHandle {
        self.add(id, shape, feet + Vec3::Y * PERSON_HALF_HEIGHT, Motion::default())
    }

    fn add_ground(&mut self, key: ChunkKey, chunk: &Chunk) {
        let least = self.local(corner(key));
        let heights = Array2::from_fn(QUADS + 1, QUADS + 1, |z, x| chunk.vertex_height(x, z));
        let scale = vec3(CHUNK_METRES, 1.0, CHUNK_METRES);
        let field = rapier::ColliderBuilder::heightfield_with_flags(
            heights,
            scale,
            HeightFieldFlags::FIX_INTERNAL_EDGES,
        )
        .translation(least + scale.with_y(0.0) / 2.0)
        .collision_groups(self.groups(Group::Terrain));
        let buildings = self.groups(Group::Building);
        let obstacles = chunk.things.iter().filter_map(|thing| {
            // Each reaches as far below its foot as above, so no slope leaves a gap under it.
            let size = thing.obstacle()?;
            let cuboid = rapier::ColliderBuilder::cuboid(size.x / 2.0, size.y, size.z / 2.0);
            Some(cuboid.translation(least + chunk.foot(thing)).collision_groups(buildings))
        });
        let handles = std::iter::once(field)
            .chain(obstacles)
            .map(|collider| self.colliders.colliders.insert(collider.friction(0.8)));
        self.ground.insert(key, handles.collect());
    }

    fn remove_ground(&mut self, key: ChunkKey) {
        for handle in self.ground.remove(&key).into_iter().flatten() {
            self.colliders.colliders.remove(
                handle,
                &mut self.simulation.islands,
                &mut self.bodies.bodies,
                false,
            );
        }
    }

    fn shift_origin(&mut self, origin: ChunkKey) {
        let shift = self.local(corner(origin));
        self.origin = origin;
        for (_, body) in self.bodies.bodies.iter_mut() {
            body.set_translation(body.translation() - shift, false);
        }
        for handle in self.ground.values().flatten() {
            let collider = &mut self.colliders.colliders[*handle];
            collider.set_translation(collider.translation() - shift);
        }
        // As above: the queries of this very tick must see everything in its new place.
        self.advance(1e-6);
    }
}
