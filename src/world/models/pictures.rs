//! The pictures that colour a model, each decoded once.

use std::collections::BTreeMap;
use std::sync::Arc;

use gltf::json::Texture;
use image::RgbaImage;

use super::accessors::Accessors;
use super::file::GltfFile;
use super::json::{get, unread_extension};

const MAX_PICTURES: usize = 256;
/// Triangles take one colour each, so a picture is no use at a larger size.
const PICTURE_PIXELS: u32 = 512;

#[derive(Default)]
pub(super) struct Pictures(BTreeMap<usize, Arc<RgbaImage>>);

/// It makes no more room than a file of this length could fill.
fn decode(file: &[u8]) -> image::ImageResult<image::DynamicImage> {
    /// Deflate packs 1,032 to one, and a bit of a PNG may become four bytes.
    const MAX_EXPANSION: u64 = 1032 * 32;
    let mut reader = image::ImageReader::new(std::io::Cursor::new(file)).with_guessed_format()?;
    let mut limits = image::Limits::default();
    limits.max_alloc = limits.max_alloc.min(Some(MAX_EXPANSION * file.len() as u64));
    reader.limits(limits);
    reader.decode()
}

impl Pictures {
    pub fn of(
        &mut self,
        file: &GltfFile,
        accessors: &Accessors,
        texture: &Texture,
    ) -> Result<Arc<RgbaImage>, String> {
        let number = texture.source.value();
        if let Some(known) = self.0.get(&number) {
            return Ok(Arc::clone(known));
        } else if self.0.len() == MAX_PICTURES {
            return Err(format!("it is over the limit of {MAX_PICTURES} pictures"));
        }
        // A picture in another format is named by an extension, with or without a plain one beside it.
        let other_format = texture.extensions.as_ref().and_then(|all| all.others.keys().next());
        let image = get(&file.root, texture.source)
            .map_err(|cause| other_format.map_or(cause, |name| unread_extension(name)))?;
        let bytes = match (image.buffer_view, &image.uri) {
            (Some(view), _) => accessors.view(view)?.to_vec(),
            (None, Some(uri)) => file.fetch(uri)?,
            (None, None) => return Err("a picture has neither a URI nor a buffer view".into()),
        };
        let whole = decode(&bytes).map_err(|cause| {
            format!("picture {number} is not a PNG or JPEG that can be read: {cause}")
        })?;
        let [width, height] =
            [whole.width(), whole.height()].map(|side| side.clamp(1, PICTURE_PIXELS));
        let picture = Arc::new(whole.thumbnail_exact(width, height).into_rgba8());
        self.0.insert(number, Arc::clone(&picture));
        Ok(picture)
    }
}
