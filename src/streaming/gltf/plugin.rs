//! The plugin, which lists the steps of a frame and sets up the baker.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use bevy::asset::UnapprovedPathMode;
use bevy::gltf::GltfPlugin;
use bevy::image::{CompressedImageFormatSupport, CompressedImageFormats};
use bevy::prelude::*;

use super::bake::{AssetFolder, Baker, Cache};
use super::memory_loader::{MeshLoads, load_meshes};
use super::pieces::{Pieces, forget_pieces, receive_pieces, refresh_materials};
use super::registration::register_scene_components;
use super::requests::{OccludedMeshes, SceneDetail, request_pieces};
use super::scene::{StreamedScene, StreamedSceneState, remove_scene, show_scenes};
use super::scene_files::{SceneFiles, open_files};
use super::source::GltfSource;
use crate::streaming::plugin::StreamingPlugin;
use crate::streaming::settings::StreamingSettings;
use crate::streaming::streamer::Streamer;

/// The most loads in flight. A scene has thousands of small pieces, and the queue is still held to
/// a quarter of a second's bytes.
const FETCH_QUEUE: usize = 256;
/// Enough for the largest mip of a 2,048-pixel texture in a frame.
const UPLOAD_BYTES_PER_FRAME: u64 = 16 << 20;
/// A material lets go of its old texture up to two frames after the new one arrives.
const REFRESH_FRAMES: u64 = 2;

/// Streams every [`StreamedScene`](super::StreamedScene) within one budget. Add it after
/// `DefaultPlugins`. Its figures and settings are in `Streamer<GltfSource>`.
///
/// ```no_run
/// use backburn::streaming::{GltfStreamingPlugin, StreamedScene};
/// use bevy::prelude::*;
///
/// fn set_up(mut commands: Commands) {
///     commands.spawn(StreamedScene::new("city.glb"));
///     commands.spawn((Camera3d::default(), Transform::from_xyz(0.0, 2.0, 10.0)));
/// }
///
/// let streaming = GltfStreamingPlugin::default().with_budget(128 << 20);
/// App::new().add_plugins((DefaultPlugins, streaming)).add_systems(Startup, set_up).run();
/// ```
///
/// Bevy's own `WorldAssetRoot` loads a scene whole. That is simpler if the scene fits in memory,
/// and it also works in a browser, where there is no disk for the cache.
///
/// # What is loaded
///
/// - A mesh is wanted at the coarsest level that strays by under a pixel, and a texture at a texel for each pixel, both
///   from the nearest point of the mesh's bounds, for the most demanding active 3D camera.
/// - Priority is size on screen. What is out of view has a sixteenth of that, and what is `Visibility::Hidden` is not asked for.
/// - With `OcclusionPlugin`, what is behind an occluder for every camera has a sixteenth of the priority, and its textures a sixteenth of
///   the sharpness. Its mesh keeps its level, since its shadow may be in sight.
/// - A small version of a texture comes first. Until then, its mean colour is shown, or a neutral one for KTX2. Until a mesh arrives, nothing is.
/// - Scenes that use the same picture in the same way share one texture. A picture used in two ways keeps both samplers,
///   where Bevy gives a picture file only one.
///
/// # The cache
///
/// The first time that a file is seen, it is baked into `streaming_cache`, in the folder where Bevy looks for `assets`.
/// `with_cache` names another.
///
/// - Each mesh level has about a quarter of the triangles of the one before. Borders stay put, so neighbours still meet.
/// - Mips are averaged in linear light, and a cut-out keeps its coverage. They are stored as plain KTX2. A texture that is
///   KTX2 already keeps its own mips and format.
/// - `coarser_levels`, `Mips::from_rgba8` and `Mips::from_cut_out` do the same in memory, for a `Source` of your own.
/// - Files are named by their content, so a change bakes only what it touched, and what it replaced is removed.
/// - A file is written whole or not at all. The folder may be deleted at any time: what is missing or damaged is baked again.
/// - A scene's files are looked at four times a second. After a save the scene is spawned anew. If the save is broken, the
///   error is logged and the last good version stays. A picture that cannot be read is magenta. What failed is tried again
///   after a wait that doubles.
///
/// # Why is my ...
///
/// - **... scene not there?** The first start bakes it, which takes a while. If it failed,
///   [`StreamedSceneState`](super::StreamedSceneState) has the cause.
/// - **... texture not sharp?** The budget is full, so raise it. For more detail than the screen
///   needs, raise [`SceneDetail`].
/// - **... collider not the shape of my mesh?** A streamed `Mesh` holds whichever level is loaded,
///   or one empty triangle. Make colliders from a file that is not streamed.
/// - **... own material not getting sharper?** Bevy keeps a material's old textures until it is
///   marked as changed. Do that in the frame after its image changes.
#[derive(Debug)]
#[doc(alias("LOD", "texture streaming", "glb"))]
pub struct GltfStreamingPlugin {
    budget_bytes: u64,
    cache: PathBuf,
}

