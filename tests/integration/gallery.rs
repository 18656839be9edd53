//! Shows a glTF file streamed, or as Bevy loads it, so that the two can be compared.

use std::path::Path;
use std::time::{Duration, Instant};

use backburn::streaming::{
    GltfSource, GltfStreamingPlugin, SceneDetail, StreamedSceneState, Streamer, StreamingStats,
};
use bevy::app::PluginGroupBuilder;
use bevy::asset::{AssetPath, LoadState, VisitAssetDependencies};
use bevy::camera::primitives::Aabb;
use bevy::ecs::system::RunSystemOnce;
use bevy::gltf::DefaultGltfImageSampler;
use bevy::image::ImageSamplerDescriptor;
use bevy::math::bounding::{Aabb3d, BoundingVolume};
use bevy::prelude::*;
use bevy::world_serialization::WorldInstanceReady;

use crate::offscreen::Offscreen;

/// Only so that a fault ends in a failure, and not in a hang.
const PATIENCE: Duration = Duration::from_secs(120);
/// For a change to pass from an image through a material and its copy to the GPU.
const SETTLING_FRAMES: u32 = 6;

pub struct Gallery {
    pub stage: Offscreen,
}

fn remove_cameras(
    ready: On<WorldInstanceReady>,
    children: Query<&Children>,
    mut commands: Commands,
) {
    for part in children.iter_descendants(ready.entity) {
        commands.entity(part).remove::<(Camera, Camera3d)>();
    }
}

impl Gallery {
    pub fn new(size: UVec2, assets: &Path, cache: &Path, budget_bytes: u64) -> Self {
        Self::with_plugins(size, assets, cache, budget_bytes, DefaultPlugins.build())
    }

    /// `plugins` is `DefaultPlugins`, with any additions.
    pub fn with_plugins(
        size: UVec2,
        assets: &Path,
        cache: &Path,
        budget_bytes: u64,
        plugins: PluginGroupBuilder,
    ) -> Self {
        let file_path = assets.to_str().unwrap().to_owned();
        let plugins = plugins
            .set(AssetPlugin { file_path, watch_for_changes_override: Some(false), ..default() })
            .add(GltfStreamingPlugin::default().with_budget(budget_bytes).with_cache(cache));
        let mut stage = Offscreen::new(size, (), plugins);
        let sun = DirectionalLight { illuminance: 2500.0, ..default() };
        let world = stage.app.world_mut();
        world.spawn((sun, Transform::from_xyz(1.0, 3.0, 2.0).looking_at(Vec3::ZERO, Vec3::Y)));
        world.insert_resource(ClearColor(Color::srgb(0.2, 0.3, 0.4)));
        world.insert_resource(GlobalAmbientLight { brightness: 300.0, ..default() });
        world.add_observer(remove_cameras);
        Self { stage }
    }

    /// Everything in full, and textures read at their largest mip, since Bevy makes no others.
    #[must_use]
    pub fn in_full(mut self) -> Self {
        self.world().insert_resource(SceneDetail(f32::INFINITY));
        let sampler =
            ImageSamplerDescriptor { lod_max_clamp: 0.0, ..ImageSamplerDescriptor::linear() };
        self.world().resource::<DefaultGltfImageSampler>().set(&sampler);
        self
    }

    pub fn world(&mut self) -> &mut World {
        self.stage.app.world_mut()
    }

    pub fn stats(&self) -> StreamingStats {
        self.stage.app.world().resource::<Streamer<GltfSource>>().stats()
    }

