//! `StreamedScene`, the component that a game spawns, and the systems that spawn and despawn the
//! scene's entities for it.

use bevy::asset::AssetPath;
use bevy::ecs::lifecycle::Remove;
use bevy::prelude::*;
use bevy::world_serialization::{WorldInstance, WorldInstanceSpawner};

use super::bake::SceneSpec;
use super::scene_files::{Lease, SceneFiles};
use crate::lighting::{AddShLighting, LuminanceTextures};

/// A glTF scene, streamed by [`GltfStreamingPlugin`](super::GltfStreamingPlugin). It stands in for
/// `WorldAssetRoot`, which is added once the file is open, so `WorldInstanceReady` fires as usual.
/// Removing or replacing it despawns the scene's entities, and frees what only they used.
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component)]
#[require(Transform, Visibility, StreamedSceneState)]
#[doc(alias("SceneRoot", "WorldAssetRoot", "model"))]
pub struct StreamedScene {
    spec: SceneSpec,
    label: Option<String>,
}

impl StreamedScene {
    /// The default scene of the `.gltf` or `.glb` file at this asset path. End the path with
    /// `#Scene1`, or with `#` and a scene's name, for another.
    pub fn new(path: impl Into<AssetPath<'static>>) -> Self {
        let mut path = path.into();
        let label = path.take_label().map(|label| label.to_string());
        Self {
            spec: SceneSpec { path, compress: false, has_cameras: true, has_lights: true },
            label,
        }
    }

    /// Keeps opaque base colour textures as [`LuminanceMips`](super::LuminanceMips), in five bits a
    /// texel. Only our materials decode them, so this adds [`AddShLighting`], and needs
    /// [`ShLightingPlugin`](crate::lighting::ShLightingPlugin).
    ///
    /// It stores base colour textures by luminance correction: a 565 picture a quarter as
    /// wide and high, and a full-size BC4 of the ratio of true luminance to that picture's, with one scale and bias. It needs no
    /// search, so it bakes quickly. It keeps detail in brightness. Hue is a quarter as sharp at every distance, so hard edges
    /// between hues smear. `LuminanceMips` is the coder alone.
    ///
    /// Only our materials decode it, so it adds `AddShLighting` for as long as the scene is there, and needs `ShLightingPlugin` and a GPU with BC formats. It is not
    /// filtered anisotropically. A texture is left as it is if it has another use, if its alpha counts, if it is drawn with hard
    /// texels, or if a side is not a multiple of four.
    #[must_use]
    pub fn compressed(mut self) -> Self {
        self.spec.compress = true;
        self
    }

    /// Leaves out the file's cameras. Bevy makes the first one active, beside the game's own.
    #[must_use]
    pub fn without_cameras(mut self) -> Self {
        self.spec.has_cameras = false;
        self
    }

    /// Leaves out the file's lights.
    #[must_use]
    pub fn without_lights(mut self) -> Self {
        self.spec.has_lights = false;
        self
    }

    fn pick(&self, gltf: &Gltf) -> Result<Handle<WorldAsset>, String> {
        let Some(label) = &self.label else {
            let scene = gltf.default_scene.as_ref().or(gltf.scenes.first());
            return scene.cloned().ok_or_else(|| "it has no scene".to_owned());
        };
        let by_number = || gltf.scenes.get(label.strip_prefix("Scene")?.parse::<usize>().ok()?);
        by_number().or_else(|| gltf.named_scenes.get(label.as_str())).cloned().ok_or_else(|| {
            format!("none of its {} scenes is {label}: the first is Scene0", gltf.scenes.len())
        })
    }
}

/// How far a [`StreamedScene`] has come.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component, Default)]
#[non_exhaustive]
#[doc(alias("LoadState"))]
pub enum StreamedSceneState {
    /// It is being read, or baked if it is new.
    #[default]
    Opening,
    /// Its entities are spawned, or will be in this frame. The file has its animations, and any of
    /// its meshes that you spawn yourself are streamed too.
    Ready(Handle<Gltf>),
    /// It cannot be shown, for this reason, which has been logged. It is tried again once saved.
    Failed(String),
}

/// The [`StreamedScene`] that was last set up on this entity, so that a replacement is noticed.
#[derive(Component)]
pub struct CurrentScene {
    scene: StreamedScene,
    _file: Lease,
}

/// Marks an [`AddShLighting`] that was added for a compressed scene, and not by the app, so that it
/// is removed with the scene.
#[derive(Component, Clone)]
struct OwnsShLighting;

/// Takes away the scene's entities, and all that was added for them.
fn despawn_scene(mut root: EntityWorldMut) {
    // Before `WorldAssetRoot` goes, since Bevy then forgets which entities it spawned.
    if let Some(instance) = root.take::<WorldInstance>() {
        root.world_scope(|world| {
            world.resource_scope(|world, mut spawner: Mut<WorldInstanceSpawner>| {
                spawner.despawn_instance_sync(world, &instance);
            });
        });
    }
    if root.take::<OwnsShLighting>().is_some() {
        root.remove::<AddShLighting>();
    }
    root.remove::<(WorldAssetRoot, CurrentScene)>();
}

pub fn remove_scene(removed: On<Remove, StreamedScene>, mut commands: Commands) {
    commands
        .entity(removed.entity)
        .queue_silenced(despawn_scene)
        .try_remove::<StreamedSceneState>();
}

pub fn show_scenes(
    mut commands: Commands,
    mut files: ResMut<SceneFiles>,
    gltfs: Res<Assets<Gltf>>,
    decoder: Option<Res<LuminanceTextures>>,
    mut scenes: Query<(
        Entity,
        Ref<StreamedScene>,
        &mut StreamedSceneState,
        Option<&CurrentScene>,
        Has<AddShLighting>,
    )>,
) {
    for (entity, scene, mut state, current, is_lit) in &mut scenes {
        let (path, compress) = (&scene.spec.path, scene.spec.compress && decoder.is_some());
        if scene.spec.compress && !compress {
            warn_once!("{path} is not compressed: add `ShLightingPlugin` to decode it");
        }
        let (lease, file) = files.request(SceneSpec { compress, ..scene.spec.clone() });
        let mut entity = commands.entity(entity);
        let is_new = current.is_none_or(|current| current.scene != *scene);
        if is_new {
            let current = CurrentScene { scene: (*scene).clone(), _file: lease };
            entity.queue_silenced(despawn_scene).try_insert(current);
        }
        // Without it the textures would be drawn as they are stored, so it is put back if it is
        // removed.
        if compress && (is_new || !is_lit) {
            entity.queue_silenced(|mut root: EntityWorldMut| {
                if !root.contains::<AddShLighting>() {
                    root.insert((AddShLighting, OwnsShLighting));
                }
            });
        }
        let (wanted, root) = match file {
            None => (StreamedSceneState::Opening, None),
            Some(file) => match file.and_then(|handle| {
                let gltf = gltfs.get(&handle).ok_or("its `Gltf` asset has been removed")?;
                Ok((scene.pick(gltf)?, handle))
            }) {
                Ok((root, file)) => (StreamedSceneState::Ready(file), Some(root)),
                Err(cause) => (StreamedSceneState::Failed(format!("{path}: {cause}")), None),
            },
        };
        if !state.set_if_neq(wanted) && !is_new && !scene.is_changed() {
            continue;
        }
        if let StreamedSceneState::Failed(cause) = &*state {
            error!("{cause}");
        }
        if let Some(root) = root {
            entity.try_insert(WorldAssetRoot(root));
        }
    }
}
