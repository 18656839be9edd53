//! Flies past a folder of glTF models, streaming their meshes and only the mips that they need.
//!
//! `cargo run --example stream -- path/to/models --budget-mb 4`

mod catalogue;
mod convert;
mod model;

use std::path::PathBuf;

use backburn::lighting::{Sh, ShLightingPlugin, ShMaterial, Sky};
use backburn::streaming::{Change, Streamer, StreamingPlugin, TextureId, Want};
use bevy::camera::visibility::VisibilityClass;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use clap::Parser;

use self::catalogue::{Catalogue, Data, Key};

/// Models stand on both sides of a road, this far apart, each scaled to fit its place.
const SPACING_METRES: f32 = 6.0;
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
}

/// What streaming has handed over.
#[derive(Resource, Default)]
struct Resident {
    meshes: HashMap<usize, Handle<Mesh>>,
    materials: HashMap<Option<TextureId>, Handle<ShMaterial>>,
}

/// One part of a model, standing by the road.
#[derive(Component)]
struct Exhibit(usize);

fn main() -> AppExit {
    let arguments = Arguments::parse();
    let catalogue = match Catalogue::open(&arguments.folder) {
        Ok(catalogue) => catalogue,
        Err(error) => {
            eprintln!("error: {}: {error}", arguments.folder.display());
            return AppExit::from_code(2);
        }
    };
    let streaming = StreamingPlugin::new(catalogue).with_budget(arguments.budget_mb << 20);
    App::new()
        .add_plugins((DefaultPlugins, ShLightingPlugin::default(), streaming))
        .insert_resource(arguments)
        .insert_resource(Sky(Sh::ambient(vec3(0.3, 0.33, 0.42))
            + Sh::directional(vec3(0.48, 0.8, 0.36), vec3(0.9, 0.8, 0.6))))
        .init_resource::<Resident>()
        .add_systems(Startup, |mut commands: Commands| {
            _ = commands.spawn((Camera3d::default(), Tonemapping::None, Msaa::Off))
        })
        .add_systems(Update, (fly, line_the_road, receive, prod_and_show, report).chain())
        .run()
}

fn fly(time: Res<Time>, mut camera: Single<&mut Transform, With<Camera>>) {
    **camera = Transform::from_xyz(0.0, 3.0, -time.elapsed_secs() * METRES_PER_SECOND)
        .looking_to(vec3(0.0, -0.12, -1.0), Vec3::Y);
}

fn line_the_road(
    mut commands: Commands,
    streamer: Res<Streamer<Catalogue>>,
    camera: Single<&Transform, With<Camera>>,
    exhibits: Query<(Entity, &Transform), With<Exhibit>>,
    mut placed: Local<usize>,
) {
    let place = |n: usize| {
        vec3(if n.is_multiple_of(2) { -5.0 } else { 5.0 }, 0.0, -SPACING_METRES * (n / 2) as f32)
    };
    while camera.translation.z - place(*placed).z < SIGHT_METRES {
        let models = &streamer.source().models;
        for part in models[*placed % models.len()].clone() {
            commands.spawn((Exhibit(part), Transform::from_translation(place(*placed))));
        }
        *placed += 1;
    }
    for (entity, _) in exhibits
        .iter()
        .filter(|(_, exhibit)| exhibit.translation.z > camera.translation.z + SPACING_METRES)
    {
        commands.entity(entity).despawn();
    }
}

fn receive(
    mut streamer: ResMut<Streamer<Catalogue>>,
    mut resident: ResMut<Resident>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut images: ResMut<Assets<Image>>,
    mut materials: ResMut<Assets<ShMaterial>>,
) {
    resident.materials.entry(None).or_insert_with(|| materials.add(ShMaterial::default()));
    for change in streamer.changes() {
        match change {
            Change::Loaded { key: Key::Part(part), data: Data::Mesh(mesh), .. } => {
                _ = resident.meshes.insert(part, meshes.add(mesh))
            }
            Change::Loaded { key: Key::Texture(id), data: Data::Image(image), .. } => {
                resident.materials.insert(Some(id), materials.add(images.add(image)));
            }
            Change::Evicted(Key::Part(part)) => _ = resident.meshes.remove(&part),
            Change::Failed(_, error) => warn!("{error}"),
            _ => {}
        }
    }
}

type Worn = (&'static Mesh3d, &'static MeshMaterial3d<ShMaterial>);

fn prod_and_show(
    mut commands: Commands,
    mut streamer: ResMut<Streamer<Catalogue>>,
    resident: Res<Resident>,
    camera: Single<&Transform, With<Camera>>,
    exhibits: Query<(Entity, &Exhibit, &Transform, Option<Worn>)>,
) {
    for (entity, &Exhibit(part), transform, worn) in &exhibits {
        let metres = (transform.translation.distance(camera.translation)
            - model::SIZE_METRES / 2.0)
            .max(0.5);
        streamer.prod(&Key::Part(part), Want::new(metres.recip(), 0).at(metres));
        let material = resident
            .materials
            .get(&streamer.source().parts[part].texture)
            .or(resident.materials.get(&None));
        let wanted = resident.meshes.get(&part).zip(material);
        if wanted == worn.map(|(mesh, material)| (&mesh.0, &material.0)) {
            continue;
        }
        match wanted {
            Some((mesh, material)) => commands
                .entity(entity)
                .insert((Mesh3d(mesh.clone()), MeshMaterial3d(material.clone()))),
            None => commands
                .entity(entity)
                .remove::<(Mesh3d, VisibilityClass, MeshMaterial3d<ShMaterial>)>(),
        };
    }
}

fn report(
    time: Res<Time>,
    arguments: Res<Arguments>,
    streamer: Res<Streamer<Catalogue>>,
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
