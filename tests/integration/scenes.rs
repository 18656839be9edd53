//! Streamed glTF scenes, against the same files as Bevy loads them.

use std::fs;
use std::path::{Path, PathBuf};

use backburn::lighting::{AddShLighting, Sh, ShMaterial, Sky, UseShMaterial};
use backburn::streaming::{LuminanceMips, Mips, StreamedScene, StreamedSceneState};
use bevy::camera::ScalingMode;
use bevy::mesh::{PrimitiveTopology, VertexAttributeValues};
use bevy::prelude::*;
use serde_json::json;
use tempfile::TempDir;

use crate::gallery::{Gallery, differences};
use crate::model::{Model, painted};

const SIDE: u32 = 128;

struct Studio(TempDir);

impl Studio {
    /// With `ball.gltf`, which wears `paint.png`.
    fn new() -> Self {
        let studio = Self(tempfile::tempdir().unwrap());
        studio.paint("paint.png", 256, shaded);
        let mut model = Model::new();
        let material = painted(model.texture("paint.png"));
        let ball = model.primitive(&Sphere::new(1.0).mesh().uv(64, 32), material);
        model.place(ball, json!({}));
        model.save(&studio.path("ball.gltf"));
        studio
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn paint(&self, name: &str, side: u32, texel: impl Fn(u32, u32) -> [u8; 4]) {
        image::RgbaImage::from_fn(side, side, |x, y| texel(x, y).into())
            .save(self.path(name))
            .unwrap();
    }

    fn gallery(&self, budget_bytes: u64) -> Gallery {
        Gallery::new(UVec2::splat(SIDE), self.0.path(), &self.path("cache"), budget_bytes)
    }

    fn cached(&self, extension: &str) -> Vec<PathBuf> {
        let files = self.path("cache").read_dir().unwrap().map(|file| file.unwrap().path());
        files.filter(|file| file.extension().is_some_and(|own| own == extension)).collect()
    }
}

/// Smooth in hue, and checkered in brightness.
fn shaded(x: u32, y: u32) -> [u8; 4] {
    let dimmed =
        |value: u32| (value * if (x / 14 + y / 14).is_multiple_of(2) { 4 } else { 3 } / 4) as u8;
    [dimmed(x % 256), dimmed(y % 256), dimmed(160), 255]
}

fn worst(a: &Image, b: &Image) -> u8 {
    differences(a, b).into_iter().max().unwrap()
}

fn middle(picture: &Image) -> Srgba {
    picture.get_color_at(SIDE / 2, SIDE / 2).unwrap().to_srgba()
}

fn show(gallery: &mut Gallery, scene: StreamedScene) -> Entity {
    let root = gallery.open(scene).unwrap();
    gallery.move_camera(Transform::from_xyz(0.0, 0.0, 3.0));
    gallery.settle();
    root
}

/// Nine things on a grid, each of which a simpler reader gets wrong.
fn save_oddities(studio: &Studio) {
    studio.paint("odd name.png", 50, |x, y| [(x * 5) as u8, (y * 5) as u8, 255, (x * y) as u8]);
    studio.paint("bumps.png", 32, |x, y| [(96 + 2 * x) as u8, (96 + 2 * y) as u8, 240, 255]);
    let (mut model, mut count) = (Model::new(), 0);
    let mut next = || {
        count += 1;
        json!({ "translation": [(count - 1) % 3 * 2, (count - 1) / 3 * 2, 0] })
    };
    let [paint, holes, bumps] =
        ["paint.png", "odd%20name.png", "bumps.png"].map(|uri| model.texture(uri));
    let (cube, square) =
        (Mesh::from(Cuboid::from_length(1.2)), Mesh::from(Rectangle::new(1.5, 1.5)));

    let (primitive, mut mirrored) = (model.primitive(&cube, painted(paint.clone())), next());
    mirrored["scale"] = json!([-1, 1, 1]);
    model.place(primitive, mirrored);

    let second_uvs = square.attribute(Mesh::ATTRIBUTE_UV_0).unwrap().clone();
    let two_sets = (square.clone().with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, second_uvs))
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vec![[0.0; 2]; 4]);
    let mut by_second = paint.clone();
    by_second["texCoord"] = 1.into();
    let mut moved = paint.clone();
    moved["extensions"] = json!({ "KHR_texture_transform": { "scale": [2, 3], "rotation": 0.4 } });
    let colors = vec![[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0], [1.0; 4]];
    let colored = square.clone().with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors);
    let mut cut_out = painted(holes);
    cut_out["alphaMode"] = "MASK".into();
    let mut every_slot = painted(paint.clone());
    every_slot["pbrMetallicRoughness"]["metallicRoughnessTexture"] = bumps.clone();
    (every_slot["normalTexture"], every_slot["occlusionTexture"]) = (bumps.clone(), bumps);
    (every_slot["emissiveTexture"], every_slot["emissiveFactor"]) =
        (model.texture("paint.png"), json!([0.2, 0.2, 0.2]));
    for (mesh, material) in [
        (&two_sets, painted(by_second)),
        (&colored, painted(moved)),
        (&square, cut_out),
        (&Sphere::new(0.8).mesh().uv(48, 24), every_slot),
    ] {
        let primitive = model.primitive(mesh, material);
        model.place(primitive, next());
    }

    let zigzag = [[-0.7, 0.7, 0.0], [-0.7, -0.7, 0.0], [0.0, 0.3, 0.0], [0.7, -0.7, 0.0]];
    let strip = Mesh::new(PrimitiveTopology::TriangleStrip, default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, zigzag.to_vec())
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![Vec3::Z; 4]);
    for strip_of_triangles_or_lines in [5, 3] {
        let mut primitive = model.primitive(&strip, json!({ "emissiveFactor": [1, 1, 0] }));
        primitive["mode"] = strip_of_triangles_or_lines.into();
        model.place(primitive, next());
    }

    let mut morphed = model.primitive(&square, painted(paint.clone()));
    morphed["targets"] = json!([{ "POSITION": model.points(&zigzag) }]);
    let morphed = model.place(morphed, next());
    model.json["meshes"][morphed]["weights"] = json!([0.4]);

    let joints = VertexAttributeValues::Uint16x4(vec![[0; 4]; 4]);
    let skinned = (square.with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_INDEX, joints))
        .with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, vec![[1.0, 0.0, 0.0, 0.0]; 4]);
    let (primitive, joint) = (model.primitive(&skinned, painted(paint)), model.node(next()));
    let skin = model.push("skins", json!({ "joints": [joint] }));
    model.place(primitive, json!({ "skin": skin }));

    let lens = model.push(
        "cameras",
        json!({ "type": "perspective", "perspective": { "yfov": 1, "znear": 1 } }),
    );
    model.node(json!({ "camera": lens }));
    let lights = ["point", "directional", "spot"].map(|kind| json!({ "type": kind, "spot": {} }));
    model.json["extensions"] = json!({ "KHR_lights_punctual": { "lights": lights } });
    for light in 0..3 {
        model.node(
            json!({ "extensions": { "KHR_lights_punctual": { "light": light } }, "extras": {} }),
        );
    }
    model.save(&studio.path("oddities.gltf"));
}

