//! Decodes the images of a model's textures, once each and at a reduced size.

use std::collections::BTreeMap;
use std::sync::Arc;

use gltf::json::Texture;
use image::RgbaImage;

use super::accessors::Accessors;
use super::file::GltfFile;
use super::json::{get, unread_extension};
use super::surface::{Picture, decode};

/// So many images are kept at the largest size that a model may have. The rest are half as wide, which bounds
/// the memory that baking takes.
const FULL_SIZED_IMAGES: usize = 16;

/// The images that have been decoded, by their index in the file.
#[derive(Default)]
pub(super) struct ImageCache(BTreeMap<usize, Arc<RgbaImage>>);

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
        } else if self.0.len() == Picture::MAX_COUNT {
            return Err(format!("it is over the limit of {} pictures", Picture::MAX_COUNT));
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
        let whole = decode(&bytes, None).map_err(|cause| {
            format!("picture {index} is not a PNG or JPEG that can be read: {cause}")
        })?;
        let longest = Picture::MAX_SIDE >> u32::from(self.0.len() >= FULL_SIZED_IMAGES);
        let [width, height] = [whole.width(), whole.height()].map(|side| side.clamp(1, longest));
        let small = Arc::new(whole.thumbnail_exact(width, height).into_rgba8());
        self.0.insert(index, Arc::clone(&small));
        Ok(small)
    }
}
