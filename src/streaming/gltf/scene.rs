//! The component that a game spawns.

use bevy::asset::AssetPath;
use bevy::prelude::*;

use super::bake::Recipe;
use super::files::Files;
use crate::lighting::{AddShLighting, LuminanceTextures};

/// A glTF scene, streamed by [`GltfStreamingPlugin`](super::GltfStreamingPlugin). It stands in for
/// `WorldAssetRoot`, which is added once the file is open, so `WorldInstanceReady` fires as usual.
#[derive(Component, Clone, Debug)]
#[require(Transform, Visibility, StreamedSceneState)]
pub struct StreamedScene {
    path: AssetPath<'static>,
    label: Option<String>,
    compress: bool,
}

impl StreamedScene {
    /// The default scene of the `.gltf` or `.glb` file at this asset path. End the path with
    /// `#Scene1`, or with `#` and a scene's name, for another.
    pub fn new(path: impl Into<AssetPath<'static>>) -> Self {
        let mut path = path.into();
        let label = path.take_label().map(|label| label.to_string());
        Self { path, label, compress: false }
    }

    /// Keeps opaque base colour textures as [`LuminanceMips`](super::LuminanceMips), in five bits a
    /// texel. Only our materials decode them, so this adds [`AddShLighting`], and needs
    /// [`ShLightingPlugin`](crate::lighting::ShLightingPlugin).
    #[must_use]
    pub fn compressed(self) -> Self {
        Self { compress: true, ..self }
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
#[derive(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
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

pub fn show_scenes(
    mut commands: Commands,
    mut files: ResMut<Files>,
    gltfs: Res<Assets<Gltf>>,
    decoder: Option<Res<LuminanceTextures>>,
    mut scenes: Query<(Entity, Ref<StreamedScene>, &mut StreamedSceneState)>,
) {
    for (entity, scene, mut state) in &mut scenes {
        let compress = scene.compress && decoder.is_some();
        if scene.compress && !compress {
            warn_once!("{} is not compressed: add `ShLightingPlugin` to decode it", scene.path);
        }
        let (wanted, root) = match files.request(Recipe { path: scene.path.clone(), compress }) {
            None => (StreamedSceneState::Opening, None),
            Some(file) => match file.and_then(|handle| {
                let gltf = gltfs.get(&handle).ok_or("its `Gltf` asset has been removed")?;
                Ok((scene.pick(gltf)?, handle))
            }) {
                Ok((root, file)) => (StreamedSceneState::Ready(file), Some(root)),
                Err(cause) => {
                    (StreamedSceneState::Failed(format!("{}: {cause}", scene.path)), None)
                }
            },
        };
        if !state.set_if_neq(wanted) && !scene.is_changed() {
            continue;
        }
        if let StreamedSceneState::Failed(cause) = &*state {
            error!("{cause}");
        }
        if let Some(root) = root {
            let mut entity = commands.entity(entity);
            entity.try_insert(WorldAssetRoot(root)).try_insert_if(AddShLighting, || compress);
        }
    }
}
