//! A street of public models, in a tenth of the memory that Bevy's plain load of it takes.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use backburn::streaming::{GltfSource, SceneDetail, StreamedScene, StreamedSceneState, Streamer};
use bevy::math::bounding::BoundingVolume;
use bevy::mesh::VertexAttributeValues;
use bevy::prelude::*;

use crate::gallery::Gallery;
use crate::measure::{best, ratio, seconds};
use crate::samples::find;

const SCREEN: UVec2 = uvec2(1920, 1080);
/// Detail is asked for the whole screen, but a software GPU would take seconds to fill that.
const SHRINK: u32 = 12;
const SPACING_METRES: f32 = 6.0;
const METRES_PER_FRAME: f32 = 0.5;
/// Of the rest, most are test cards, whose hundreds of materials only measure a software GPU.
const MIN_MODEL_BYTES: u64 = 16 << 20;

struct Model {
    path: PathBuf,
    pose: Transform,
    bytes: u64,
}

/// Of every mesh and texture that Bevy has, whoever asked for it.
fn asset_bytes(world: &World) -> u64 {
    let of_image = |(_, image): (_, &Image)| {
        let texture = &image.texture_descriptor;
        let bytes = |size| texture.format.theoretical_memory_footprint(size);
        (0..texture.mip_level_count)
            .filter_map(|mip| texture.mip_level_size(mip))
            .map(bytes)
            .sum::<u64>()
    };
    let of_mesh = |(_, mesh): (_, &Mesh)| {
        (mesh.get_vertex_buffer_size() + mesh.get_index_buffer_bytes().map_or(0, <[u8]>::len))
            as u64
    };
    let (images, meshes) = (world.resource::<Assets<Image>>(), world.resource::<Assets<Mesh>>());
    images.iter().map(of_image).chain(meshes.iter().map(of_mesh)).sum()
}

/// A software GPU takes many seconds to compile each shader for it.
fn has_glass(world: &World) -> bool {
    let materials = world.resource::<Assets<StandardMaterial>>();
    materials.iter().any(|(_, material)| material.specular_transmission > 0.0)
}

/// The first file that Bevy reads of each name, if it is large, with a place for it by the road.
fn choose(gallery: &mut Gallery, paths: Vec<PathBuf>) -> Vec<Model> {
    let (mut names, mut models) = (BTreeSet::new(), Vec::new());
    for path in paths {
        let name = path.file_stem().unwrap().to_owned();
        gallery.settle();
        let before = asset_bytes(gallery.world());
        let Some(Ok(root)) = (!names.contains(&name)).then(|| gallery.load_plain(path.clone()))
        else {
            continue;
        };
        names.insert(name);
        let (bounds, bytes) =
            (gallery.bounds(root), asset_bytes(gallery.world()).saturating_sub(before));
        let is_plain = !has_glass(gallery.world());
        gallery.world().despawn(root);
        if bytes >= MIN_MODEL_BYTES && is_plain {
            let (scale, n) = (2.0 / bounds.half_size().max_element(), models.len());
            let place = vec3([-4.0, 4.0][n % 2], 0.0, -SPACING_METRES * (n / 2) as f32);
            let pose = Transform::from_translation(place - Vec3::from(bounds.center()) * scale);
            models.push(Model { path, pose: pose.with_scale(Vec3::splat(scale)), bytes });
        }
    }
    models
}

fn clear(gallery: &mut Gallery, roots: Vec<Entity>) {
    roots.into_iter().for_each(|root| _ = gallery.world().despawn(root));
    gallery.wait(|gallery| (gallery.stats().known == 0).then_some(()));
    gallery.settle();
}

/// Returns after the first frame that has all of it. Until then it is hidden, so that drawing a
/// part takes no time from loading the rest.
fn load_plain(gallery: &mut Gallery, models: &[Model]) -> Vec<Entity> {
    let server = gallery.world().resource::<AssetServer>().clone();
    let files: Vec<Handle<Gltf>> =
        models.iter().map(|model| server.load(model.path.clone())).collect();
    gallery.wait(|gallery| {
        files.iter().all(|file| gallery.plain_outcome(file).is_some()).then_some(())
    });
    let spawn = |(file, model): (_, &Model)| {
        let scene = gallery.world().resource::<Assets<Gltf>>().get(file).unwrap().scenes[0].clone();
        gallery.world().spawn((WorldAssetRoot(scene), model.pose)).id()
    };
    let roots = files.iter().zip(models).map(spawn).collect();
    gallery.stage.draw();
    roots
}

/// A stand-in is one triangle, whose last two corners are the same.
fn is_stand_in(mesh: &Mesh) -> bool {
    let corners =
        mesh.attribute(Mesh::ATTRIBUTE_POSITION).and_then(VertexAttributeValues::as_float3);
    matches!(corners, Some([_, b, c]) if b == c)
}

fn missing_in_view(world: &mut World) -> usize {
    let mut meshes = world.query::<(&Mesh3d, &ViewVisibility)>();
    let assets = world.resource::<Assets<Mesh>>();
    meshes
        .iter(world)
        .filter(|(mesh, seen)| seen.get() && assets.get(*mesh).is_none_or(is_stand_in))
        .count()
}

/// Returns after the first frame that has every mesh in view, at any level.
fn stream(gallery: &mut Gallery, models: &[Model]) -> Vec<Entity> {
    let spawn = |model: &Model| {
        gallery.world().spawn((StreamedScene::new(model.path.clone()), model.pose)).id()
    };
    let roots: Vec<Entity> = models.iter().map(spawn).collect();
    gallery.wait(|gallery| {
        let world = gallery.world();
        let is_open =
            |root: &Entity| matches!(world.get(*root), Some(StreamedSceneState::Ready(_)));
        (roots.iter().all(is_open) && missing_in_view(world) == 0).then_some(())
    });
    roots
}

