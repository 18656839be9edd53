//! Occlusion culling with nothing marked, against the picture without it.

use std::path::Path;
use std::time::Duration;

use backburn::occlusion::{Bounds, CameraOcclusion, Occluder, OcclusionPlugin, OcclusionSettings};
use backburn::streaming::StreamedScene;
use bevy::light::{CascadeShadowConfigBuilder, NotShadowCaster};
use bevy::prelude::*;
use serde_json::json;

use crate::gallery::{Gallery, differences};
use crate::model::Model;
use crate::offscreen::Offscreen;

/// Walls of every kind on a grid, some of them mirrored, with pebbles between.
fn save_yard(path: &Path) {
    let mut model = Model::new();
    let glass =
        json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 0.3]}});
    let panel = Mesh::from(Plane3d::new(Vec3::Z, Vec2::splat(2.0)));
    let walls = [
        model.primitive(&Cuboid::new(4.0, 4.0, 1.0).into(), json!({})),
        model.primitive(&Sphere::new(2.0).mesh().uv(32, 16), json!({})),
        model.primitive(&panel, json!({})),
        model.primitive(&panel, json!({"doubleSided": true})),
        model.primitive(&panel, glass),
    ];
    let red = json!({"emissiveFactor": [1, 0, 0]});
    let pebble = model.primitive(&Cuboid::from_length(0.3).into(), red);
    for n in 0..36 {
        let (x, z) = (n % 6 * 6 - 15, n / 6 * 6 - 15);
        let scale = [if n % 2 == 0 { 1 } else { -1 }, 1, 1];
        model.place(
            walls[n as usize % 5].clone(),
            json!({"translation": [x, 0, z], "scale": scale}),
        );
        for step in [-2, 1, 2] {
            model.place(pebble.clone(), json!({"translation": [x + step, 0, z + step]}));
        }
    }
    model.save(path);
}

fn gallery(folder: &Path) -> Gallery {
    let (cache, plugins) = (folder.join("cache"), DefaultPlugins.build().add(OcclusionPlugin));
    let mut gallery = Gallery::with_plugins(uvec2(640, 360), folder, &cache, 64 << 20, plugins);
    // So that the machine's speed decides nothing.
    let automatic = &mut gallery.world().resource_mut::<OcclusionSettings>().into_inner().automatic;
    (automatic.budget, automatic.cost_per_mesh) = (Duration::MAX, Duration::MAX);
    gallery
}

#[test]
#[ignore = "draws"]
fn a_streamed_scene_is_culled_with_nothing_marked_and_looks_the_same() {
    let folder = tempfile::tempdir().unwrap();
    save_yard(&folder.path().join("yard.gltf"));
    let mut gallery = gallery(folder.path());
    gallery.open(StreamedScene::new("yard.gltf")).unwrap();
    for turn in 0..6u8 {
        let eye = Quat::from_rotation_y(f32::from(turn) * 1.1 + 0.3) * vec3(0.0, 0.5, 24.0);
        gallery.move_camera(Transform::from_translation(eye).looking_at(Vec3::ZERO, Vec3::Y));
        gallery.world().resource_mut::<OcclusionSettings>().enabled = false;
        let whole = gallery.picture();
        gallery.world().resource_mut::<OcclusionSettings>().enabled = true;
        let camera = gallery.stage.camera;
        gallery.wait(|gallery| {
            (gallery.world().get::<CameraOcclusion>(camera)?.stats().occluded >= 20).then_some(())
        });
        assert_eq!(differences(&whole, &gallery.picture()).into_iter().max(), Some(0), "at {eye}");
    }

    // What is culled never reaches the GPU, as a wall that is not there shows.
    let whole = gallery.picture();
    let wall = Occluder::Box(Bounds::new(vec3(0.0, -9.0, -3.0), vec3(9.0, 9.0, -2.0)));
    let camera = gallery.stage.camera;
    gallery.world().spawn((wall, ChildOf(camera)));
    assert!(differences(&whole, &gallery.picture()).iter().filter(|by| **by > 0).count() > 1000);
}

#[test]
#[ignore = "draws"]
fn what_stands_in_a_walls_shadow_casts_none_and_the_picture_is_the_same() {
    let eye = Transform::from_xyz(14.0, 9.0, 16.0).looking_at(Vec3::ZERO, Vec3::Y);
    let mut stage =
        Offscreen::new(uvec2(320, 180), eye, DefaultPlugins.build().add(OcclusionPlugin));
    let world = stage.app.world_mut();
    let sun = Transform::default().looking_to(vec3(0.0, -1.0, 1.5), Vec3::Y);
    let one_cascade =
        CascadeShadowConfigBuilder { num_cascades: 1, maximum_distance: 60.0, ..default() };
    world.spawn((
        DirectionalLight { shadow_maps_enabled: true, ..default() },
        one_cascade.build(),
        sun,
    ));
    let cube = (
        Mesh3d(world.add_asset(Cuboid::default())),
        MeshMaterial3d::<StandardMaterial>(world.add_asset(StandardMaterial::default())),
    );
    let block =
        |at: Vec3, size: Vec3| (cube.clone(), Transform::from_translation(at).with_scale(size));
    world.spawn(block(Vec3::NEG_Y * 0.5, vec3(40.0, 1.0, 40.0)));
    let wall = world.spawn(block(Vec3::Y * 3.0, vec3(16.0, 6.0, 1.0))).id();
    // The wall's shadow is 9 m long, so the last row is in the sun.
    for (x, z) in (-2..=2i8).flat_map(|x| [2.0, 4.0, 12.0].map(|z| (f32::from(x) * 2.5, z))) {
        world.spawn(block(vec3(x, 0.5, z), Vec3::ONE));
    }
    let automatic = &mut world.resource_mut::<OcclusionSettings>().into_inner().automatic;
    (automatic.enabled, automatic.budget) = (false, Duration::MAX);
    world.entity_mut(wall).insert(Occluder::OwnMesh);

    let look = |stage: &mut Offscreen, is_on: bool| {
        stage.app.world_mut().resource_mut::<OcclusionSettings>().culls_shadow_casters = is_on;
        stage.picture();
        (0..20).for_each(|_| stage.draw());
        let stats = stage.app.world().get::<CameraOcclusion>(stage.camera).unwrap().stats();
        (stats.shadow_casters_occluded, stage.picture().data)
    };
    let [(none, whole), (culled, picture)] = [false, true].map(|is_on| look(&mut stage, is_on));
    assert_eq!([none, culled], [0, 10]);
    assert!(picture == whole);
    // A wall that casts no shadow leaves every box to cast its own.
    stage.app.world_mut().entity_mut(wall).insert(NotShadowCaster);
    let (culled, picture) = look(&mut stage, true);
    assert!(culled == 0 && picture != whole);
}
