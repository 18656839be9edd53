//! Giving each lit object a place in the buffer, and its light.

use bevy::ecs::entity::{EntityHashMap, EntityHashSet};
use bevy::ecs::lifecycle::Remove;
use bevy::mesh::MeshTag;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::{ComputeTaskPool, ParallelSliceMut, TaskPool};

use super::buffer::Packed;
use super::scene::Scene;
use super::{Lighting, LightingStats, MOST_REAL_LIGHTS, Sh, ShSettings, Sky};

/// Gives a mesh light of its own, taken at its origin. The plugin then owns its `MeshTag`.
///
/// On an entity with no mesh, such as a scene's root, every mesh under it shares that light.
#[derive(Component, Clone, Debug)]
#[require(Transform, MeshTag)]
pub struct ShLit {
    radius: f32,
    lighting: Lighting,
    tag: u32,
    signature: Option<u64>,
}

impl ShLit {
    /// For an object that reaches about `radius_metres` from its origin.
    pub fn new(radius_metres: f32) -> Self {
        Self { radius: radius_metres, lighting: Lighting::default(), tag: 0, signature: None }
    }

    /// The light that it was last given.
    pub fn lighting(&self) -> &Lighting {
        &self.lighting
    }
}

/// The places in the buffer. Tag 0 is the sky, for what has no light of its own.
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

pub(super) fn assign_tags(
    mut tags: ResMut<Tags>,
    mut objects: Query<(Entity, &mut ShLit, &mut MeshTag)>,
) {
    for (entity, mut lit, mut tag) in &mut objects {
        // A new, replaced or cloned `ShLit` is changed. One with no tag is waiting for room.
        if lit.is_changed() || (lit.tag == 0 && !tags.free.is_empty()) {
            let own = tags.owners.get(&entity).copied().or_else(|| tags.free.pop());
            if own.is_none() {
                warn_once!("too many `ShLit` objects: raise `ShLightingPlugin::with_room_for`");
            }
            tags.owners.extend(own.map(|own| (entity, own)));
            (lit.tag, tag.0, lit.signature) = (own.unwrap_or(0), own.unwrap_or(0), None);
        }
    }
}

/// Hands each root's tag to the meshes under it, and takes it back from those that have left.
pub(super) fn share_tags(
    mut commands: Commands,
    roots: Query<(&ShLit, &Children), Without<Mesh3d>>,
    nodes: Query<(Has<Mesh3d>, Option<&MeshTag>, Option<&Children>, Has<ShLit>)>,
    mut sharing: Local<EntityHashSet>,
) {
    let mut before = std::mem::take(&mut *sharing);
    for (lit, children) in &roots {
        let mut pending = children.to_vec();
        while let Some(entity) = pending.pop() {
            let Ok((is_mesh, tag, children, is_lit)) = nodes.get(entity) else { continue };
            // Another root looks after its own.
            pending.extend(children.filter(|_| is_mesh || !is_lit).into_iter().flatten());
            // A tag that the game has set for a purpose of its own is left alone.
            if is_mesh && !is_lit && (before.remove(&entity) || tag.is_none_or(|tag| tag.0 == 0)) {
                sharing.insert(entity);
                if tag.is_none_or(|tag| tag.0 != lit.tag) {
                    commands.entity(entity).try_insert(MeshTag(lit.tag));
                }
            }
        }
    }
    for entity in
        before.into_iter().filter(|entity| nodes.get(*entity).is_ok_and(|(.., is_lit)| !is_lit))
    {
        commands.entity(entity).try_insert(MeshTag(0));
    }
}

pub(super) fn release_tag(
    removed: On<Remove, ShLit>,
    mut tags: ResMut<Tags>,
    mut objects: Query<&mut MeshTag>,
) {
    let Tags { free, owners } = &mut *tags;
    free.extend(owners.remove(&removed.entity));
    if let Ok(mut tag) = objects.get_mut(removed.entity) {
        tag.0 = 0;
    }
}

pub(super) fn light_objects(
    settings: Res<ShSettings>,
    sky: Res<Sky>,
    scene: Res<Scene>,
    mut objects: Query<(&mut ShLit, Ref<GlobalTransform>)>,
    mut packed: ResMut<Packed>,
    mut stats: ResMut<LightingStats>,
) {
    let start = Instant::now();
    let all_changed = settings.is_changed() || sky.is_changed();
    let real_lights = if settings.enabled { settings.real_lights } else { MOST_REAL_LIGHTS };
    let shown = |lighting: Lighting| Lighting {
        sh: if settings.show_harmonics { lighting.sh } else { Sh::ZERO },
        real: if settings.show_real { lighting.real } else { default() },
    };
    if all_changed {
        packed.store(0, &shown(Lighting { sh: scene.sky, ..default() }));
    }

    let mut stale = Vec::new();
    for (lit, transform) in &mut objects {
        let bucket = scene.index.bucket(transform.translation());
        if all_changed || transform.is_changed() || lit.signature != Some(bucket.signature) {
            stale.push((lit, transform.translation(), bucket));
        }
    }
    stale.par_chunk_map_mut(ComputeTaskPool::get_or_init(TaskPool::default), 256, |_, chunk| {
        for (lit, centre, bucket) in chunk {
            // A change to `ShLit` means that its user replaced it.
            let lit = lit.bypass_change_detection();
            lit.lighting = shown(Lighting::gather(
                scene.sky,
                scene.index.lights_in(bucket),
                *centre,
                lit.radius,
                real_lights,
            ));
            lit.signature = Some(bucket.signature);
        }
    });
    for (lit, ..) in stale.iter().filter(|(lit, ..)| lit.tag != 0) {
        packed.store(lit.tag, &lit.lighting);
    }
    stats.gathered = stale.len();
    stats.cost += start.elapsed();
}
