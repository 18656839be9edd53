//! Gives each lit object a slot in the shared buffer, and tells its meshes which.
//!
//! A shader can read a mesh's `MeshTag` without breaking its batch, so the tag is the slot's
//! number. Tag 0 is the sky, for whatever has no light of its own.

use bevy::ecs::entity::{EntityHashMap, EntityHashSet};
use bevy::ecs::lifecycle::Remove;
use bevy::ecs::world::DeferredWorld;
use bevy::mesh::MeshTag;
use bevy::prelude::*;

use super::{ShLit, ShMaterial, ShStandardMaterial};

/// On a mesh whose `MeshTag` is that of the [`ShLit`] root over it.
#[derive(Component, Clone)]
pub(super) struct SharesLight;

/// Which slots of the buffer are free, and which entity has each of the others.
#[derive(Resource)]
pub(super) struct Tags {
    free: Vec<u32>,
    owners: EntityHashMap<u32>,
}

impl Tags {
    pub fn new(max_objects: u32) -> Self {
        Self { free: (1..=max_objects).rev().collect(), owners: default() }
    }
}

/// Gives a tag to each object that is new, was replaced or cloned, or was waiting for room.
pub(super) fn assign_tags(
    mut tags: ResMut<Tags>,
    mut objects: Query<(Entity, &mut ShLit, &mut MeshTag)>,
    mut was_full: Local<bool>,
) {
    let mut without_room = 0;
    for (entity, mut lit, mut tag) in &mut objects {
        let is_waiting = lit.tag == 0 && !tags.free.is_empty();
        if lit.is_changed() || lit.owner != Some(entity) || is_waiting {
            let own = tags.owners.get(&entity).copied().or_else(|| tags.free.pop());
            tags.owners.extend(own.map(|own| (entity, own)));
            (lit.tag, lit.owner, lit.gathered_for) = (own.unwrap_or(0), Some(entity), None);
        }
        tag.set_if_neq(MeshTag(lit.tag));
        without_room += usize::from(lit.tag == 0);
    }
    if !std::mem::replace(&mut *was_full, without_room > 0) && without_room > 0 {
        let room = tags.owners.len();
        error!(
            "there are {} `ShLit` objects and room for {room}, so the rest are lit only by the \
             probes: use `ShLightingPlugin::with_room_for`",
            room + without_room
        );
    }
}

/// Hands each root's tag to the meshes under it, and takes it back from those that have left.
pub(super) fn share_tags(
    mut commands: Commands,
    roots: Query<(&ShLit, &Children), Without<Mesh3d>>,
    nodes: Query<(Has<Mesh3d>, Option<&MeshTag>, Option<&Children>, Has<ShLit>)>,
    sharers: Query<Entity, (With<SharesLight>, Without<ShLit>)>,
) {
    let mut sharing = EntityHashSet::new();
    for (lit, children) in &roots {
        let mut pending = children.to_vec();
        while let Some(entity) = pending.pop() {
            let Ok((is_mesh, tag, children, is_lit)) = nodes.get(entity) else { continue };
            // Another root looks after its own.
            pending.extend(children.filter(|_| is_mesh || !is_lit).into_iter().flatten());
            // A tag that the game has set for a purpose of its own is left alone.
            let is_free = sharers.contains(entity) || tag.is_none_or(|tag| tag.0 == 0);
            if is_mesh && !is_lit && is_free {
                sharing.insert(entity);
                if tag.is_none_or(|tag| tag.0 != lit.tag) {
                    commands.entity(entity).try_insert((MeshTag(lit.tag), SharesLight));
                }
            }
        }
    }
    for entity in sharers.iter().filter(|entity| !sharing.contains(entity)) {
        commands.entity(entity).try_remove::<SharesLight>().try_insert(MeshTag(0));
    }
}

type HasShMaterial =
    Or<(With<MeshMaterial3d<ShMaterial>>, With<MeshMaterial3d<ShStandardMaterial>>)>;

/// Reports a tag that the game has set itself, since the shaders cannot tell it from one of ours.
pub(super) fn check_tags(
    meshes: Query<(Entity, &MeshTag), (HasShMaterial, Without<ShLit>, Without<SharesLight>)>,
) {
    if let Some((entity, MeshTag(tag))) = meshes.iter().find(|(_, tag)| tag.0 != 0) {
        error_once!(
            "{entity} has `MeshTag({tag})`, so its material shows another object's light: remove \
             the tag, or give that mesh a `StandardMaterial` outside any `AddShLighting`"
        );
    }
}

/// Frees an object's tag. It uses the world directly, since a query would not find a disabled entity.
pub(super) fn release_tag(removed: On<Remove, ShLit>, mut world: DeferredWorld) {
    let Tags { free, owners } = world.resource_mut::<Tags>().into_inner();
    free.extend(owners.remove(&removed.entity));
    if let Some(mut tag) = world.get_mut::<MeshTag>(removed.entity) {
        tag.0 = 0;
    }
}