/// Which pixels are not the background.
fn covered(picture: &Image) -> Vec<bool> {
    let data = picture.data.as_deref().unwrap();
    data.chunks(4).map(|pixel| pixel != &data[..4]).collect()
}

#[test]
#[ignore = "draws"]
fn whatever_bevy_draws_is_drawn_the_same() {
    let studio = Studio::new();
    save_oddities(&studio);
    let mut gallery = studio.gallery(64 << 20).in_full();
    let plain = gallery.load_plain("oddities.gltf").unwrap();
    gallery.look_at(plain);
    let bevys = gallery.picture_of(plain);
    assert!(covered(&bevys).iter().filter(|is_drawn| **is_drawn).count() > 3000);

    let streamed = gallery.open(StreamedScene::new("oddities.gltf")).unwrap();
    assert_eq!(worst(&gallery.picture(), &bevys), 0);
    gallery.world().entity_mut(streamed).insert(UseShMaterial);
    gallery.world().insert_resource(Sky(Sh::ambient(Vec3::ONE)));
    assert!(covered(&gallery.picture()) == covered(&bevys));
    assert!(gallery.world().resource::<Assets<ShMaterial>>().len() >= 8);

    let mut spots = gallery.world().query::<&SpotLight>();
    gallery.open(StreamedScene::new("oddities.gltf").without_lights()).unwrap();
    assert_eq!(spots.iter(gallery.world()).count(), 1);
    let root = gallery.open(StreamedScene::new("oddities.gltf").without_cameras()).unwrap();
    assert_eq!(spots.iter(gallery.world()).count(), 2);
    let mut lenses = gallery.world().query::<&Projection>();
    let with_one = lenses.iter(gallery.world()).count();
    gallery.world().despawn(root);
    assert_eq!(lenses.iter(gallery.world()).count(), with_one);
}

