//! Giving each lit object a place in the buffer, and its light.

use bevy::ecs::entity::{EntityHashMap, EntityHashSet};
use bevy::ecs::lifecycle::Remove;
use bevy::ecs::world::DeferredWorld;
use bevy::mesh::MeshTag;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::{ComputeTaskPool, ParallelSliceMut, TaskPool};

use super::buffer::Packed;
use super::scene::Scene;
use super::{
    Lighting, LightingStats, MOST_REAL_LIGHTS, Sh, ShMaterial, ShSettings, ShStandardMaterial, Sky,
};

/// Gives a mesh light of its own, taken at its origin. The plugin then owns its `MeshTag`.
///
/// On an entity with no mesh, such as a scene's root, every mesh under it shares that light.
#[derive(Component, Clone, Debug)]
#[require(Transform, MeshTag)]
pub struct ShLit {
    radius: f32,
    lighting: Lighting,
    tag: u32,
    /// The entity that the tag was given to, which gives away one that was cloned while disabled.
    owner: Option<Entity>,
    gathered_for: Option<Surroundings>,
}

/// All that an object's light depends on. It is compared whole, since change detection misses what
/// happened while the object was disabled.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Surroundings {
    centre: Vec3,
    /// The signature of the lights near it.
    lights: u64,
    /// Counts the changes of the sky and the settings.
    revision: u32,
}

/// On a mesh whose `MeshTag` is that of the [`ShLit`] root over it.
#[derive(Component, Clone)]
pub(super) struct SharesLight;

impl ShLit {
    /// For an object that reaches about `radius_metres` from its origin.
    pub fn new(radius_metres: f32) -> Self {
        Self { radius: radius_metres, lighting: default(), tag: 0, owner: None, gathered_for: None }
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

type WearsOurs = Or<(With<MeshMaterial3d<ShMaterial>>, With<MeshMaterial3d<ShStandardMaterial>>)>;

/// The shaders cannot tell the host's tag from one of ours.
pub(super) fn check_tags(
    meshes: Query<(Entity, &MeshTag), (WearsOurs, Without<ShLit>, Without<SharesLight>)>,
) {
    if let Some((entity, MeshTag(tag))) = meshes.iter().find(|(_, tag)| tag.0 != 0) {
        error_once!(
            "{entity} has `MeshTag({tag})`, so its material shows another object's light: remove \
             the tag, or give that mesh a `StandardMaterial` outside any `AddShLighting`"
        );
    }
}

/// It goes by the world, since a query would not find a disabled entity.
pub(super) fn release_tag(removed: On<Remove, ShLit>, mut world: DeferredWorld) {
    let Tags { free, owners } = world.resource_mut::<Tags>().into_inner();
    free.extend(owners.remove(&removed.entity));
    if let Some(mut tag) = world.get_mut::<MeshTag>(removed.entity) {
        tag.0 = 0;
    }
}

pub(super) fn light_objects(
    settings: Res<ShSettings>,
    sky: Res<Sky>,
    scene: Res<Scene>,
    mut objects: Query<(&mut ShLit, &GlobalTransform)>,
    mut packed: ResMut<Packed>,
    mut stats: ResMut<LightingStats>,
    mut revision: Local<u32>,
) {
    let start = Instant::now();
    let real_lights = if settings.enabled { settings.real_lights } else { MOST_REAL_LIGHTS };
    let shown = |lighting: Lighting| Lighting {
        sh: if settings.show_harmonics { lighting.sh } else { Sh::ZERO },
        real: if settings.show_real { lighting.real } else { default() },
    };
    if settings.is_changed() || sky.is_changed() {
        *revision = revision.wrapping_add(1);
        packed.store(0, &shown(Lighting { sh: scene.sky, ..default() }));
    }

    let mut stale = Vec::new();
    for (lit, transform) in &mut objects {
        let centre = transform.translation();
        let bucket = scene.index.bucket(centre);
        let surroundings = Surroundings { centre, lights: bucket.signature, revision: *revision };
        if lit.gathered_for != Some(surroundings) {
            stale.push((lit, surroundings, bucket));
        }
    }
    stale.par_chunk_map_mut(ComputeTaskPool::get_or_init(TaskPool::default), 256, |_, chunk| {
        for (lit, surroundings, bucket) in chunk {
            // A change to `ShLit` means that its user replaced it.
            let lit = lit.bypass_change_detection();
            lit.lighting = shown(Lighting::gather(
                scene.sky,
                scene.index.lights_in(bucket),
                surroundings.centre,
                lit.radius,
                real_lights,
            ));
            lit.gathered_for = Some(*surroundings);
        }
    });
    for (lit, ..) in stale.iter().filter(|(lit, ..)| lit.tag != 0) {
        packed.store(lit.tag, &lit.lighting);
    }
    stats.gathered = stale.len();
    stats.cost += start.elapsed();
}
