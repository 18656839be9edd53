//! Streams the glTF file at the asset path that you give, in 64 MB. For a window, switch on Bevy's
//! `bevy_winit` and `x11` or `wayland` too, as its default features do.

use backburn::streaming::{GltfStreamingPlugin, StreamedScene};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;

fn main() -> AppExit {
    let streaming = GltfStreamingPlugin::default().with_budget(64 << 20);
    App::new().add_plugins((DefaultPlugins, streaming)).add_systems(Startup, set_up).run()
}

fn set_up(mut commands: Commands) {
    let path = std::env::args().nth(1).unwrap_or_else(|| "scene.glb".to_owned());
    commands.spawn(StreamedScene::new(path));
    let eye = Transform::from_xyz(2.0, 2.0, 4.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), Tonemapping::None, eye));
    commands.spawn((DirectionalLight { illuminance: 3000.0, ..default() }, eye));
}
