//! Running Bevy's glTF loader on a file that exists only in memory, by way of the `embedded` asset
//! source.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender};

use bevy::asset::io::embedded::EmbeddedAssetRegistry;
use bevy::asset::{AssetLoadError, AssetPath, LoadState, RenderAssetUsages};
use bevy::ecs::system::SystemParam;
use bevy::gltf::{GltfLoaderSettings, GltfMesh};
use bevy::platform::cell::SyncCell;
use bevy::platform::sync::atomic::{AtomicU64, Ordering};
use bevy::prelude::*;

use super::bake::{MeshRequest, Meshes};
use crate::streaming::source::LoadError;

const FOLDER: &str = "backburn/streamed";

fn asset_path(name: &str) -> AssetPath<'static> {
    AssetPath::from_path_buf(Path::new(FOLDER).join(name)).with_source("embedded")
}

#[derive(SystemParam)]
pub struct MemoryLoader<'w> {
    server: Res<'w, AssetServer>,
    memory: Res<'w, EmbeddedAssetRegistry>,
    gltfs: Res<'w, Assets<Gltf>>,
    gltf_meshes: Res<'w, Assets<GltfMesh>>,
}

impl MemoryLoader<'_> {
    /// Adds a file that a GLB can refer to by `name`. It is never removed, since other scenes may
    /// use it too.
    pub fn add(&self, name: &str, bytes: Vec<u8>) {
        self.memory.insert_asset(PathBuf::new(), asset_path(name).path(), bytes);
    }

    /// Starts loading `glb`, with its meshes kept off the GPU. Call [`poll`](Self::poll) until it
    /// gives a result, which frees `glb`.
    pub fn load(&self, glb: Vec<u8>, has_cameras: bool, has_lights: bool) -> Handle<Gltf> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let name = format!("{}.glb", COUNT.fetch_add(1, Ordering::Relaxed));
        self.add(&name, glb);
        let settings = move |settings: &mut GltfLoaderSettings| {
            settings.load_meshes = RenderAssetUsages::MAIN_WORLD;
            (settings.load_cameras, settings.load_lights) = (has_cameras, has_lights);
        };
        self.server.load_builder().with_settings(settings).load(asset_path(&name))
    }

    /// The handles of its meshes, once it has loaded.
    pub fn poll(&self, file: &Handle<Gltf>) -> Option<Result<Meshes<Handle<Mesh>>, LoadError>> {
        let result = match self.server.load_state(file) {
            LoadState::Failed(error) => Err(match &*error {
                // The rest of the message names the file in memory, which means nothing to a user.
                AssetLoadError::AssetLoaderError(error) => {
                    format!("Bevy cannot load it: {}", error.error().to_string().trim_end()).into()
                }
                _ => "Bevy cannot load it: try it in a glTF validator".into(),
            }),
            _ => {
                let primitives = |mesh| {
                    let primitives = &self.gltf_meshes.get(mesh)?.primitives;
                    Some(primitives.iter().map(|primitive| primitive.mesh.clone()).collect())
                };
                Ok(self.gltfs.get(file)?.meshes.iter().map(primitives).collect::<Option<_>>()?)
            }
        };
        file.path().and_then(|path| self.memory.remove_asset(path.path()));
        Some(result)
    }

    /// The image from an added file, if a material has asked for it.
    pub fn image(&self, name: &str) -> Option<Handle<Image>> {
        self.server.get_handle(asset_path(name))
    }

    pub fn is_loading(&self, image: &Handle<Image>) -> bool {
        self.server.load_state(image).is_loading()
    }
}

/// The bakes that are waiting for Bevy to make their meshes.
#[derive(Resource)]
pub struct MeshLoads {
    requests: SyncCell<Receiver<MeshRequest>>,
    loading: Vec<(Handle<Gltf>, Sender<Result<Meshes<Mesh>, LoadError>>)>,
}

impl MeshLoads {
    pub fn new(requests: Receiver<MeshRequest>) -> Self {
        Self { requests: SyncCell::new(requests), loading: Vec::new() }
    }
}

/// Serves the baking threads, which have no `World`: it loads the geometry that they send, and
/// sends back the meshes.
pub fn load_meshes(
    loader: MemoryLoader,
    mut loads: ResMut<MeshLoads>,
    mut assets: ResMut<Assets<Mesh>>,
) {
    let MeshLoads { requests, loading } = &mut *loads;
    loading.extend(
        requests
            .get()
            .try_iter()
            .map(|MeshRequest { glb, reply }| (loader.load(glb, false, false), reply)),
    );
    loading.retain(|(file, reply)| {
        let Some(handles) = loader.poll(file) else { return true };
        let mut take =
            |handle| assets.remove(&handle).ok_or("a mesh was removed as it loaded".into());
        let meshes = handles.and_then(|handles| {
            handles.into_iter().map(|mesh| mesh.into_iter().map(&mut take).collect()).collect()
        });
        _ = reply.send(meshes);
        false
    });
}
