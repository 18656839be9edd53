use std::time::{Duration, Instant};

use bevy::asset::{AssetEventSystems, RenderAssetUsages};
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::lifecycle::Remove;
use bevy::ecs::system::SystemParam;
use bevy::mesh::MeshTag;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::storage::ShaderBuffer;
use bevy::tasks::{ComputeTaskPool, ParallelSliceMut, TaskPool};

use super::gather::OBJECT_VECTORS;
use super::index::LightIndex;
use super::probes::PROBE_VECTORS;
use super::{Lighting, MOST_REAL_LIGHTS, ProbeGrid, SH_BUFFER, Sh, ShLight, material};

const FIRST_OBJECT: usize = 1 + PROBE_VECTORS;

/// Gathers [`ShLight`]s for every [`ShLit`] object and the [`ProbeGrid`]. Add it after `DefaultPlugins`.
pub struct ShLightingPlugin {
    most_objects: u32,
}

impl ShLightingPlugin {
    /// The plugin with room for this many [`ShLit`] objects, in place of 4,096. Any more are lit by
    /// the probes until there is room.
    pub fn with_room_for(most_objects: u32) -> Self {
        Self { most_objects }
    }
}

impl Default for ShLightingPlugin {
    fn default() -> Self {
        Self { most_objects: 4096 }
    }
}

impl Plugin for ShLightingPlugin {
    fn build(&self, app: &mut App) {
        let vectors =
            vec![Vec4::ZERO; FIRST_OBJECT + (self.most_objects as usize + 1) * OBJECT_VECTORS];
        app.init_resource::<ShSettings>()
            .init_resource::<Sky>()
            .init_resource::<ProbeGrid>()
            .init_resource::<LightingStats>()
            .init_resource::<Scene>()
            .insert_resource(Tags {
                free: (1..=self.most_objects).rev().collect(),
                owners: default(),
            })
            .insert_resource(Packed(vectors))
            .add_observer(release_tag)
            .configure_sets(
                PostUpdate,
                ShLightingSystems.after(TransformSystems::Propagate).before(AssetEventSystems),
            )
            .add_systems(
                PostUpdate,
                (assign_tags, index_lights, light_objects, light_probes, upload)
                    .chain()
                    .in_set(ShLightingSystems),
            );
        if app.is_plugin_added::<RenderPlugin>() {
            app.add_plugins(material::plugin);
        }
    }
}

/// Gathers and uploads the light, in `PostUpdate` after transforms propagate.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ShLightingSystems;

/// The light that reaches everything.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub struct Sky(pub Sh);

impl Default for Sky {
    fn default() -> Self {
        Self(Sh::ambient(Vec3::splat(0.1)))
    }
}

/// How [`ShLightingPlugin`] behaves.
#[derive(Resource, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShSettings {
    /// When false there is only flat ambient light, and the few lights nearest the camera.
    pub enabled: bool,
    /// How many lights are wholly real on each object, up to [`MOST_REAL_LIGHTS`].
    pub real_lights: usize,
    /// When false the harmonics are left out, to show what they add.
    pub show_harmonics: bool,
    /// When false the real lights are left out.
    pub show_real: bool,
    /// Multiplies every light's radius.
    pub radius_scale: f32,
    /// Multiplies every light's bounce.
    pub bounce_scale: f32,
}

impl Default for ShSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            real_lights: 2,
            show_harmonics: true,
            show_real: true,
            radius_scale: 1.0,
            bounce_scale: 1.0,
        }
    }
}

/// What lighting did in the last frame.
#[derive(Resource, Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LightingStats {
    /// The lights in use.
    pub lights: usize,
    /// The objects that gathered again, because they or a light near them changed.
    pub gathered: usize,
    /// The CPU time it all took.
    pub cost: Duration,
}

/// Gives a mesh light of its own, taken at its origin. The plugin then owns its `MeshTag`.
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

#[derive(Resource)]
struct Tags {
    free: Vec<u32>,
    owners: EntityHashMap<u32>,
}

/// The CPU's copy of [`SH_BUFFER`].
#[derive(Resource)]
struct Packed(Vec<Vec4>);

