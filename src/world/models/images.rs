//! Decodes the images of a model's textures, once each and at a reduced size.

use std::collections::BTreeMap;
use std::sync::Arc;

use gltf::json::Texture;
use image::RgbaImage;

use super::accessors::Accessors;
use super::file::GltfFile;
use super::json::{get, unread_extension};

const MAX_IMAGES: usize = 256;
/// Each triangle takes one colour, so a larger image would add nothing.
const MAX_SIDE_PIXELS: u32 = 512;

/// The images that have been decoded, by their index in the file.
#[derive(Default)]
pub(super) struct ImageCache(BTreeMap<usize, Arc<RgbaImage>>);

/// Decodes a PNG or JPEG, without allocating more than a file of its length could fill.
fn decode(file: &[u8]) -> image::ImageResult<image::DynamicImage> {
    /// Deflate compresses by at most 1,032 to one, and one bit of a PNG may become four bytes.
    const MAX_EXPANSION: u64 = 1032 * 32;
    let mut reader = image::ImageReader::new(std::io::Cursor::new(file)).with_guessed_format()?;
    let mut limits = image::Limits::default();
    limits.max_alloc = limits.max_alloc.min(Some(MAX_EXPANSION * file.len() as u64));
    reader.limits(limits);
    reader.decode()
}

impl ImageCache {
    pub fn load(
        &mut self,
        file: &GltfFile,
        accessors: &Accessors,
        texture: &Texture,
    ) -> Result<Arc<RgbaImage>, String> {
        let index = texture.source.value();
        if let Some(known) = self.0.get(&index) {
            return Ok(Arc::clone(known));
        } else if self.0.len() == MAX_IMAGES {
            return Err(format!("it is over the limit of {MAX_IMAGES} pictures"));
        }
        // An image in another format is named by an extension, with or without a PNG or JPEG to
        // fall back on.
        let other_format = texture.extensions.as_ref().and_then(|all| all.others.keys().next());
        let image = get(&file.root, texture.source)
            .map_err(|cause| other_format.map_or(cause, |name| unread_extension(name)))?;
        let bytes = match (image.buffer_view, &image.uri) {
            (Some(view), _) => accessors.view(view)?.to_vec(),
            (None, Some(uri)) => file.fetch(uri)?,
            (None, None) => return Err("a picture has neither a URI nor a buffer view".into()),
        };
        let whole = decode(&bytes).map_err(|cause| {
            format!("picture {index} is not a PNG or JPEG that can be read: {cause}")
        })?;
        let [width, height] =
            [whole.width(), whole.height()].map(|side| side.clamp(1, MAX_SIDE_PIXELS));
        let small = Arc::new(whole.thumbnail_exact(width, height).into_rgba8());
        self.0.insert(index, Arc::clone(&small));
        Ok(small)
    }
}