impl Default for GltfStreamingPlugin {
    fn default() -> Self {
        let budget_bytes = StreamingSettings::default().budget_bytes;
        Self { budget_bytes, cache: "streaming_cache".into() }
    }
}

impl GltfStreamingPlugin {
    /// The plugin with this budget for meshes and textures, in place of 256 MB.
    #[must_use]
    pub fn with_budget(self, budget_bytes: u64) -> Self {
        Self { budget_bytes, ..self }
    }

    /// The plugin with this folder for what it bakes, in place of `streaming_cache`. A relative
    /// path starts where that of Bevy's asset folder does.
    #[must_use]
    pub fn with_cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache: folder.into(), ..self }
    }

    fn cache(&self) -> Cache {
        Cache(base_path().join(&self.cache))
    }
}

/// Where Bevy looks for its asset folder.
#[cfg(not(target_family = "wasm"))]
fn base_path() -> PathBuf {
    bevy::asset::io::file::FileAssetReader::get_base_path()
}

#[cfg(target_family = "wasm")]
fn base_path() -> PathBuf {
    panic!(
        "`GltfStreamingPlugin` bakes to a disk; in a browser, load scenes with Bevy's `GltfPlugin`"
    )
}

fn added<P: Plugin>(app: &App) -> &P {
    let plugin = app.get_added_plugins().first().copied();
    plugin.expect("add `GltfStreamingPlugin` after `DefaultPlugins`")
}

impl Plugin for GltfStreamingPlugin {
    fn build(&self, app: &mut App) {
        let attributes = added::<GltfPlugin>(app).custom_vertex_attributes.values().copied();
        let source = GltfSource::new(self.cache(), attributes.collect());
        let receive = (
            refresh_materials.run_if(resource_exists::<Assets<StandardMaterial>>),
            forget_pieces,
            receive_pieces,
            load_meshes,
            open_files,
            show_scenes,
        );
        app.add_plugins(StreamingPlugin::new(source).with_budget(self.budget_bytes))
            .add_plugins(register_scene_components)
            .register_type::<StreamedScene>()
            .register_type::<StreamedSceneState>()
            .register_type::<SceneDetail>()
            .init_resource::<SceneDetail>()
            .init_resource::<Pieces>()
            .add_observer(remove_scene)
            // After `PreUpdate`, where loads land, and before scenes are spawned.
            .init_resource::<OccludedMeshes>()
            .add_systems(Update, receive.chain())
            .add_systems(Last, request_pieces);
        let mut streamer = app.world_mut().resource_mut::<Streamer<GltfSource>>();
        let settings = streamer.settings_mut();
        settings.fetch_queue = FETCH_QUEUE;
        settings.upload_bytes_per_frame = UPLOAD_BYTES_PER_FRAME;
        settings.dying_frames += REFRESH_FRAMES;
    }

    /// Only now is it known which formats the GPU has.
    fn finish(&self, app: &mut App) {
        let (assets, loader) = (added::<AssetPlugin>(app), added::<GltfPlugin>(app));
        let folder = AssetFolder {
            server: app.world().resource::<AssetServer>().clone(),
            root: base_path().join(&assets.file_path),
            allows_outside: matches!(assets.unapproved_path_mode, UnapprovedPathMode::Allow),
        };
        let mut attributes: Vec<_> = loader.custom_vertex_attributes.iter().collect();
        attributes.sort_by_key(|(name, _)| *name);
        let loader_settings = format!(
            "{attributes:?} {} {}",
            loader.convert_coordinates.rotate_meshes, loader.skinned_mesh_bounds_policy as u8
        );
        let support = app.world().get_resource::<CompressedImageFormatSupport>();
        let formats = support.map_or(CompressedImageFormats::NONE, |support| support.0);
        let (mesh_requests, requests) = mpsc::channel();
        let baker = Baker { cache: self.cache(), folder, formats, loader_settings, mesh_requests };
        app.insert_resource(SceneFiles::new(Arc::new(baker)))
            .insert_resource(MeshLoads::new(requests));
    }
}