#[test]
#[ignore = "draws"]
fn both_our_materials_decode_a_compressed_texture_as_the_cpu_does() {
    let studio = Studio::new();
    studio.paint("source.png", SIDE, |x, y| shaded(2 * x, 2 * y));
    let source = image::open(studio.path("source.png")).unwrap().into_bytes();
    let packed = LuminanceMips::encode(&Mips::from_rgba8(UVec2::splat(SIDE), source, true));
    let decoded = packed.unwrap().decode();
    studio.paint("decoded.png", SIDE, |x, y| decoded.as_chunks().0[(y * SIDE + x) as usize]);
    // A texel to each pixel, by the second UVs, repeated across and mirrored down.
    for name in ["source", "decoded"] {
        let (mut model, square) = (Model::new(), Mesh::from(Rectangle::new(2.0, 2.0)));
        let uvs = square.attribute(Mesh::ATTRIBUTE_UV_0).unwrap().clone();
        let square = (square.with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, uvs))
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vec![[0.0; 2]; 4])
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vec![[1.0, 0.5, 1.0, 1.0]; 4]);
        let mut texture = model.texture(&format!("{name}.png"));
        model.json["textures"][0]["sampler"] =
            model.push("samplers", json!({ "wrapT": 33648 })).into();
        texture["texCoord"] = 1.into();
        texture["extensions"] = json!({ "KHR_texture_transform": { "offset": [0.25, -0.5] } });
        let primitive = model.primitive(&square, painted(texture));
        model.place(primitive, json!({}));
        model.save(&studio.path(&format!("{name}.gltf")));
    }
    let mut gallery = studio.gallery(64 << 20);
    let scaling_mode = ScalingMode::Fixed { width: 2.0, height: 2.0 };
    let lens = OrthographicProjection { scaling_mode, ..OrthographicProjection::default_3d() };
    gallery.move_camera((Transform::from_xyz(0.0, 0.0, 3.0), Projection::from(lens)));
    gallery.world().insert_resource(Sky(Sh::ambient(Vec3::splat(0.5))));
    for is_lean in [false, true] {
        let scenes =
            [StreamedScene::new("source.gltf").compressed(), StreamedScene::new("decoded.gltf")];
        let [(ours, few), (expected, many)] = scenes.map(|scene| {
            gallery.wait(|gallery| (gallery.stats().known == 0).then_some(()));
            let root = match is_lean {
                true => gallery.open((scene, UseShMaterial)).unwrap(),
                false => gallery.open((scene, AddShLighting)).unwrap(),
            };
            gallery.settle();
            let bytes = gallery.stats().resident_bytes;
            (gallery.picture_of(root), bytes)
        });
        assert!(worst(&ours, &expected) <= 2 && middle(&ours).red > 0.3);
        assert!(few * 6 < many, "{few} against {many}");
    }
}

#[test]
#[ignore = "draws"]
fn detail_follows_the_camera_and_is_freed_with_the_scene() {
    let studio = Studio::new();
    let mut gallery = studio.gallery(64 << 20);
    gallery.move_camera(Transform::from_xyz(0.0, 0.0, 60.0));
    let root = gallery.open(StreamedScene::new("ball.gltf")).unwrap();
    let mut resident_at = |distance: f32| {
        gallery.move_camera(Transform::from_xyz(0.0, 0.0, distance));
        gallery.settle();
        gallery.stats().resident_bytes
    };
    let (far, near) = (resident_at(60.0), resident_at(1.2));
    assert!(far > 0 && far * 10 < near, "{far} and {near}");
    gallery.world().despawn(root);
    gallery.wait(|gallery| (gallery.stats().known == 0).then_some(()));
    assert_eq!(gallery.stats().resident_bytes, 0);
}

