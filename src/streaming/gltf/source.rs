//! The streaming source for glTF scenes, which reads each level of a mesh or texture from the cache
//! of baked files.

use std::fmt::{self, Debug, Formatter};
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::image::{CompressedImageFormats, ImageSampler};
use bevy::mesh::MeshVertexAttribute;
use bevy::prelude::*;

use super::bake::{BakedMesh, BakedTexture, Cache, TextureLevel};
use crate::streaming::source::{LoadError, Source};

/// What Bevy's loader decided of a texture, and what the GPU can take.
pub struct TextureSettings {
    pub is_srgb: bool,
    pub sampler: ImageSampler,
    pub formats: CompressedImageFormats,
}

pub enum Content {
    Mesh(AssetId<Mesh>, BakedMesh),
    Texture(AssetId<Image>, BakedTexture, TextureSettings),
}

/// One mesh or texture of a streamed scene.
#[derive(Clone)]
pub struct GltfPiece(Arc<(String, Content)>);

impl GltfPiece {
    pub(super) fn new(name: String, content: Content) -> Self {
        Self(Arc::new((name, content)))
    }

    fn content(&self) -> &Content {
        &self.0.1
    }

    pub(super) fn mesh(&self) -> Option<&BakedMesh> {
        if let Content::Mesh(_, mesh) = self.content() { Some(mesh) } else { None }
    }

    pub(super) fn texture(&self) -> Option<&BakedTexture> {
        if let Content::Texture(_, texture, _) = self.content() { Some(texture) } else { None }
    }
}

impl Debug for GltfPiece {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str(&self.0.0)
    }
}

impl PartialEq for GltfPiece {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for GltfPiece {}

impl Hash for GltfPiece {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

#[derive(Debug)]
pub(super) enum Level {
    Mesh(AssetId<Mesh>, Box<Mesh>),
    Texture(AssetId<Image>, Box<TextureLevel>),
}

/// One level of a [`GltfPiece`]. The plugin takes these, and puts them in Bevy's assets.
#[derive(Debug)]
pub struct GltfLevel(pub(super) Level);

/// The [`Source`] of every [`StreamedScene`](super::StreamedScene). `Streamer<GltfSource>` is the
/// resource with their budget and figures.
#[derive(Debug)]
pub struct GltfSource {
    cache: Cache,
    custom_attributes: Vec<MeshVertexAttribute>,
    is_damaged: AtomicBool,
}

impl GltfSource {
    pub(super) fn new(cache: Cache, custom_attributes: Vec<MeshVertexAttribute>) -> Self {
        Self { cache, custom_attributes, is_damaged: AtomicBool::new(false) }
    }

    /// Whether a load has failed since the last call, so that something must be baked again.
    pub(super) fn take_damage(&self) -> bool {
        self.is_damaged.swap(false, Ordering::Relaxed)
    }

    /// Reads a level from the cache, or makes the placeholder if `level` is `None`.
    pub(super) fn read(&self, piece: &GltfPiece, level: Option<u8>) -> Result<Level, LoadError> {
        Ok(match piece.content() {
            Content::Mesh(id, baked) => {
                let mesh = match level {
                    Some(level) => baked.load(&self.cache, level, &self.custom_attributes)?,
                    None => baked.placeholder(&self.custom_attributes)?,
                };
                Level::Mesh(*id, Box::new(mesh))
            }
            Content::Texture(id, baked, TextureSettings { is_srgb, sampler, formats }) => {
                let mut picture = match level {
                    Some(level) => baked.load(&self.cache, level, *formats, *is_srgb)?,
                    None => baked.placeholder(*is_srgb)?,
                };
                picture.image.sampler = sampler.clone();
                Level::Texture(*id, Box::new(picture))
            }
        })
    }
}

impl Source for GltfSource {
    type Key = GltfPiece;
    type Data = GltfLevel;

    fn level_bytes(&self, piece: &GltfPiece) -> Vec<u64> {
        match piece.content() {
            Content::Mesh(_, mesh) => mesh.levels.iter().map(|level| level.bytes).collect(),
            Content::Texture(_, texture, _) => texture.level_bytes.clone(),
        }
    }

    fn load(&self, piece: &GltfPiece, level: u8) -> Result<GltfLevel, LoadError> {
        self.read(piece, Some(level)).map(GltfLevel).map_err(|cause| {
            self.cache.remove(match piece.content() {
                Content::Mesh(_, mesh) => mesh.digest,
                Content::Texture(_, texture, _) => texture.digest,
            });
            self.is_damaged.store(true, Ordering::Relaxed);
            format!("{piece:?} cannot be read from the cache, and will be baked again: {cause}")
                .into()
        })
    }

    fn loaded_bytes(&self, level: &GltfLevel) -> Option<u64> {
        match &level.0 {
            Level::Mesh(..) => None,
            Level::Texture(_, picture) => Some(picture.bytes()),
        }
    }
}
