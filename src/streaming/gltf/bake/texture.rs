//! A texture in the cache.

use std::borrow::Cow;

use bevy::asset::RenderAssetUsages;
use bevy::image::{CompressedImageFormats, ImageSampler, ImageType};
use bevy::prelude::*;
use bevy::render::render_resource::{TextureDimension, TextureFormat};
use ktx2::Format;
use serde::{Deserialize, Serialize};

use super::cache::{Cache, Digest, Kind, digest};
use super::luminance::LuminanceMips;
use super::mip_chain::{from_rgba16, keep_coverage};
use super::slots::Usage;
use crate::streaming::ktx::Texture;
use crate::streaming::{LoadError, Mips};

const GREY: [u8; 4] = [128, 128, 128, 255];
const MAGENTA: [u8; 4] = [255, 0, 255, 255];
const SIGNATURES: [(&[u8], &str); 3] =
    [(b"\x89PNG", "png"), (b"\xff\xd8\xff", "jpg"), (b"\xabKTX 20", "ktx2")];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Storage {
    Mips,
    Luminance {
        scale: f32,
        bias: f32,
    },
    /// We can make no mips of it, so it is loaded whole or not at all.
    Original {
        extension: String,
    },
    /// It could not be read, and only its stand-in is shown.
    Nothing,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BakedTexture {
    pub digest: Digest,
    /// On the GPU, coarsest first.
    pub level_bytes: Vec<u64>,
    /// Its long side over its short one.
    pub aspect: f32,
    mean: [u8; 4],
    storage: Storage,
}

/// One level, ready for the GPU.
#[derive(Debug)]
pub struct Picture {
    pub image: Image,
    /// If `image` is a ratio of luminance: the colour that it corrects.
    pub color: Option<Image>,
}

/// A KTX2 file of one colour. Bevy would take a single texel as a 1D texture.
pub fn stand_in_file(color: [u8; 4]) -> Vec<u8> {
    Mips::new_2d(Format::R8G8B8A8_UNORM, UVec2::splat(2), 1, color.repeat(4)).to_ktx2()
}

fn decode(
    file: &[u8],
    extension: &str,
    formats: CompressedImageFormats,
    is_srgb: bool,
) -> Result<Image, LoadError> {
    let (kind, usage) = (ImageType::Extension(extension), RenderAssetUsages::RENDER_WORLD);
    let mut image = Image::from_buffer(file, kind, formats, is_srgb, ImageSampler::Default, usage)?;
    if image.texture_descriptor.size.depth_or_array_layers > 1 {
        return Err("it is a cube map, an array or 3D, and a material needs a flat texture".into());
    }
    image.texture_descriptor.dimension = TextureDimension::D2;
    Ok(image)
}

impl Picture {
    fn of_luminance(mut mips: LuminanceMips) -> Result<Self, LoadError> {
        // wgpu has no 565 format, so the shader unpacks each texel from its two bytes.
        let Mips { size, count, bytes, .. } = mips.color;
        mips.color = Mips::new_2d(Format::R8G8_UNORM, size, count, bytes);
        let image =
            |mips: &Mips| decode(&mips.to_ktx2(), "ktx2", CompressedImageFormats::BC, false);
        Ok(Self { image: image(&mips.ratio)?, color: Some(image(&mips.color)?) })
    }

    pub fn bytes(&self) -> u64 {
        let images = [&self.image].into_iter().chain(&self.color);
        images.flat_map(|image| &image.data).map(|data| data.len() as u64).sum()
    }
}

/// A picture's file, and what is asked of it.
pub struct Original<'a> {
    pub file: Cow<'a, [u8]>,
    /// The kind that the glTF says it is, which counts only if its first bytes do not tell.
    pub extension: &'a str,
    pub usage: &'a Usage,
    pub compress: bool,
    pub formats: CompressedImageFormats,
}

