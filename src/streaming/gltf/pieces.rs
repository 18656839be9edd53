//! Which of Bevy's meshes and images are streamed, and swapping each level that arrives into its
//! asset. A *piece* is one mesh or texture of a scene.

use bevy::asset::{AssetPath, UntypedAssetId, VisitAssetDependencies};
use bevy::ecs::system::SystemParam;
use bevy::image::CompressedImageFormats;
use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;

use super::bake::{BakedScene, BakedTexture, Meshes};
use super::source::{Content, GltfPiece, GltfSource, Level, TextureSettings};
use crate::lighting::{LuminanceCorrection, LuminanceTextures};
use crate::streaming::source::LoadError;
use crate::streaming::streamer::{Change, Streamer};

pub struct StreamedMesh {
    pub piece: GltfPiece,
    /// Each texture of its material, and the length on the mesh over which that repeats.
    pub textures: Vec<(AssetId<Image>, f32)>,
}

/// The streamed assets. It holds no handles, so a piece lasts only while something else holds its
/// asset.
#[derive(Resource, Default)]
pub struct Pieces {
    pub meshes: HashMap<AssetId<Mesh>, StreamedMesh>,
    pub textures: HashMap<AssetId<Image>, GltfPiece>,
    /// Pieces whose assets are gone, but which the streamer cannot forget while they are loading.
    dropped: Vec<GltfPiece>,
    /// The images whose materials have yet to be refreshed.
    replaced_images: HashSet<UntypedAssetId>,
}

#[derive(SystemParam)]
pub struct PieceAssets<'w> {
    pieces: ResMut<'w, Pieces>,
    streamer: ResMut<'w, Streamer<GltfSource>>,
    meshes: ResMut<'w, Assets<Mesh>>,
    images: ResMut<'w, Assets<Image>>,
    corrections: Option<ResMut<'w, LuminanceTextures>>,
}

impl PieceAssets<'_> {
    pub fn source(&self) -> &GltfSource {
        self.streamer.source()
    }

    /// Takes over the assets that Bevy has loaded from the scene graph of `scene`.
    pub fn add(
        &mut self,
        path: &AssetPath,
        scene: &BakedScene,
        meshes: &Meshes<Handle<Mesh>>,
        images: &[Option<Handle<Image>>],
        formats: CompressedImageFormats,
    ) -> Result<(), LoadError> {
        for (index, (texture, image)) in scene.textures.iter().zip(images).enumerate() {
            if let Some(((_, baked), image)) = texture.as_ref().zip(image.as_ref()) {
                self.add_texture(format!("texture {index} of {path}"), image.id(), baked, formats)?;
            }
        }
        for (index, (primitives, handles)) in scene.meshes.iter().zip(meshes).enumerate() {
            for (primitive, id) in primitives.iter().zip(handles.iter().map(Handle::id)) {
                let content = Content::Mesh(id, primitive.mesh.clone());
                let piece = GltfPiece::new(format!("mesh {index} of {path}"), content);
                self.show_placeholder(&piece)?;
                let image = |&(texture, repeat): &(usize, f32)| {
                    Some((images.get(texture)?.as_ref()?.id(), repeat))
                };
                let textures = primitive.textures.iter().filter_map(image).collect();
                self.pieces.meshes.insert(id, StreamedMesh { piece, textures });
            }
        }
        Ok(())
    }

    fn add_texture(
        &mut self,
        name: String,
        id: AssetId<Image>,
        baked: &BakedTexture,
        formats: CompressedImageFormats,
    ) -> Result<(), LoadError> {
        // Another scene may have it already, and one that could not be read has no levels.
        let is_new = !self.pieces.textures.contains_key(&id) && !baked.level_bytes.is_empty();
        let Some(image) = self.images.get(id).filter(|_| is_new) else { return Ok(()) };
        let (is_srgb, sampler) = (image.texture_descriptor.format.is_srgb(), image.sampler.clone());
        if let Some((range, corrections)) = baked.ratio_range().zip(self.corrections.as_mut()) {
            let color = self.images.add(Image::default());
            corrections.0.insert(id, LuminanceCorrection::new(color, range, &sampler));
        }
        let settings = TextureSettings { is_srgb, sampler, formats };
        let piece = GltfPiece::new(name, Content::Texture(id, baked.clone(), settings));
        self.show_placeholder(&piece)?;
        self.pieces.textures.insert(id, piece);
        Ok(())
    }

    fn show_placeholder(&mut self, piece: &GltfPiece) -> Result<(), LoadError> {
        self.source().read(piece, None).map(|level| self.show(level))
    }

    fn show(&mut self, level: Level) {
        match level {
            Level::Mesh(id, mesh) => replace(&mut self.meshes, id, *mesh),
            Level::Texture(id, picture) => {
                let corrected =
                    self.corrections.as_ref().and_then(|all| all.0.get(&id)?.color.as_ref());
                if let Some((handle, color)) = corrected.zip(picture.color) {
                    replace(&mut self.images, handle.id(), color);
                }
                replace(&mut self.images, id, picture.image);
                self.pieces.replaced_images.insert(id.untyped());
            }
        }
    }
}

/// Unlike `Assets::insert`, it does not bring back an asset that has been dropped.
fn replace<A: Asset>(assets: &mut Assets<A>, id: AssetId<A>, asset: A) {
    if let Some(mut place) = assets.get_mut(id) {
        *place = asset;
    }
}

pub fn receive_pieces(mut assets: PieceAssets) {
    for change in assets.streamer.changes() {
        let shown = match change {
            Change::Loaded { data, .. } => {
                assets.show(data.0);
                Ok(())
            }
            Change::Evicted(piece) => assets.show_placeholder(&piece),
            Change::Failed(_, cause) => Err(cause),
        };
        shown.unwrap_or_else(|cause| warn!("{cause}"));
    }
}

/// A material keeps the texture that it was prepared with until it is changed itself. This is done
/// a frame after the image, since Bevy may prepare a frame's materials before its images.
pub fn refresh_materials(
    mut pieces: ResMut<Pieces>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    if pieces.replaced_images.is_empty() {
        return;
    }
    let mut stale = HashSet::new();
    for (id, material) in materials.iter() {
        material.visit_dependencies(&mut |image| {
            stale.extend(pieces.replaced_images.contains(&image).then_some(id))
        });
    }
    for id in stale {
        // Taking the mutable reference is what marks it as changed.
        materials.get_mut(id).map(|material| material.into_inner());
    }
    pieces.replaced_images.clear();
}

fn unused<'a, A: Asset>(
    events: &'a mut MessageReader<AssetEvent<A>>,
) -> impl Iterator<Item = AssetId<A>> + use<'a, A> {
    events.read().filter_map(|event| match event {
        AssetEvent::Unused { id } => Some(*id),
        _ => None,
    })
}

pub fn forget_pieces(
    mut mesh_events: MessageReader<AssetEvent<Mesh>>,
    mut image_events: MessageReader<AssetEvent<Image>>,
    PieceAssets { mut pieces, mut streamer, mut corrections, .. }: PieceAssets,
) {
    let Pieces { meshes, textures, dropped, .. } = &mut *pieces;
    dropped.extend(unused(&mut mesh_events).filter_map(|id| Some(meshes.remove(&id)?.piece)));
    for id in unused(&mut image_events) {
        dropped.extend(textures.remove(&id));
        corrections.as_mut().and_then(|corrections| corrections.0.remove(&id));
    }
    dropped.retain(|piece| !streamer.forget(piece));
}
