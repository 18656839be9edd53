//! A folder of models as a streaming source.

use std::ops::Range;
use std::path::{Path, PathBuf};

use backburn::streaming::{
    LoadError, MipView, Source, TexelDensity, TextureId, TextureLibrary, Want,
};
use bevy::prelude::*;
use tempfile::TempDir;

use crate::{convert, model};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Part(usize),
    Texture(TextureId),
}

pub enum Data {
    Mesh(Mesh),
    Image(Image),
}

/// What a game would work out when it builds its assets, and keep in an index.
pub struct Part {
    file: PathBuf,
    index: usize,
    bytes: u64,
    density: TexelDensity,
    pub texture: Option<TextureId>,
}

pub struct Catalogue {
    pub parts: Vec<Part>,
    /// The parts of each model.
    pub models: Vec<Range<usize>>,
    textures: TextureLibrary,
    /// Holds the textures as KTX2.
    converted: TempDir,
}

impl Catalogue {
    pub fn open(folder: &Path) -> Result<Self, LoadError> {
        let is_model = |path: &PathBuf| {
            path.extension().is_some_and(|kind| {
                kind.eq_ignore_ascii_case("gltf") || kind.eq_ignore_ascii_case("glb")
            })
        };
        let mut files: Vec<PathBuf> = std::fs::read_dir(folder)?
            .flatten()
            .map(|entry| entry.path())
            .filter(is_model)
            .collect();
        files.sort();
        let mut catalogue = Self {
            parts: Vec::new(),
            models: Vec::new(),
            textures: default(),
            converted: tempfile::tempdir()?,
        };
        for file in files {
            if let Err(error) = catalogue.add(&file) {
                eprintln!("warning: {} is left out: {error}", file.display());
            }
        }
        if catalogue.models.is_empty() {
            Err("there is no readable .gltf or .glb model here".into())
        } else {
            Ok(catalogue)
        }
    }

    fn add(&mut self, file: &Path) -> Result<(), LoadError> {
        let first = self.parts.len();
        for (index, piece) in model::read(file)?.into_iter().enumerate() {
            // Each part's copy is converted, and the library then holds identical ones once.
            let path = self.converted.path().join(format!("{}.ktx2", self.parts.len()));
            let texture = match &piece.picture {
                Some(picture) => Some(self.textures.add(convert::to_ktx2(picture, path)?)?),
                None => None,
            };
            self.parts.push(Part {
                file: file.to_owned(),
                index,
                bytes: piece.bytes(),
                density: piece.density(),
                texture,
            });
        }
        self.models.push(first..self.parts.len());
        Ok(())
    }
}

impl Source for Catalogue {
    type Key = Key;
    type Data = Data;

    fn level_bytes(&self, key: &Key) -> Vec<u64> {
        match key {
            Key::Part(part) => vec![self.parts[*part].bytes],
            Key::Texture(id) => self.textures.level_bytes(id),
        }
    }

    fn load(&self, key: &Key, level: u8) -> Result<Data, LoadError> {
        Ok(match key {
            Key::Part(part) => {
                let Part { file, index, .. } = &self.parts[*part];
                Data::Mesh(
                    model::read(file)?
                        .into_iter()
                        .nth(*index)
                        .ok_or("the model has changed")?
                        .into_mesh(),
                )
            }
            Key::Texture(id) => Data::Image(convert::to_image(self.textures.load(id, level)?)),
        })
    }

    fn is_pinned(&self, key: &Key) -> bool {
        matches!(key, Key::Texture(_))
    }

    fn dependencies(&self, key: &Key, want: Want) -> impl Iterator<Item = (Key, u8)> {
        let view = MipView::new(Window::default().height(), PerspectiveProjection::default().fov);
        let part = if let Key::Part(part) = key { self.parts.get(*part) } else { None };
        part.and_then(|part| {
            Some((Key::Texture(part.texture?), view.level(part.density, want.distance_metres)))
        })
        .into_iter()
    }
}
