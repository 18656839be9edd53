//! Gathers a model's parts into textured surfaces, one for each finish, and packs their pictures small
//! enough for a session to hold.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::sync::Arc;

use bevy::color::{ColorToComponents, ColorToPacked, LinearRgba, Srgba};
use bevy::math::{UVec2, Vec3, Vec4, uvec2};
use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageFormat, ImageResult};

use super::material::Texture;
use super::scene::Part;
use super::surface::{Finish, Picture, Surface, SurfaceVertex};

/// All of a model's pictures together have no more texels than this, so they fit one record of a session.
const MAX_TEXELS: u32 = 3 << 20;
const JPEG_QUALITY: u8 = 90;
/// A PNG smaller than this is kept, however many bytes it has for each texel.
const SMALL_FILE_BYTES: usize = 64 << 10;

fn size_within(texture: &Texture, side: u32) -> UVec2 {
    uvec2(texture.image.width(), texture.image.height()).min(UVec2::splat(side))
}

fn is_see_through(texture: &Texture) -> bool {
    texture.image.pixels().any(|texel| texel[3] < u8::MAX)
}

/// It is a PNG, unless it is opaque and as noisy as a photograph.
fn pack(texture: &Texture, side: u32) -> ImageResult<Picture> {
    let size = size_within(texture, side);
    let image = DynamicImage::from(image::imageops::thumbnail(&*texture.image, size.x, size.y));
    let mut file = Vec::new();
    image.write_to(Cursor::new(&mut file), ImageFormat::Png)?;
    if file.len() > SMALL_FILE_BYTES.max(size.element_product() as usize)
        && !is_see_through(texture)
    {
        file.clear();
        image
            .into_rgb8()
            .write_with_encoder(JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY))?;
    }
    Ok(Picture { size, wraps: texture.wraps, is_pixelated: texture.is_pixelated, file })
}

/// Each part comes with the indices of the triangles that are kept of it. `quantize` gives a position's
/// point in the model.
pub(super) fn surfaces<'a>(
    parts: impl Iterator<Item = (&'a Part, &'a [u32])>,
    quantize: impl Fn(Vec3) -> [u16; 3],
) -> Result<(Vec<Surface>, Vec<Picture>), String> {
    // Each texture, and whether any of it is transparent.
    let mut textures: Vec<(&Texture, bool)> = Vec::new();
    let mut surfaces = BTreeMap::<Finish, Surface>::new();
    for (part, indices) in parts {
        let material = &part.material;
        // What shines is of one colour, and needs its picture only for its holes.
        let is_needed = |own: &&Texture| {
            material.emissive.is_none() || material.alpha_cutoff > 0.0 && is_see_through(own)
        };
        let picture = material.texture.as_ref().filter(is_needed).map(|own| {
            let is_same = |(known, _): &(&Texture, bool)| {
                Arc::ptr_eq(&known.image, &own.image) && known.wraps == own.wraps
            };
            textures.iter().position(is_same).unwrap_or_else(|| {
                textures.push((own, is_see_through(own)));
                textures.len() - 1
            })
        });
        let tint = |n: u32| material.factor * part.colors.get(n as usize).unwrap_or(&Vec4::ONE);
        let alphas = indices.iter().map(|n| tint(*n).w);
        let (least, most) =
            alphas.fold((1.0f32, 0.0f32), |(least, most), a| (least.min(a), most.max(a)));
        if most < material.alpha_cutoff || indices.is_empty() {
            continue;
        }
        let has_holes = least < material.alpha_cutoff || picture.is_some_and(|n| textures[n].1);
        let too_many = |_| format!("it is over the limit of {} pictures", Picture::MAX_COUNT);
        let finish = Finish {
            picture: picture.map(u8::try_from).transpose().map_err(too_many)?,
            alpha_cutoff: (material.alpha_cutoff * 255.0).ceil() as u8 * u8::from(has_holes),
            shines: material.emissive.is_some(),
            is_double_sided: material.is_double_sided,
        };
        let vertex = |n: u32| {
            let color = material.emissive.map_or(tint(n), |emissive| emissive.extend(tint(n).w));
            // In glTF the front is toward +z.
            let normal = part
                .normals
                .get(n as usize)
                .map_or(Vec3::ZERO, |it| it * Vec3::new(-127.0, 127.0, -127.0));
            let uv = part.uvs.get(n as usize).copied().unwrap_or_default();
            let uv = material.texture.as_ref().map_or(uv, |own| own.transform.transform_point2(uv));
            SurfaceVertex {
                point: quantize(part.positions[n as usize]),
                normal: normal.round().to_array().map(|part| part as i8),
                color: Srgba::from(LinearRgba::from_vec4(color)).to_u8_array(),
                uv: uv.to_array().map(|part| if part.is_finite() { part } else { 0.0 }),
            }
        };
        let empty = Surface { finish, vertices: Vec::new(), triangles: Vec::new() };
        let Surface { vertices, triangles, .. } = surfaces.entry(finish).or_insert(empty);
        let mut numbers = BTreeMap::new();
        let mut number = |n: u32| {
            *numbers.entry(n).or_insert_with(|| {
                vertices.push(vertex(n));
                vertices.len() as u16 - 1
            })
        };
        triangles.extend(indices.as_chunks::<3>().0.iter().map(|three| three.map(&mut number)));
    }
    let fits = |side: &u32| {
        let texels = textures.iter().map(|(own, _)| size_within(own, *side).element_product());
        texels.sum::<u32>() <= MAX_TEXELS
    };
    let side = (0..).map(|halvings| Picture::MAX_SIDE >> halvings).find(fits).unwrap_or(1);
    let pictures: ImageResult<_> = textures.iter().map(|(own, _)| pack(own, side)).collect();
    Ok((surfaces.into_values().collect(), pictures.map_err(|cause| cause.to_string())?))
}
