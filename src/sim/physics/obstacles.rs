//! The colliders of what stands on a chunk.

use bevy::prelude::*;
use rapier3d::prelude::ColliderBuilder;

use super::conversions::to_rapier;
use crate::world::models::Models;
use crate::world::{CHUNK_METRES, Chunk, ChunkKey, ChunkStore, Collider, Thing, ThingKind};

/// A smaller thing is in the physics with the chunk that owns it whenever anyone can reach it. A
/// large one has a collider with each chunk that it overlaps.
pub(super) fn is_large(thing: &Thing) -> bool {
    thing.metres().xz().length() > CHUNK_METRES
}

/// Each with its thing, and its middle from the chunk's corner.
pub(super) fn all<'a>(
    store: &'a ChunkStore,
    key: ChunkKey,
    chunk: &'a Chunk,
) -> impl Iterator<Item = (ColliderBuilder, &'a Thing, Vec3)> {
    let own = chunk.things.iter().map(|thing| (thing, chunk.foot(thing)));
    let overlapping = chunk.overlapping.iter().filter(|thing| is_large(thing)).map(move |thing| {
        let (home, own) = thing.at_owner(key);
        (thing, thing.centre().extend(store.chunk(home).foot(&own).y).xzy())
    });
    own.chain(overlapping).filter_map(|(thing, foot)| {
        let (shape, rise) = shape(thing, &store.blueprint().models)?;
        Some((shape, thing, foot + Vec3::Y * rise))
    })
}

/// With the height of its middle above the thing's foot.
fn shape(thing: &Thing, models: &Models) -> Option<(ColliderBuilder, f32)> {
    let size = thing.obstacle()?;
    let is_mesh = (thing.kind, thing.traits.collider) == (ThingKind::Model, Collider::Mesh);
    let mesh = models.get(thing.model).filter(|_| is_mesh).and_then(|model| {
        let triangles = model.collider.iter().map(|corners| corners.map(u32::from));
        ColliderBuilder::trimesh(
            model.points_at(size).into_iter().map(to_rapier).collect(),
            triangles.collect(),
        )
        .ok()
    });
    // A box on the ground reaches as far below its foot as above, so no slope leaves a gap under it.
    let half_height = if thing.lift > 0 { size.y / 2.0 } else { size.y };
    let cuboid =
        || (ColliderBuilder::cuboid(size.x / 2.0, half_height, size.z / 2.0), size.y - half_height);
    Some(mesh.map_or_else(cuboid, |mesh| (mesh, 0.0)))
}
