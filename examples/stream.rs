//! Flies past a folder of glTF models, streaming only the detail that each needs.
//!
//! `cargo run --example stream -- path/to/models --budget-mb 4`

use std::io;
use std::path::{Path, PathBuf};

use backburn::lighting::{Sh, ShLightingPlugin, Sky, UseShMaterial};
use backburn::streaming::{GltfSource, GltfStreamingPlugin, StreamedScene, Streamer};
use bevy::camera::primitives::Aabb;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::math::Vec3A;
use bevy::prelude::*;
use bevy::world_serialization::WorldInstanceReady;
use clap::Parser;

/// Models stand on both sides of a road, this far apart, each scaled to fit its place.
const SPACING_METRES: f32 = 6.0;
const SIZE_METRES: f32 = 4.5;
const SIGHT_METRES: f32 = 90.0;
const METRES_PER_SECOND: f32 = 6.0;

/// Flies past the glTF models in a folder, within a memory budget.
#[derive(Parser, Resource)]
struct Arguments {
    folder: PathBuf,
    #[arg(long, default_value_t = 24, value_parser = clap::value_parser!(u64).range(1..=65_536))]
    budget_mb: u64,
    /// Close after this long, and print the figures.
    #[arg(long)]
    seconds: Option<f32>,
    /// The folder for what is baked.
    #[arg(long, default_value = "streaming_cache")]
    cache: PathBuf,
    /// Draw with Bevy's StandardMaterial, in place of the lean ShMaterial.
    #[arg(long)]
    standard: bool,
    /// Keep base colour textures in five bits a texel.
    #[arg(long)]
    compress: bool,
}

/// Their paths inside the folder.
#[derive(Resource)]
struct Models(Vec<PathBuf>);

/// A place by the road. Its child is the model.
#[derive(Component)]
struct Plinth;

#[derive(Component)]
struct Flier;

fn main() -> AppExit {
    let arguments = Arguments::parse();
    let (folder, models) = match find_models(&arguments.folder) {
        Ok(found) => found,
        Err(error) => {
            eprintln!("error: {}: {error}", arguments.folder.display());
            return AppExit::from_code(2);
        }
    };
    let assets = AssetPlugin { file_path: folder.to_string_lossy().into_owned(), ..default() };
    // The plugin would take a relative path from where Bevy looks for its assets.
    let cache = std::path::absolute(&arguments.cache).unwrap_or_else(|_| arguments.cache.clone());
    let streaming =
        GltfStreamingPlugin::default().with_budget(arguments.budget_mb << 20).with_cache(cache);
    App::new()
        .add_plugins((DefaultPlugins.set(assets), ShLightingPlugin::default(), streaming))
        .insert_resource(arguments)
        .insert_resource(Models(models))
        .add_systems(Startup, set_up)
        .add_systems(Update, (fly, line_the_road, report).chain())
        .add_observer(fit_to_plinth)
        .run()
}

fn find_models(folder: &Path) -> io::Result<(PathBuf, Vec<PathBuf>)> {
    let is_model = |name: &PathBuf| {
        let kind = name.extension().unwrap_or_default();
        kind.eq_ignore_ascii_case("gltf") || kind.eq_ignore_ascii_case("glb")
    };
    let names = folder.read_dir()?.flatten().map(|file| file.file_name().into());
    let mut models: Vec<PathBuf> = names.filter(is_model).collect();
    if models.is_empty() {
        return Err(io::Error::other("it has no .gltf or .glb file"));
    }
    models.sort();
    Ok((std::path::absolute(folder)?, models))
}

fn set_up(mut commands: Commands, arguments: Res<Arguments>) {
    let to_sun = vec3(0.48, 0.8, 0.36);
    commands.spawn((Flier, Camera3d::default(), Tonemapping::None, Msaa::Off));
    if arguments.standard {
        let sun = DirectionalLight { illuminance: 3000.0, ..default() };
        commands.spawn((sun, Transform::default().looking_to(-to_sun, Vec3::Y)));
    } else {
        let sky = Sh::ambient(vec3(0.3, 0.33, 0.42)) + Sh::directional(to_sun, vec3(0.9, 0.8, 0.6));
        commands.insert_resource(Sky(sky));
    }
}

fn fly(time: Res<Time>, mut camera: Single<&mut Transform, With<Flier>>) {
    **camera = Transform::from_xyz(0.0, 3.0, -time.elapsed_secs() * METRES_PER_SECOND)
        .looking_to(vec3(0.0, -0.12, -1.0), Vec3::Y);
}

fn line_the_road(
    mut commands: Commands,
    arguments: Res<Arguments>,
    models: Res<Models>,
    camera: Single<&Transform, With<Flier>>,
    plinths: Query<(Entity, &Transform), With<Plinth>>,
    mut placed: Local<usize>,
) {
    let place = |n: usize| {
        vec3(if n.is_multiple_of(2) { -5.0 } else { 5.0 }, 0.0, -SPACING_METRES * (n / 2) as f32)
    };
    while camera.translation.z - place(*placed).z < SIGHT_METRES {
        let scene = StreamedScene::new(models.0[*placed % models.0.len()].clone())
            .without_cameras()
            .without_lights();
        commands
            .spawn((Plinth, Transform::from_translation(place(*placed)), Visibility::default()))
            .with_child(if arguments.compress { scene.compressed() } else { scene })
            .insert_if(UseShMaterial, || !arguments.standard);
        *placed += 1;
    }
    for (entity, plinth) in &plinths {
        if plinth.translation.z > camera.translation.z + SPACING_METRES {
            commands.entity(entity).despawn();
        }
    }
}

fn fit_to_plinth(
    ready: On<WorldInstanceReady>,
    mut commands: Commands,
    children: Query<&Children>,
    poses: TransformHelper,
    bounds: Query<&Aabb, With<Mesh3d>>,
) -> Result {
    let model = poses.compute_global_transform(ready.entity)?.affine().inverse();
    let (mut min, mut max) = (Vec3A::MAX, Vec3A::MIN);
    for part in children.iter_descendants(ready.entity) {
        let Ok(bounds) = bounds.get(part) else { continue };
        let pose = model * poses.compute_global_transform(part)?.affine();
        let centre = pose.transform_point3a(bounds.center);
        let reach = pose.matrix3.abs() * bounds.half_extents;
        (min, max) = (min.min(centre - reach), max.max(centre + reach));
    }
    let (size, foot) = ((max - min).max_element(), Vec3::from(min.midpoint(max).with_y(min.y)));
    if size > 0.0 {
        let scale = Vec3::splat(SIZE_METRES / size);
        commands
            .entity(ready.entity)
            .try_insert(Transform::from_translation(-foot * scale).with_scale(scale));
    }
    Ok(())
}

fn report(
    time: Res<Time>,
    arguments: Res<Arguments>,
    streamer: Res<Streamer<GltfSource>>,
    mut window: Single<&mut Window>,
    mut exit: MessageWriter<AppExit>,
) {
    let stats = streamer.stats();
    let [now, peak] = [stats.total_bytes(), stats.peak_bytes].map(|bytes| bytes >> 10);
    window.title = format!(
        "{now} kB of {} MB, peak {peak} kB, {} loads, {} reloads",
        arguments.budget_mb, stats.loads, stats.reloads
    );
    if arguments.seconds.is_some_and(|seconds| time.elapsed_secs() >= seconds) {
        println!("{}", window.title);
        exit.write(AppExit::Success);
    }
}