impl Packed {
    fn store(&mut self, tag: u32, lighting: &Lighting) {
        self.0[FIRST_OBJECT + tag as usize * OBJECT_VECTORS..][..OBJECT_VECTORS]
            .copy_from_slice(&lighting.pack());
    }
}

/// The lights and sky with the settings applied.
#[derive(Resource, Default)]
struct Scene {
    index: LightIndex,
    sky: Sh,
}

fn assign_tags(mut tags: ResMut<Tags>, mut objects: Query<(Entity, &mut ShLit, &mut MeshTag)>) {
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

fn release_tag(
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

#[derive(SystemParam)]
struct Sources<'w, 's> {
    sky: Res<'w, Sky>,
    lights: Query<
        'w,
        's,
        (&'static ShLight, &'static GlobalTransform, Option<&'static InheritedVisibility>),
    >,
    cameras: Query<'w, 's, (&'static Camera, &'static GlobalTransform)>,
}

fn index_lights(
    settings: Res<ShSettings>,
    sources: Sources,
    mut scene: ResMut<Scene>,
    mut stats: ResMut<LightingStats>,
) {
    let start = Instant::now();
    let mut lights: Vec<(Vec3, ShLight)> = (sources.lights.iter())
        .filter(|(light, _, visibility)| {
            light.outer_metres > 0.0 && visibility.is_none_or(|visibility| visibility.get())
        })
        .map(|(light, transform, _)| {
            let (radius_metres, bounce) =
                (light.radius_metres * settings.radius_scale, light.bounce * settings.bounce_scale);
            (transform.translation(), ShLight { radius_metres, bounce, ..*light })
        })
        .collect();
    let mut sky = sources.sky.0;
    if !settings.enabled {
        let camera = sources.cameras.iter().find(|(camera, _)| camera.is_active);
        let eye = camera.map_or(Vec3::ZERO, |(_, transform)| transform.translation());
        lights.sort_by(|a, b| a.0.distance_squared(eye).total_cmp(&b.0.distance_squared(eye)));
        lights.truncate(MOST_REAL_LIGHTS);
        for (_, light) in &mut lights {
            *light = ShLight::focus(light.color, light.inner_metres, light.outer_metres);
        }
        sky = Sh::ambient(sky.mean());
    }
    *stats = LightingStats { lights: lights.len(), ..default() };
    if scene.is_added() || settings.is_changed() || sky != scene.sky || lights != scene.index.lights
    {
        scene.index.rebuild(lights);
        scene.sky = sky;
    }
    stats.cost += start.elapsed();
}

fn light_objects(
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

fn light_probes(
    settings: Res<ShSettings>,
    scene: Res<Scene>,
    grid: Res<ProbeGrid>,
    mut packed: ResMut<Packed>,
    mut stats: ResMut<LightingStats>,
) {
    if !scene.is_changed() && !grid.is_changed() {
        return;
    }
    let start = Instant::now();
    const ROW: usize = 3 * ProbeGrid::SIDE;
    const ROWS_PER_TASK: usize = 16;
    let lights = if settings.show_harmonics { &scene.index.lights[..] } else { &[] };
    packed.0[0] = vec4(grid.corner.x, grid.corner.y, grid.spacing.recip(), 0.0);
    let pool = ComputeTaskPool::get_or_init(TaskPool::default);
    (&mut packed.0[1..FIRST_OBJECT]).par_chunk_map_mut(pool, ROWS_PER_TASK * ROW, |task, rows| {
        for (n, row) in rows.chunks_mut(ROW).enumerate() {
            grid.light_row(task * ROWS_PER_TASK + n, lights, row);
        }
    });
    stats.cost += start.elapsed();
}

fn upload(packed: Res<Packed>, buffers: Option<ResMut<Assets<ShaderBuffer>>>) -> Result {
    if let Some(mut buffers) = buffers.filter(|_| packed.is_changed()) {
        // The size never changes, so the GPU's buffer is reused and bind groups stay valid.
        buffers.insert(
            &SH_BUFFER,
            ShaderBuffer::new(bytemuck::cast_slice(&packed.0), RenderAssetUsages::RENDER_WORLD),
        )?;
    }
    Ok(())
}
