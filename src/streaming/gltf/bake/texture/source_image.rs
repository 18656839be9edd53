//! Baking one picture, as its artist saved it, into a texture that can be streamed.
//!
//! A KTX2 file is copied as it is. A PNG or JPEG is decoded and given mips, and is compressed if
//! that was asked for. Anything else that Bevy reads is kept whole.

use std::borrow::Cow;

use bevy::image::CompressedImageFormats;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;

use super::baked::{BakedTexture, Storage, decode};
use super::luminance::LuminanceMips;
use super::mip_chain::{from_rgba16, from_see_through, keep_coverage};
use super::usage::{Alpha, Usage};
use crate::streaming::gltf::bake::cache::{Cache, Digest, FileKind, digest};
use crate::streaming::ktx::{KtxFile, Mips};
use crate::streaming::source::LoadError;

const SIGNATURES: [(&[u8], &str); 3] =
    [(b"\x89PNG", "png"), (b"\xff\xd8\xff", "jpg"), (b"\xabKTX 20", "ktx2")];

/// A picture's file, and what is asked of it.
pub struct SourceImage<'a> {
    pub file: Cow<'a, [u8]>,
    /// The kind that the glTF says it is, which counts only if its first bytes do not tell.
    pub extension: &'a str,
    pub usage: &'a Usage,
    pub compress: bool,
    pub formats: CompressedImageFormats,
}

impl SourceImage<'_> {
    pub fn bake(&self, cache: &Cache) -> Result<BakedTexture, LoadError> {
        let known = SIGNATURES.iter().find(|(start, _)| self.file.starts_with(start));
        let extension = known.map_or(self.extension, |(_, extension)| extension);
        let compress = self.compress && self.usage.can_be_compressed();
        // Only what Bevy transcodes differs from one GPU to another.
        let formats = (!["png", "jpg"].contains(&extension)).then_some(self.formats.bits());
        let usage = (self.usage.is_color(), self.usage.alpha(), self.usage.neutral_color());
        let digest = digest(&self.file, &(extension, usage, compress, formats));
        let bake = || {
            let texture = match extension {
                "ktx2" => self.copy(cache, digest),
                _ => self.convert(cache, digest, extension, compress),
            };
            texture
                .and_then(|texture| texture.with_checksums(cache))
                .inspect_err(|_| cache.remove(digest))
        };
        cache.fetch_or_bake(digest, |texture: &BakedTexture| texture.is_cached(cache), bake)
    }

    /// KTX2 can be streamed as it is.
    fn copy(&self, cache: &Cache, digest: Digest) -> Result<BakedTexture, LoadError> {
        cache.write(digest, FileKind::Mips, &self.file)?;
        let texture = KtxFile::open(&cache.path(digest, FileKind::Mips))?;
        let coarsest = texture.read(0)?;
        let image = decode(&coarsest.to_ktx2(), "ktx2", self.formats, self.usage.is_color())?;
        let (stored, transcoded) =
            (coarsest.bytes.len() as u128, image.data.map_or(0, |data| data.len()));
        let on_gpu = |bytes: u64| (u128::from(bytes) * transcoded as u128).div_ceil(stored) as u64;
        Ok(BakedTexture {
            digest,
            level_bytes: texture.level_bytes().into_iter().map(on_gpu).collect(),
            aspect: aspect(coarsest.size),
            mean: self.usage.neutral_color(),
            checksums: Vec::new(),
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
            checksums: Vec::new(),
            storage,
        };
        let (format, neutral) = (image.texture_descriptor.format, self.usage.neutral_color());
        let (mips, mean) =
            match (format.remove_srgb_suffix(), image.texture_descriptor.mip_level_count) {
                (TextureFormat::Rgba8Unorm, 1) => {
                    let mut mips = match self.usage.alpha() {
                        Alpha::Plain => Mips::from_rgba8(size, bytes, format.is_srgb()),
                        _ => from_see_through(size, bytes),
                    };
                    if let Alpha::CutOut(cutoff) = self.usage.alpha() {
                        keep_coverage(&mut mips, cutoff);
                    }
                    let mean = mips.bytes.last_chunk().copied();
                    (mips, mean.unwrap_or(neutral))
                }
                (TextureFormat::Rgba16Unorm, 1) => (from_rgba16(size, bytes), neutral),
                _ => {
                    cache.write(digest, FileKind::Original, &self.file)?;
                    let storage = Storage::Original { extension: extension.to_owned() };
                    return Ok(texture(vec![bytes.len() as u64], neutral, storage));
                }
            };
        let write = |kind, mips: &Mips| -> Result<KtxFile, LoadError> {
            cache.write(digest, kind, &mips.to_ktx2())?;
            Ok(KtxFile::open(&cache.path(digest, kind))?)
        };
        let Some(packed) = compress.then(|| LuminanceMips::encode(&mips)).flatten() else {
            return Ok(texture(write(FileKind::Mips, &mips)?.level_bytes(), mean, Storage::Mips));
        };
        let (color, ratio) =
            (write(FileKind::Color, &packed.color)?, write(FileKind::Mips, &packed.ratio)?);
        let with_color = |(level, bytes)| bytes + color.bytes_from(ratio.first_mip(level));
        let storage = Storage::Luminance { scale: packed.scale, bias: packed.bias };
        Ok(texture((0..).zip(ratio.level_bytes()).map(with_color).collect(), mean, storage))
    }
}

fn aspect(size: UVec2) -> f32 {
    size.max_element() as f32 / size.min_element() as f32
}
