//! A wall hides the crates behind it. `DefaultPlugins` has all that is added here, and a window.

use backburn::occlusion::{CameraOcclusion, OcclusionPlugin};
use bevy::camera::CameraPlugin;
use bevy::mesh::MeshPlugin;
use bevy::prelude::*;
use bevy_pbr::{MeshMaterial3d, StandardMaterial};

fn main() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), TransformPlugin))
        .add_plugins((MeshPlugin, CameraPlugin, OcclusionPlugin))
        .init_asset::<StandardMaterial>()
        .add_systems(Startup, set_up)
        .add_systems(Last, report)
        .update();
}

fn set_up(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    // The renderer does this where there is one.
    let mut camera = Camera::default();
    camera.computed.clip_from_view = Projection::default().get_clip_from_view();
    commands.spawn((Camera3d::default(), camera));

    let wall = Mesh3d(meshes.add(Cuboid::new(4.0, 4.0, 0.5)));
    let opaque = MeshMaterial3d(materials.add(StandardMaterial::default()));
    commands.spawn((wall, opaque, Transform::from_xyz(0.0, 0.0, -10.0)));
    let cube = Mesh3d(meshes.add(Cuboid::default()));
    for x in [-6.0, -2.0, 0.0, 2.0, 6.0] {
        commands.spawn((cube.clone(), Transform::from_xyz(x, 0.0, -20.0)));
    }
}

fn report(camera: Single<&CameraOcclusion>) {
    println!("{} meshes are drawn, and {} hidden", camera.stats().drawn, camera.stats().occluded);
}
