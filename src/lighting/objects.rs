//! The [`ShLit`] component, and the system that keeps each lit object's light up to date.

use bevy::mesh::MeshTag;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::{ComputeTaskPool, ParallelSliceMut, TaskPool};

use super::buffer::CpuBuffer;
use super::collect::ActiveLights;
use super::{Lighting, LightingStats, MOST_REAL_LIGHTS, Sh, ShSettings, Sky};

/// A task with fewer objects than this costs more to hand over than to do.
const OBJECTS_PER_TASK: usize = 256;

/// Gives a mesh light of its own, taken at its origin. The plugin then owns its `MeshTag`.
///
/// On an entity with no mesh, such as a scene's root, every mesh under it shares that light.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Clone)]
#[require(Transform, MeshTag)]
#[doc(alias("light receiver", "lit object"))]
pub struct ShLit {
    radius_metres: f32,
    #[reflect(ignore)]
    lighting: Lighting,
    /// Its slot in the buffer, or 0 while it has none.
    #[reflect(ignore)]
    pub(super) tag: u32,
    /// The entity that the tag was given to. It shows up a clone that was made while disabled.
    #[reflect(ignore)]
    pub(super) owner: Option<Entity>,
    /// What its light was last gathered from.
    #[reflect(ignore)]
    pub(super) gathered_for: Option<LightingInputs>,
}

/// All that an object's light depends on. It is compared whole, since change detection misses what
/// happened while the object was disabled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LightingInputs {
    centre: Vec3,
    /// The hash of the lights near it.
    lights: u64,
    /// Counts the changes of the sky and the settings.
    revision: u32,
}

impl ShLit {
    /// For an object that reaches about `radius_metres` from its origin.
    pub fn new(radius_metres: f32) -> Self {
        Self { radius_metres, lighting: default(), tag: 0, owner: None, gathered_for: None }
    }

    /// The light that it was last given.
    pub fn lighting(&self) -> &Lighting {
        &self.lighting
    }
}

/// Gathers the light of each object whose inputs have changed, and stores it in the buffer.
pub(super) fn light_objects(
    settings: Res<ShSettings>,
    sky: Res<Sky>,
    active: Res<ActiveLights>,
    mut objects: Query<(&mut ShLit, &GlobalTransform)>,
    mut buffer: ResMut<CpuBuffer>,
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
        buffer.store(0, &shown(Lighting { sh: active.sky, ..default() }));
    }

    let mut stale = Vec::new();
    for (lit, transform) in &mut objects {
        let centre = transform.translation();
        let bucket = active.grid.bucket(centre);
        let inputs = LightingInputs { centre, lights: bucket.hash, revision: *revision };
        if lit.gathered_for != Some(inputs) {
            stale.push((lit, inputs, bucket));
        }
    }
    let pool = ComputeTaskPool::get_or_init(TaskPool::default);
    stale.par_chunk_map_mut(pool, OBJECTS_PER_TASK, |_, chunk| {
        for (lit, inputs, bucket) in chunk {
            // A change to `ShLit` means that its user replaced it.
            let lit = lit.bypass_change_detection();
            let (lights, radius) = (active.grid.lights_in(bucket), lit.radius_metres);
            let lighting = Lighting::gather(active.sky, lights, inputs.centre, radius, real_lights);
            lit.lighting = shown(lighting);
            lit.gathered_for = Some(*inputs);
        }
    });
    for (lit, ..) in stale.iter().filter(|(lit, ..)| lit.tag != 0) {
        buffer.store(lit.tag, &lit.lighting);
    }
    stats.gathered = stale.len();
    stats.cost += start.elapsed();
}