fn compare_starts(gallery: &mut Gallery, what: &str, models: &[Model]) {
    let [plain, first, sharp] = best(3, |n| {
        let mut roots = Vec::new();
        let time = seconds(|| {
            roots = if n == 0 { load_plain(gallery, models) } else { stream(gallery, models) };
            if n == 2 {
                let mut calm = 0;
                gallery.wait(|gallery| {
                    calm = if gallery.stats().in_flight == 0 { calm + 1 } else { 0 };
                    (calm > 2).then_some(())
                });
            }
        });
        clear(gallery, roots);
        time
    });
    ratio(&format!("{what}: the plain load's first frame / ours"), [plain, first]);
    ratio(
        &format!("{what}: the plain load's first frame / the end of our loading"),
        [plain, sharp],
    );
}

/// In a copy of the model's folder, from saving its largest picture to showing the new scene.
fn time_a_save(folder: &Path, model: &Model) -> Option<f64> {
    let (copy, path) = (tempfile::tempdir().unwrap(), folder.join(&model.path));
    let mut files = Vec::new();
    for file in path.parent()?.read_dir().unwrap().flatten().filter(|file| file.path().is_file()) {
        let to = copy.path().join(file.file_name());
        files.push((fs::copy(file.path(), &to).unwrap(), to));
    }
    let is_picture =
        |path: &Path| path.extension().is_some_and(|kind| kind == "png" || kind == "jpg");
    let (_, picture) = files.into_iter().filter(|(_, path)| is_picture(path)).max()?;
    let mut gallery =
        Gallery::new(SCREEN / SHRINK, copy.path(), &copy.path().join("cache"), u64::MAX);
    gallery.world().insert_resource(SceneDetail(SHRINK as f32));
    let root = gallery.open(StreamedScene::new(PathBuf::from(path.file_name()?))).ok()?;
    gallery.look_at(root);
    let times = (0..5).map(|_| {
        gallery.settle();
        let before = gallery.world().get::<StreamedSceneState>(root).cloned();
        fs::write(&picture, [fs::read(&picture).unwrap(), vec![0]].concat()).unwrap();
        seconds(|| {
            gallery.wait(|gallery| (gallery.world().get(root) != before.as_ref()).then_some(()));
            gallery.settle();
        })
    });
    times.reduce(f64::max)
}

pub fn run() {
    let Some((folder, paths)) = find(&["gltf", "glb"]) else { return };
    let cache = tempfile::tempdir().unwrap();
    let mut gallery = Gallery::new(SCREEN / SHRINK, &folder, cache.path(), u64::MAX);
    gallery.world().insert_resource(SceneDetail(SHRINK as f32));
    // Facing away, since drawing them is slow.
    gallery.move_camera(Transform::from_xyz(0.0, 0.0, -1e5));
    let mut models = choose(&mut gallery, paths);
    let (whole, empty) =
        (models.iter().map(|model| model.bytes).sum::<u64>(), asset_bytes(gallery.world()));
    gallery.world().resource_mut::<Streamer<GltfSource>>().settings_mut().budget_bytes = whole / 10;
    let start = Transform::from_xyz(0.0, 1.0, 8.0);
    gallery.move_camera(start);

    let mut roots = Vec::new();
    let bake = seconds(|| roots = stream(&mut gallery, &models));
    println!(
        "  {} models of {} MB, in a budget of {} MB, baked in {bake:.0} s",
        models.len(),
        whole >> 20,
        (whole / 10) >> 20
    );
    let (mut peak, mut gaps) = (0, 0);
    let frames = (SPACING_METRES * models.len() as f32 / 2.0 / METRES_PER_FRAME) as u32;
    for frame in 0..frames {
        let metres = frame as f32 * METRES_PER_FRAME;
        let eye = start.with_translation(start.translation - Vec3::Z * metres);
        gallery.move_camera(eye.with_rotation(Quat::from_rotation_y((metres / 4.0).sin())));
        gallery.stage.draw();
        peak = peak.max(asset_bytes(gallery.world()) - empty);
        gaps += u32::from(missing_in_view(gallery.world()) > 0);
    }
    let share = |bytes: u64| bytes as f64 / (whole / 10) as f64;
    let counted = share(gallery.stats().peak_bytes);
    println!(
        "  peak / budget: {counted:.3}x by the streamer's count, {:.3}x by Bevy's assets",
        share(peak)
    );
    println!("  frames that lack a mesh in view: {gaps} of {frames}");
    clear(&mut gallery, roots);

    gallery.move_camera(start);
    compare_starts(&mut gallery, "the street", &models);
    models.sort_by_key(|model| model.bytes);
    for (what, model) in [("largest", models.len() - 1), ("smallest", 0)] {
        let model = &models[model..=model];
        gallery.move_camera(Transform::from_translation(
            model[0].pose.translation + vec3(0.0, 2.0, 8.0),
        ));
        compare_starts(
            &mut gallery,
            &format!("its {what} model, of {} MB", model[0].bytes >> 20),
            model,
        );
    }
    drop(gallery);
    if let Some(time) = models.last().and_then(|largest| time_a_save(&folder, largest)) {
        println!("  from a save to the largest model in full again, at worst: {time:.2} s");
    }
}