    /// Runs frames at 60 a second at most, as a game does, until `outcome` has one.
    pub fn wait<T>(&mut self, mut outcome: impl FnMut(&mut Self) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            let next = Instant::now() + Duration::from_secs(1) / 60;
            self.stage.draw();
            if let Some(outcome) = outcome(self) {
                return outcome;
            }
            assert!(start.elapsed() < PATIENCE, "it never happened: {:?}", self.stats());
            std::thread::sleep(next.saturating_duration_since(Instant::now()));
        }
    }

    /// Until nothing has been wanted or loading for some frames.
    pub fn settle(&mut self) {
        let mut calm = 0;
        self.wait(|gallery| {
            let stats = gallery.stats();
            calm = if stats.waiting + stats.in_flight == 0 { calm + 1 } else { 0 };
            (calm > SETTLING_FRAMES).then_some(())
        });
    }

    /// Bevy's own state of dependencies never ends for a file with a texture that it has no slot for.
    pub fn plain_outcome(&self, file: &Handle<Gltf>) -> Option<Result<(), String>> {
        let world = self.stage.app.world();
        let (server, mut parts) = (world.resource::<AssetServer>(), vec![file.id().untyped()]);
        for (id, material) in world.resource::<Assets<StandardMaterial>>().iter() {
            if server.get_path(id).is_some_and(|own| Some(&own.without_label()) == file.path()) {
                material.visit_dependencies(&mut |image| parts.push(image));
            }
        }
        let outcomes = parts.into_iter().map(|part| match server.load_state(part) {
            LoadState::Loaded => Some(Ok(())),
            LoadState::Failed(error) => Some(Err(error.to_string())),
            _ => None,
        });
        outcomes.collect()
    }

    pub fn load_plain(&mut self, path: impl Into<AssetPath<'static>>) -> Result<Entity, String> {
        let server = self.world().resource::<AssetServer>().clone();
        let file: Handle<Gltf> = server.load(path);
        self.wait(|gallery| gallery.plain_outcome(&file))?;
        let file = self.world().resource::<Assets<Gltf>>().get(&file).unwrap();
        let scene =
            file.default_scene.as_ref().or(file.scenes.first()).ok_or("it has no scene")?.clone();
        let root = self.world().spawn(WorldAssetRoot(scene)).id();
        self.wait(|gallery| gallery.world().get::<Children>(root).map(drop));
        Ok(root)
    }

    /// Waits for the entities of the scene, but not for its meshes or textures.
    pub fn open(&mut self, scene: impl Bundle) -> Result<Entity, String> {
        let root = self.world().spawn(scene).id();
        let opened = self.wait(|gallery| match gallery.world().get(root)? {
            StreamedSceneState::Ready(_) => Some(Ok(root)),
            StreamedSceneState::Failed(cause) => Some(Err(cause.clone())),
            _ => None,
        });
        opened.inspect_err(|_| _ = self.world().despawn(root))
    }

    /// In the world, of the meshes under `root`.
    pub fn bounds(&mut self, root: Entity) -> Aabb3d {
        let measure =
            move |children: Query<&Children>,
                  meshes: Query<(&Aabb, &GlobalTransform), With<Mesh3d>>| {
                let boxes =
                    meshes.iter_many(children.iter_descendants(root)).map(|(bounds, pose)| {
                        let pose = pose.affine();
                        Aabb3d::new(
                            pose.transform_point3a(bounds.center),
                            pose.matrix3.abs() * bounds.half_extents,
                        )
                    });
                boxes.reduce(|a, b| a.merge(&b)).unwrap_or(Aabb3d::new(Vec3::ZERO, Vec3::ONE))
            };
        self.world().run_system_once(measure).unwrap()
    }

    pub fn move_camera(&mut self, to: impl Bundle) {
        let camera = self.stage.camera;
        self.world().entity_mut(camera).insert(to);
    }

    /// From the front, and a little above and to the right.
    pub fn look_at(&mut self, root: Entity) {
        let bounds = self.bounds(root);
        let (centre, radius) = (Vec3::from(bounds.center()), bounds.half_size().length());
        let eye = Transform::from_translation(centre + vec3(0.8, 0.8, 2.2) * radius);
        let lens = PerspectiveProjection { near: radius / 10.0, far: radius * 10.0, ..default() };
        self.move_camera((eye.looking_at(centre, Vec3::Y), Projection::from(lens)));
        // Bevy 0.19 applies morph weights only once a mesh has changed while in view.
        self.settle();
        let mut meshes = self.world().query::<&mut Mesh3d>();
        meshes.iter_mut(self.world()).for_each(|mut mesh| mesh.set_changed());
    }

    pub fn picture(&mut self) -> Image {
        self.settle();
        self.stage.picture()
    }

    /// Takes the picture, and then takes the scene away.
    pub fn picture_of(&mut self, root: Entity) -> Image {
        let picture = self.picture();
        self.world().despawn(root);
        picture
    }
}

/// For each pixel, the most that any channel differs by.
pub fn differences(a: &Image, b: &Image) -> Vec<u8> {
    let [a, b] = [a, b].map(|picture| picture.data.as_deref().unwrap().chunks(4));
    a.zip(b).map(|(a, b)| (0..3).map(|n| a[n].abs_diff(b[n])).max().unwrap()).collect()
}
