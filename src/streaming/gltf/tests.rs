//! Tests of streamed scenes in an app that removes, replaces and disables them. Nothing is drawn.

use std::time::{Duration, Instant};

use base64::prelude::*;
use bevy::camera::CameraPlugin;
use bevy::ecs::entity_disabling::Disabled;
use bevy::gltf::GltfPlugin;
use bevy::mesh::MeshPlugin;
use bevy::prelude::*;
use bevy::world_serialization::WorldSerializationPlugin;
use serde_json::json;
use tempfile::TempDir;

use super::pieces::Pieces;
use super::{GltfStreamingPlugin, StreamedScene, StreamedSceneState};
use crate::lighting::{AddShLighting, LuminanceTextures};

struct Host {
    app: App,
    root: Entity,
    _folder: TempDir,
}

impl Host {
    /// `sail.gltf` is one triangle.
    fn new(scene: impl Bundle) -> Self {
        let corners = [[0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
        let data = BASE64_STANDARD.encode(bytemuck::bytes_of(&corners));
        let sail = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3",
                "min": [0, 0, 0], "max": [1, 1, 0]}],
            "bufferViews": [{"buffer": 0, "byteLength": 36}],
            "buffers": [{"byteLength": 36, "uri": format!("data:application/octet-stream;base64,{data}")}],
        });
        let (folder, mut app) = (tempfile::tempdir().unwrap(), App::new());
        std::fs::write(folder.path().join("sail.gltf"), sail.to_string()).unwrap();
        let assets = AssetPlugin { file_path: folder.path().display().to_string(), ..default() };
        app.add_plugins((MinimalPlugins, assets, TransformPlugin, ImagePlugin::default()))
            .add_plugins((MeshPlugin, CameraPlugin, WorldSerializationPlugin))
            .add_plugins(GltfPlugin::default())
            .add_plugins(GltfStreamingPlugin::default().with_cache(folder.path().join("cache")))
            .init_resource::<LuminanceTextures>();
        app.finish();
        let root = app.world_mut().spawn(scene).id();
        Self { app, root, _folder: folder }
    }

    fn root(&mut self) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(self.root)
    }

    fn meshes(&mut self) -> Vec<Entity> {
        let world = self.app.world_mut();
        world.query_filtered::<Entity, With<Mesh3d>>().iter(world).collect()
    }

    /// The minute is only so that a fault ends in a failure, and not in a hang.
    #[track_caller]
    fn wait(&mut self, is_done: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(
                start.elapsed().as_secs() < 60,
                "{:?}",
                self.root().get::<StreamedSceneState>()
            );
            std::thread::sleep(Duration::from_millis(2));
            self.app.update();
        }
    }

    fn showing(scene: impl Bundle) -> Self {
        let mut host = Self::new(scene);
        host.wait(|host| host.meshes().len() == 1);
        host
    }
}

fn sail() -> StreamedScene {
    StreamedScene::new("sail.gltf")
}

#[test]
fn removing_a_scene_takes_away_all_that_it_brought_and_nothing_else() {
    let mut host = Host::showing(sail().compressed());
    let root = host.root;
    let flag = host.app.world_mut().spawn(ChildOf(root)).id();
    assert!(host.root().contains::<AddShLighting>());
    host.root().remove::<StreamedScene>();
    host.app.update();
    let left = host.root();
    assert_eq!(left.get::<Children>().unwrap()[..], [flag]);
    assert!(!left.contains::<AddShLighting>() && !left.contains::<WorldAssetRoot>());
    assert!(!left.contains::<StreamedSceneState>());
    host.wait(|host| host.app.world().resource::<Pieces>().meshes.is_empty());

    host.root().insert((sail().compressed(), AddShLighting));
    host.wait(|host| host.meshes().len() == 1);
    host.root().insert(Disabled).remove::<StreamedScene>();
    host.app.update();
    assert!(host.meshes().is_empty() && host.root().contains::<AddShLighting>());
}

#[test]
fn a_scene_that_fails_does_not_leave_the_one_before_in_its_place() {
    let mut host = Host::showing(sail());
    host.root().insert(StreamedScene::new("mast.gltf"));
    host.wait(|host| matches!(host.root().get(), Some(StreamedSceneState::Failed(_))));
    assert_eq!(host.meshes(), []);
}

#[test]
fn a_scene_that_was_disabled_keeps_its_entities() {
    let mut host = Host::showing(sail());
    let (meshes, state) = (host.meshes(), host.root().get::<StreamedSceneState>().cloned());
    host.root().insert(Disabled);
    (0..5).for_each(|_| host.app.update());
    host.root().remove::<Disabled>();
    host.app.update();
    assert_eq!((host.meshes(), host.root().get().cloned()), (meshes, state));
}

#[test]
#[cfg(feature = "occlusion")]
fn a_scene_is_awaited_until_it_is_open_and_a_mesh_until_it_is_resident() {
    use bevy::camera::RenderTargetInfo;
    use bevy::ecs::system::RunSystemOnce;

    fn awaited(host: &mut Host) -> (bool, bool) {
        let root = host.root;
        let ask = move |awaited: super::Pending, meshes: Query<&Mesh3d>| {
            (awaited.scene(root), meshes.iter().any(|mesh| awaited.mesh(mesh.id())))
        };
        host.app.world_mut().run_system_once(ask).unwrap()
    }
    let mut host = Host::new(sail());
    assert_eq!(awaited(&mut host), (true, false));
    host.wait(|host| host.meshes().len() == 1);
    assert_eq!(awaited(&mut host), (false, true));
    let mut camera = Camera::default();
    camera.computed.clip_from_view = Projection::default().get_clip_from_view();
    camera.computed.target_info =
        Some(RenderTargetInfo { physical_size: UVec2::splat(64), scale_factor: 1.0 });
    host.app.world_mut().spawn((Camera3d::default(), camera, Transform::from_xyz(0.0, 0.0, 3.0)));
    host.wait(|host| awaited(host) == (false, false));
}

#[test]
fn an_inspector_finds_every_public_component_and_resource() {
    let host = Host::new(());
    let registry = host.app.world().resource::<AppTypeRegistry>().read();
    for name in ["StreamedScene", "StreamedSceneState", "SceneDetail"] {
        let registration = registry.get_with_short_type_path(name).unwrap();
        assert!(registration.contains::<ReflectComponent>(), "{name}");
    }
}
