//! A baked texture: how it is stored in the cache, and reading one level of it back as a Bevy
//! `Image`.

use bevy::asset::RenderAssetUsages;
use bevy::image::{CompressedImageFormats, ImageSampler, ImageType};
use bevy::prelude::*;
use bevy::render::render_resource::TextureDimension;
use ktx2::Format;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::luminance::LuminanceMips;
use crate::streaming::gltf::bake::cache::{Cache, Digest, FileKind};
use crate::streaming::ktx::{KtxFile, Mips};
use crate::streaming::source::LoadError;

const MAGENTA: [u8; 4] = [255, 0, 255, 255];

/// Which files a texture has in the cache.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Storage {
    /// One KTX2 file.
    Mips,
    /// The two KTX2 files of [`LuminanceMips`].
    Luminance { scale: f32, bias: f32 },
    /// The artist's own file. No mips can be made of it, so it is loaded whole or not at all.
    Original { extension: String },
    /// It could not be read, and only its placeholder is shown.
    Nothing,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BakedTexture {
    pub digest: Digest,
    /// The size of each level on the GPU, coarsest first.
    pub level_bytes: Vec<u64>,
    /// Its long side over its short one.
    pub aspect: f32,
    /// The colour of its placeholder.
    pub(super) mean: [u8; 4],
    /// One for each level, as it is read.
    pub(super) checksums: Vec<u64>,
    pub(super) storage: Storage,
}

/// One level, ready for the GPU.
#[derive(Debug)]
pub struct TextureLevel {
    pub image: Image,
    /// If `image` is a ratio of luminance: the colour that it corrects.
    pub color: Option<Image>,
}

/// A KTX2 file of one colour. It has a mip, as what replaces it will, or a software GPU would
/// compile its shaders again for each texture that arrives.
pub fn placeholder_file(color: [u8; 4]) -> Vec<u8> {
    Mips::new_2d(Format::R8G8B8A8_UNORM, UVec2::splat(2), 2, color.repeat(4 + 1)).to_ktx2()
}

/// Refuses a picture that claims more pixels than its file could hold, since Bevy would allocate
/// them all.
fn check_size(file: &[u8]) -> Result<(), LoadError> {
    /// Deflate packs 1,032 to one, and a PNG may have eight pixels to the byte. JPEG does less
    /// well.
    const MAX_PIXELS_PER_BYTE: u64 = 8 * 1032;
    let reader = image::ImageReader::new(std::io::Cursor::new(file)).with_guessed_format()?;
    let is_known =
        matches!(reader.format(), Some(image::ImageFormat::Png | image::ImageFormat::Jpeg));
    match is_known.then(|| reader.into_dimensions().ok()).flatten() {
        Some((x, y)) if u64::from(x) * u64::from(y) > MAX_PIXELS_PER_BYTE * file.len() as u64 => {
            Err(format!("it is far too short for the {x} by {y} pixels that it claims").into())
        }
        _ => Ok(()),
    }
}

pub fn decode(
    file: &[u8],
    extension: &str,
    formats: CompressedImageFormats,
    is_srgb: bool,
) -> Result<Image, LoadError> {
    check_size(file)?;
    let (kind, usage) = (ImageType::Extension(extension), RenderAssetUsages::RENDER_WORLD);
    let mut image = Image::from_buffer(file, kind, formats, is_srgb, ImageSampler::Default, usage)?;
    if image.texture_descriptor.size.depth_or_array_layers > 1 {
        return Err("it is a cube map, an array or 3D, and a material needs a flat texture".into());
    }
    image.texture_descriptor.dimension = TextureDimension::D2;
    Ok(image)
}

/// wgpu has no 565 format, so the shader unpacks each texel from its two bytes.
fn as_two_bytes(Mips { size, count, bytes, .. }: Mips) -> Vec<u8> {
    Mips::new_2d(Format::R8G8_UNORM, size, count, bytes).to_ktx2()
}

impl TextureLevel {
    fn of_luminance(ratio: &[u8], color: &[u8]) -> Result<Self, LoadError> {
        let image = |file| decode(file, "ktx2", CompressedImageFormats::BC, false);
        Ok(Self { image: image(ratio)?, color: Some(image(color)?) })
    }

    pub fn bytes(&self) -> u64 {
        let images = [&self.image].into_iter().chain(&self.color);
        images.flat_map(|image| &image.data).map(|data| data.len() as u64).sum()
    }
}