#[test]
#[ignore = "draws"]
fn a_streamed_material_works_on_a_mesh_of_the_games_own_and_keeps_its_edits() {
    let studio = Studio::new();
    let mut gallery = studio.gallery(64 << 20);
    let root = gallery.open((StreamedScene::new("ball.gltf"), Visibility::Hidden)).unwrap();
    gallery.settle();
    assert_eq!(gallery.stats().loads, 0);
    gallery.move_camera(Transform::from_xyz(0.0, 0.0, 90.0));
    let world = gallery.world();
    let material =
        world.query::<&MeshMaterial3d<StandardMaterial>>().single(world).unwrap().clone();
    let square = Mesh3d(world.add_asset(Rectangle::new(2.0, 2.0)));
    world.spawn((square, material, UseShMaterial));
    world.insert_resource(Sky(Sh::ambient(Vec3::ONE)));
    world.despawn(root);
    gallery.settle();
    for (_, copy) in gallery.world().resource_mut::<Assets<ShMaterial>>().iter_mut() {
        copy.base_color = LinearRgba::RED;
    }
    gallery.move_camera(Transform::from_xyz(0.0, 0.0, 2.0));
    let picture = gallery.picture();
    let [left, right] =
        [4, SIDE - 4].map(|x| picture.get_color_at(x, SIDE / 2).unwrap().to_srgba());
    assert!(left.red < 0.2 && right.red > 0.6 && right.green == 0.0, "{left:?} {right:?}");
}

#[test]
#[ignore = "draws"]
fn a_cache_that_cannot_be_written_is_named_and_tried_again() {
    let studio = Studio::new();
    fs::write(studio.path("cache"), "a file in the way").unwrap();
    let mut gallery = studio.gallery(64 << 20);
    let root = gallery.world().spawn(StreamedScene::new("ball.gltf")).id();
    assert!(gallery.open(StreamedScene::new("ball.gltf")).unwrap_err().contains("with_cache"));
    fs::remove_file(studio.path("cache")).unwrap();
    gallery.wait(|gallery| gallery.world().get::<Children>(root).map(drop));
    gallery.settle();
    assert!(gallery.stats().resident_bytes > 0);
}

#[test]
#[ignore = "draws"]
fn a_row_of_ten_times_the_budget_is_flown_along_within_it() {
    let (studio, mut model) = (Studio::new(), Model::new());
    for n in 0..30 {
        studio.paint(&format!("{n}.png"), 256, |x, y| [(n * 8) as u8, x as u8, y as u8, 255]);
        let material = painted(model.texture(&format!("{n}.png")));
        let wall = model.primitive(&Rectangle::new(4.0, 4.0).into(), material);
        model.place(wall, json!({ "translation": [n * 4, 0, 0] }));
    }
    model.save(&studio.path("row.gltf"));
    let budget = 30 * 256 * 256 * 4 / 10;
    let mut gallery = studio.gallery(budget);
    gallery.open(StreamedScene::new("row.gltf")).unwrap();
    for x in [2.0, 58.0, 114.0, 2.0] {
        gallery.move_camera(Transform::from_xyz(x - 2.0, 0.0, 1.5));
        let mut stale = true;
        gallery.wait(|gallery| {
            let sides =
                gallery.world().resource::<Assets<Image>>().iter().map(|(_, image)| image.width());
            let sharp = sides.filter(|side| *side == 256).count();
            assert!(sharp <= 2, "{sharp} whole textures are more than the budget holds");
            stale &= gallery.stats().in_flight == 0;
            (!stale && sharp > 0).then_some(())
        });
    }
    assert!(gallery.stats().peak_bytes <= budget);
}

#[test]
#[ignore = "draws"]
fn a_saved_file_shows_up_and_a_broken_save_leaves_the_last_good_one() {
    let studio = Studio::new();
    let mut gallery = studio.gallery(64 << 20);
    let root = show(&mut gallery, StreamedScene::new("ball.gltf"));
    let before = studio.cached("ktx2");
    studio.paint("paint.png", 64, |_, _| [255, 0, 0, 255]);
    gallery.wait(|gallery| {
        let Srgba { red, green, .. } = middle(&gallery.stage.picture());
        (red > 0.7 && green < 0.3).then_some(())
    });
    assert!(studio.cached("ktx2").len() == 1 && studio.cached("ktx2") != before);

    let red = gallery.picture();
    fs::write(studio.path("ball.gltf"), "{ half").unwrap();
    assert!(gallery.open(StreamedScene::new("ball.gltf").compressed()).is_err());
    (0..4).for_each(|_| gallery.settle());
    assert!(matches!(gallery.world().get(root), Some(StreamedSceneState::Ready(_))));
    assert_eq!(worst(&gallery.picture(), &red), 0);
}

