//! The textured form of a baked model, which is what the game draws: its surfaces, and their pictures.

use bevy::math::UVec2;
use gltf::json::texture::WrappingMode;
use image::RgbaImage;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfaceVertex {
    /// As in `BakedModel::points`.
    pub point: [u16; 3],
    /// In 127ths. It is zero where the file has no normals, and its faces are then flat.
    pub normal: [i8; 3],
    /// In sRGB, with alpha. It multiplies the picture.
    pub color: [u8; 4],
    pub uv: [f32; 2],
}

/// What all the triangles of one surface have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Finish {
    /// An index into the model's pictures.
    pub picture: Option<u8>,
    /// It is cut out where its alpha is under this. At zero it is opaque.
    pub alpha_cutoff: u8,
    pub shines: bool,
    pub is_double_sided: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    pub finish: Finish,
    pub vertices: Vec<SurfaceVertex>,
    /// Counter-clockwise from the front.
    pub triangles: Vec<[u16; 3]>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: UVec2,
    /// Across and down.
    pub wraps: [WrappingMode; 2],
    /// Whether its texels are enlarged as hard squares.
    pub is_pixelated: bool,
    /// A PNG or a JPEG.
    pub file: Vec<u8>,
}

impl Picture {
    pub const MAX_SIDE: u32 = 1024;
    pub const MAX_COUNT: usize = 256;
    /// Sessions store these by number.
    pub const WRAPS: [WrappingMode; 3] =
        [WrappingMode::Repeat, WrappingMode::ClampToEdge, WrappingMode::MirroredRepeat];

    pub fn decode(&self) -> Result<RgbaImage, String> {
        let image = decode(&self.file, Some(self.size)).map_err(|cause| cause.to_string())?;
        let is_whole = [image.width(), image.height()] == self.size.to_array();
        is_whole
            .then(|| image.into_rgba8())
            .ok_or_else(|| "a picture is not of its stated size".into())
    }
}

/// Decodes a PNG or JPEG, without allocating more than a file of its length could fill, nor past `size`.
pub(super) fn decode(file: &[u8], size: Option<UVec2>) -> image::ImageResult<image::DynamicImage> {
    /// Deflate compresses by at most 1,032 to one, and one bit of a PNG may become four bytes.
    const MAX_EXPANSION: u64 = 1032 * 32;
    let mut reader = image::ImageReader::new(std::io::Cursor::new(file)).with_guessed_format()?;
    let mut limits = image::Limits::default();
    limits.max_alloc = limits.max_alloc.min(Some(MAX_EXPANSION * file.len() as u64));
    (limits.max_image_width, limits.max_image_height) = size.map(<(u32, u32)>::from).unzip();
    reader.limits(limits);
    reader.decode()
}