impl BakedTexture {
    /// For a picture that cannot be read.
    pub fn magenta() -> Self {
        let (level_bytes, storage) = (Vec::new(), Storage::Nothing);
        Self { digest: 0, level_bytes, aspect: 1.0, mean: MAGENTA, checksums: Vec::new(), storage }
    }

    pub fn is_cached(&self, cache: &Cache) -> bool {
        let kinds: &[FileKind] = match self.storage {
            Storage::Mips => &[FileKind::Mips],
            Storage::Luminance { .. } => &[FileKind::Mips, FileKind::Color],
            Storage::Original { .. } => &[FileKind::Original],
            Storage::Nothing => &[],
        };
        kinds.iter().all(|kind| cache.has(self.digest, *kind))
    }

    /// The scale and bias, if it is compressed by luminance correction.
    pub fn ratio_range(&self) -> Option<Vec2> {
        match self.storage {
            Storage::Luminance { scale, bias } => Some(vec2(scale, bias)),
            _ => None,
        }
    }

    pub fn placeholder_file(&self) -> Vec<u8> {
        placeholder_file(self.mean)
    }

    /// Its mean colour, for while no level is resident.
    pub fn placeholder(&self, is_srgb: bool) -> Result<TextureLevel, LoadError> {
        if let Storage::Luminance { scale, bias } = self.storage {
            let flat = LuminanceMips::flat(self.mean, scale, bias);
            return TextureLevel::of_luminance(&flat.ratio.to_ktx2(), &as_two_bytes(flat.color));
        }
        let image =
            decode(&self.placeholder_file(), "ktx2", CompressedImageFormats::NONE, is_srgb)?;
        Ok(TextureLevel { image, color: None })
    }

    /// The files of one level, as Bevy reads them: the picture, and the colour if that is a ratio.
    fn read(&self, cache: &Cache, level: u8) -> Result<(Vec<u8>, Option<Vec<u8>>), LoadError> {
        let open = |kind| KtxFile::open(&cache.path(self.digest, kind));
        Ok(match self.storage {
            Storage::Mips => (open(FileKind::Mips)?.read(level)?.to_ktx2(), None),
            Storage::Original { .. } => {
                (std::fs::read(cache.path(self.digest, FileKind::Original))?, None)
            }
            Storage::Luminance { .. } => {
                let ratio = open(FileKind::Mips)?;
                let color = open(FileKind::Color)?.read_from(ratio.first_mip(level))?;
                (ratio.read(level)?.to_ktx2(), Some(as_two_bytes(color)))
            }
            Storage::Nothing => (self.placeholder_file(), None),
        })
    }

    /// Reading every level also finds any damage in a KTX2 file that was copied.
    pub fn with_checksums(self, cache: &Cache) -> Result<Self, LoadError> {
        let levels = (0..self.level_bytes.len() as u8).map(|level| self.read(cache, level));
        let checksums =
            levels.map(|files| files.map(|files| checksum(&files))).collect::<Result<_, _>>()?;
        Ok(Self { checksums, ..self })
    }

    pub fn load(
        &self,
        cache: &Cache,
        level: u8,
        formats: CompressedImageFormats,
        is_srgb: bool,
    ) -> Result<TextureLevel, LoadError> {
        let files = self.read(cache, level)?;
        if self.checksums.get(usize::from(level)) != Some(&checksum(&files)) {
            return Err("the file is damaged".into());
        }
        let extension = match &self.storage {
            Storage::Original { extension } => extension,
            _ => "ktx2",
        };
        match files {
            (ratio, Some(color)) => TextureLevel::of_luminance(&ratio, &color),
            (file, None) => {
                Ok(TextureLevel { image: decode(&file, extension, formats, is_srgb)?, color: None })
            }
        }
    }
}

fn checksum((picture, color): &(Vec<u8>, Option<Vec<u8>>)) -> u64 {
    color.iter().chain([picture]).fold(0, |seed, file| xxh3_64_with_seed(file, seed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_that_claims_more_than_it_can_hold_is_refused() {
        let file = include_bytes!("../../../../../tests/fixtures/hollow.png");
        let error = decode(file, "png", CompressedImageFormats::NONE, true).unwrap_err();
        assert!(error.to_string().contains("too short for the 11000 by 11000 pixels"), "{error}");
    }
}