#[test]
#[ignore = "draws"]
fn the_cache_is_reused_and_may_be_deleted_or_damaged_at_any_time() {
    let studio = Studio::new();
    let mut gallery = studio.gallery(64 << 20).in_full();
    let root = show(&mut gallery, StreamedScene::new("ball.gltf"));
    let good = gallery.picture_of(root);
    let saved = || studio.cached("ktx2")[0].metadata().unwrap().modified().unwrap();
    let baked = saved();
    let file = fs::read(&studio.cached("ktx2")[0]).unwrap();
    assert_eq!(ktx2::Reader::new(&file).unwrap().levels().count(), 9);

    let cut_short = |file: &Path| fs::write(file, &fs::read(file).unwrap()[..40]).unwrap();
    let harms: [&dyn Fn(); 5] = [
        &|| assert_eq!(saved(), baked),
        &|| {
            assert_eq!(saved(), baked);
            fs::remove_dir_all(studio.path("cache")).unwrap();
        },
        &|| {
            [studio.cached("ktx2"), studio.cached("mesh")]
                .concat()
                .iter()
                .for_each(|file| cut_short(file))
        },
        &|| {
            let (path, length) = (&studio.cached("ktx2")[0], file.len());
            fs::write(path, [&file[..length / 2], &vec![0; length - length / 2]].concat()).unwrap();
        },
        &|| studio.cached("record").iter().for_each(|file| cut_short(file)),
    ];
    for harm in harms {
        gallery.wait(|gallery| (gallery.stats().known == 0).then_some(()));
        let root = gallery.open(StreamedScene::new("ball.gltf")).unwrap();
        harm();
        assert_eq!(worst(&gallery.picture_of(root), &good), 0);
    }
    let root = gallery.open(StreamedScene::new("ball.gltf")).unwrap();
    assert_eq!(worst(&gallery.picture_of(root), &good), 0);
}

#[test]
#[ignore = "draws"]
fn what_cannot_be_shown_says_why_and_is_shown_once_mended() {
    let studio = Studio::new();
    let text = fs::read_to_string(studio.path("ball.gltf")).unwrap();
    let required = r#"{"extensionsRequired":["KHR_draco_mesh_compression"],"#;
    fs::write(studio.path("draco.gltf"), text.replacen('{', required, 1)).unwrap();
    fs::write(studio.path("no-buffer.gltf"), text.replace("ball.bin", "gone.bin")).unwrap();
    fs::write(studio.path("no-paint.gltf"), text.replace("paint.png", "gone.png")).unwrap();
    let mut gallery = studio.gallery(64 << 20);
    for (path, cause) in [
        ("late.gltf", "not found"),
        ("draco.gltf", "KHR_draco_mesh_compression"),
        ("no-buffer.gltf", "gone.bin"),
        ("paint.png", "not glTF"),
        ("ball.gltf#Scene3", "none of its 1 scenes is Scene3"),
        ("../ball.gltf", "outside the asset folder"),
    ] {
        let error = gallery.open(StreamedScene::new(path)).unwrap_err();
        assert!(
            error.starts_with(path.split('#').next().unwrap()) && error.contains(cause),
            "{error}"
        );
    }
    let root = show(&mut gallery, StreamedScene::new("no-paint.gltf"));
    let Srgba { red, green, blue, .. } = middle(&gallery.picture_of(root));
    assert!(red.min(blue) > green + 0.4, "it should be magenta");

    let root = gallery.world().spawn(StreamedScene::new("late.gltf")).id();
    gallery.wait(|gallery| {
        matches!(gallery.world().get(root)?, StreamedSceneState::Failed(_)).then_some(())
    });
    let wide = format!("\u{feff}{text}\r\n")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<u8>>();
    fs::write(studio.path("late.gltf"), wide).unwrap();
    gallery.wait(|gallery| gallery.world().get::<Children>(root).map(drop));
    assert!(covered(&gallery.picture())[(SIDE * SIDE / 2 + SIDE / 2) as usize]);
}