impl Original<'_> {
    pub fn bake(&self, cache: &Cache) -> Result<BakedTexture, LoadError> {
        let known = SIGNATURES.iter().find(|(start, _)| self.file.starts_with(start));
        let extension = known.map_or(self.extension, |(_, extension)| extension);
        let compress = self.compress && self.usage.can_be_compressed();
        // Only what Bevy transcodes differs from one GPU to another.
        let formats = (!["png", "jpg"].contains(&extension)).then_some(self.formats.bits());
        let method = (extension, self.usage.is_color(), self.usage.cutoff, compress, formats);
        let digest = digest(&self.file, &method);
        let bake = || match extension {
            "ktx2" => self.copy(cache, digest).inspect_err(|_| cache.remove(digest)),
            _ => self.convert(cache, digest, extension, compress),
        };
        cache.fetch_or_bake(digest, |texture: &BakedTexture| texture.is_whole(cache), bake)
    }

    /// KTX2 can be streamed as it is.
    fn copy(&self, cache: &Cache, digest: Digest) -> Result<BakedTexture, LoadError> {
        cache.write(digest, Kind::Mips, &self.file)?;
        let texture = Texture::open(&cache.path(digest, Kind::Mips))?;
        let coarsest = texture.read(0)?;
        let image = decode(&coarsest.to_ktx2(), "ktx2", self.formats, self.usage.is_color())?;
        let (stored, transcoded) =
            (coarsest.bytes.len() as u128, image.data.map_or(0, |data| data.len()));
        let on_gpu = |bytes: u64| (u128::from(bytes) * transcoded as u128).div_ceil(stored) as u64;
        Ok(BakedTexture {
            digest,
            level_bytes: texture.level_bytes().into_iter().map(on_gpu).collect(),
            aspect: aspect(coarsest.size),
            mean: GREY,
            storage: Storage::Mips,
        })
    }

    fn convert(
        &self,
        cache: &Cache,
        digest: Digest,
        extension: &str,
        compress: bool,
    ) -> Result<BakedTexture, LoadError> {
        let mut image = decode(&self.file, extension, self.formats, self.usage.is_color())?;
        let (size, bytes) = (image.size(), image.data.take().unwrap_or_default());
        let texture = |level_bytes, mean, storage| BakedTexture {
            digest,
            level_bytes,
            aspect: aspect(size),
            mean,
            storage,
        };
        let format = image.texture_descriptor.format;
        let (mips, mean) =
            match (format.remove_srgb_suffix(), image.texture_descriptor.mip_level_count) {
                (TextureFormat::Rgba8Unorm, 1) => {
                    let mut mips = Mips::from_rgba8(size, bytes, format.is_srgb());
                    self.usage.cutoff.inspect(|cutoff| keep_coverage(&mut mips, *cutoff));
                    let mean = mips.bytes.last_chunk().copied();
                    (mips, mean.unwrap_or(GREY))
                }
                (TextureFormat::Rgba16Unorm, 1) => (from_rgba16(size, bytes), GREY),
                _ => {
                    cache.write(digest, Kind::Original, &self.file)?;
                    let storage = Storage::Original { extension: extension.to_owned() };
                    return Ok(texture(vec![bytes.len() as u64], GREY, storage));
                }
            };
        let write = |kind, mips: &Mips| -> Result<Texture, LoadError> {
            cache.write(digest, kind, &mips.to_ktx2())?;
            Ok(Texture::open(&cache.path(digest, kind)).inspect_err(|_| cache.remove(digest))?)
        };
        let Some(packed) = compress.then(|| LuminanceMips::encode(&mips)).flatten() else {
            return Ok(texture(write(Kind::Mips, &mips)?.level_bytes(), mean, Storage::Mips));
        };
        let (color, ratio) =
            (write(Kind::Color, &packed.color)?, write(Kind::Mips, &packed.ratio)?);
        let with_color = |(level, bytes)| bytes + color.bytes_from(ratio.first_mip(level));
        let storage = Storage::Luminance { scale: packed.scale, bias: packed.bias };
        Ok(texture((0..).zip(ratio.level_bytes()).map(with_color).collect(), mean, storage))
    }
}

fn aspect(size: UVec2) -> f32 {
    size.max_element() as f32 / size.min_element() as f32
}

impl BakedTexture {
    /// For a picture that cannot be read.
    pub fn magenta() -> Self {
        let (level_bytes, storage) = (Vec::new(), Storage::Nothing);
        Self { digest: 0, level_bytes, aspect: 1.0, mean: MAGENTA, storage }
    }

    pub fn is_whole(&self, cache: &Cache) -> bool {
        let kinds: &[Kind] = match self.storage {
            Storage::Mips => &[Kind::Mips],
            Storage::Luminance { .. } => &[Kind::Mips, Kind::Color],
            Storage::Original { .. } => &[Kind::Original],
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

    pub fn stand_in_file(&self) -> Vec<u8> {
        stand_in_file(self.mean)
    }

    /// Its mean colour, for while no level is resident.
    pub fn stand_in(&self, is_srgb: bool) -> Result<Picture, LoadError> {
        if let Storage::Luminance { scale, bias } = self.storage {
            return Picture::of_luminance(LuminanceMips::flat(self.mean, scale, bias));
        }
        let image = decode(&self.stand_in_file(), "ktx2", CompressedImageFormats::NONE, is_srgb)?;
        Ok(Picture { image, color: None })
    }

    pub fn load(
        &self,
        cache: &Cache,
        level: u8,
        formats: CompressedImageFormats,
        is_srgb: bool,
    ) -> Result<Picture, LoadError> {
        let open = |kind| Texture::open(&cache.path(self.digest, kind));
        let (file, extension) = match &self.storage {
            Storage::Mips => (open(Kind::Mips)?.read(level)?.to_ktx2(), "ktx2"),
            Storage::Original { extension } => {
                (std::fs::read(cache.path(self.digest, Kind::Original))?, extension.as_str())
            }
            &Storage::Luminance { scale, bias } => {
                let ratio = open(Kind::Mips)?;
                let color = open(Kind::Color)?.read_from(ratio.first_mip(level))?;
                let ratio = ratio.read(level)?;
                return Picture::of_luminance(LuminanceMips { color, ratio, scale, bias });
            }
            Storage::Nothing => return self.stand_in(is_srgb),
        };
        Ok(Picture { image: decode(&file, extension, formats, is_srgb)?, color: None })
    }
}
