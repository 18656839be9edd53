//! Opens a `.gltf` or `.glb` file, and fetches the buffers and images that it refers to.

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use gltf::json::{Accessor, Index, Root};
use serde::Deserialize;

use super::json::{invalid, unread_extension};
use super::material::BaseColor;
use crate::files::{LevelFolder, text};

const MAX_BUFFER_BYTES: usize = 512 << 20;
/// The files of a model beyond this many are neither watched for changes nor reported as missing.
const MAX_LISTED_FILES: usize = 512;
/// The prefixes of the extensions that a file may require: those that are read, and those that
/// affect nothing in a baked model. An image's format is checked only when the image is needed.
const KNOWN_EXTENSIONS: [&str; 11] = [
    "EXT_mesh_gpu_instancing",
    "KHR_mesh_quantization",
    "KHR_node_",
    "KHR_materials_",
    "KHR_texture_",
    "EXT_texture_",
    "MSFT_texture_",
    "KHR_lights_",
    "EXT_lights_",
    "KHR_animation_",
    "KHR_xmp",
];

/// Accessors by the names of their attributes.
pub(super) type Attributes = BTreeMap<String, Index<Accessor>>;

/// A second parse of the meshes, since the `gltf` crate drops the colours and UVs of morph targets.
#[derive(Deserialize)]
struct Meshes {
    #[serde(default)]
    meshes: Vec<Mesh>,
}

#[derive(Deserialize)]
pub(super) struct Mesh {
    pub primitives: Vec<Primitive>,
}

#[derive(Deserialize)]
pub(super) struct Primitive {
    pub attributes: Attributes,
    #[serde(default)]
    pub targets: Vec<Attributes>,
}

pub(super) struct GltfFile<'a> {
    folder: &'a LevelFolder,
    name: &'a str,
    pub root: Root,
    /// In the same order as `root.meshes`.
    pub meshes: Vec<Mesh>,
    /// The binary chunk of a .glb, until it is taken as a buffer.
    chunk: Option<Vec<u8>>,
}

impl<'a> GltfFile<'a> {
    pub fn open(folder: &'a LevelFolder, name: &'a str) -> Result<Self, String> {
        let file = folder.read(name)?;
        let (json, chunk) = if file.starts_with(b"glTF") {
            // The crate takes the header's own length from this without a check.
            if file.get(8..12).is_some_and(|length| length[0] < 12 && length[1..] == [0; 3]) {
                return Err(invalid("its header is damaged"));
            }
            let glb = gltf::Glb::from_slice(&file).map_err(invalid)?;
            (glb.json.into_owned(), glb.bin.map(Into::into))
        } else {
            (text::decode(&file).map_or(file, String::into_bytes), None)
        };
        let root = Root::from_slice(&json).map_err(invalid)?;
        let Meshes { meshes } = serde_json::from_slice(&json).map_err(invalid)?;
        let is_known = |name: &str| KNOWN_EXTENSIONS.iter().any(|known| name.starts_with(known));
        match root.extensions_required.iter().find(|name| !is_known(name)) {
            Some(name) => Err(unread_extension(name)),
            None => Ok(Self { folder, name, root, meshes, chunk }),
        }
    }

    /// Resolves a URI in the model to a name within the level's folder.
    fn file_at(&self, uri: &str) -> String {
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        let slash = self.name.rfind(['/', '\\']).filter(|_| !name.starts_with(['/', '\\']));
        format!("{}{name}", &self.name[..slash.map_or(0, |slash| slash + 1)])
    }

    /// The other files that baking needs: the buffers, and the images of the base colours.
    fn named_files(&self) -> BTreeSet<String> {
        let root = &self.root;
        let images = root.materials.iter().filter_map(|material| {
            let texture = root.get(BaseColor::of(material).ok()?.texture?.index)?;
            root.get(texture.source)?.uri.as_ref()
        });
        let uris = root.buffers.iter().filter_map(|buffer| buffer.uri.as_ref()).chain(images);
        let files = uris.filter(|uri| !uri.starts_with("data:")).map(|uri| self.file_at(uri));
        files.take(MAX_LISTED_FILES).collect()
    }

    /// A message that lists the needed files that cannot be found, if there are any.
    pub fn missing_files(&self) -> Option<String> {
        let named = self.named_files();
        let causes: Vec<_> = named.iter().filter_map(|name| self.folder.find(name).err()).collect();
        (!causes.is_empty()).then(|| causes.join(", and "))
    }

    /// Reads the bytes at a URI, which is either a file's name or base64 data.
    pub fn fetch(&self, uri: &str) -> Result<Vec<u8>, String> {
        match uri.strip_prefix("data:").and_then(|data| data.split_once(";base64,")) {
            Some((_, data)) => (base64::prelude::BASE64_STANDARD.decode(data))
                .map_err(|cause| format!("a data URI is damaged: {cause}")),
            None => self.folder.read(&self.file_at(uri)),
        }
    }

    pub fn take_buffers(&mut self) -> Result<Vec<Vec<u8>>, String> {
        let (mut buffers, mut total_bytes, mut chunk) = (Vec::new(), 0, self.chunk.take());
        for buffer in &self.root.buffers {
            let bytes = match &buffer.uri {
                Some(uri) => self.fetch(uri)?,
                None => chunk.take().ok_or("a buffer has neither a URI nor a chunk")?,
            };
            total_bytes += bytes.len();
            buffers.push(bytes);
            if total_bytes > MAX_BUFFER_BYTES {
                let limit = MAX_BUFFER_BYTES >> 20;
                return Err(format!("its buffers are over the limit of {limit} MB"));
            }
        }
        Ok(buffers)
    }
}

/// The names of a model's own file and of those that it needs, whether or not they exist.
pub fn files_of(folder: &LevelFolder, name: &str) -> Vec<String> {
    let named = GltfFile::open(folder, name).map(|file| file.named_files()).unwrap_or_default();
    [name.to_owned()].into_iter().chain(named).collect()
}
