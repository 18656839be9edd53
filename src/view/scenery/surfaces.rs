//! Turns the textured surfaces of a level's own models into meshes, occluders and mips, for streaming to load.

use std::ops::RangeInclusive;

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageFilterMode, ImageSampler, ImageSamplerDescriptor};
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use gltf::json::texture::WrappingMode;

use super::imported::{OCCLUDING_TRIANGLES, largest_triangles};
use crate::occlusion::OccluderMesh;
use crate::render::{BuiltMesh, TEXTURED_BYTES_PER_TRIANGLE, gpu_image};
use crate::streaming::{Mips, TexelDensity};
use crate::view::scene::{TextureKey, shading};
use crate::world::Thing;
use crate::world::models::{BakedModel, Models, Picture, Surface};

/// A surface with no picture is cut out where its vertices' alpha is under this, as `models.wgsl` has it.
const PLAIN_CUTOFF: f32 = 0.5;

fn positions(surface: &Surface, thing: &Thing) -> Vec<Vec3> {
    surface.vertices.iter().map(|it| BakedModel::position(it.point, thing.metres())).collect()
}

pub fn max_bytes(surface: &Surface) -> u64 {
    let sides = 1 + u64::from(surface.finish.is_double_sided);
    surface.triangles.len() as u64 * sides * TEXTURED_BYTES_PER_TRIANGLE
}

pub fn mesh(
    model: &BakedModel,
    surface: &Surface,
    thing: &Thing,
    errors: RangeInclusive<f32>,
) -> Option<BuiltMesh> {
    let (finish, points, stretch) =
        (surface.finish, positions(surface, thing), thing.metres() / model.metres);
    let alpha_scale = match finish.picture {
        None if finish.alpha_cutoff > 0 => PLAIN_CUTOFF * 255.0 / f32::from(finish.alpha_cutoff),
        _ => 1.0,
    };
    let (mut positions, mut normals, mut colors, mut uvs) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let sides = [(1.0, [0, 1, 2]), (-1.0, [0, 2, 1])].into_iter();
    for (sign, order) in sides.take(1 + usize::from(finish.is_double_sided)) {
        for corners in surface.triangles.iter().map(|three| order.map(|n| usize::from(three[n]))) {
            let [a, b, c] = corners.map(|n| points[n]);
            let flat = (b - a).cross(c - a).normalize_or(Vec3::Y);
            for (n, vertex) in corners.map(|n| (n, surface.vertices[n])) {
                positions.push(points[n]);
                normals.push(
                    (Vec3::from(vertex.normal.map(f32::from)) * sign / stretch).normalize_or(flat),
                );
                colors.push(
                    Vec4::from(vertex.color.map(f32::from)) / 255.0 * Vec3::ONE.extend(alpha_scale),
                );
                uvs.push(vertex.uv);
            }
        }
    }
    let mut mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals)
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors)
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs);
    mesh.merge_duplicate_vertices().ok()?;
    BuiltMesh::textured(
        mesh,
        if finish.shines { shading::SHINES } else { shading::of(thing) },
        errors,
    )
}

/// A surface with holes hides nothing.
pub fn occluder(model: &BakedModel, surface: &Surface, thing: &Thing) -> Option<OccluderMesh> {
    let triangles = surface.triangles.iter().copied().filter(|_| surface.finish.alpha_cutoff == 0);
    largest_triangles(
        &positions(surface, thing),
        triangles,
        OCCLUDING_TRIANGLES / model.surfaces.len(),
    )
}

/// How far its picture is stretched, on the model at the size that its file has.
pub fn texel_density(model: &BakedModel, surface: &Surface) -> TexelDensity {
    let corner = |n: u16| {
        let vertex = surface.vertices[usize::from(n)];
        (BakedModel::position(vertex.point, model.metres), vertex.uv.into())
    };
    TexelDensity::of_triangles(surface.triangles.iter().map(|three| three.map(corner)))
}

fn picture(models: &Models, key: TextureKey) -> Option<&Picture> {
    models.get(key.model)?.pictures.get(usize::from(key.picture))
}

/// The bytes of a texture at each streaming level. Level N has its last N + 1 mips.
pub fn texture_bytes(models: &Models, key: TextureKey) -> Vec<u64> {
    let size = picture(models, key).map_or(UVec2::ONE, |picture| picture.size);
    let mips = (0..=size.max_element().ilog2()).rev().map(|mip| (size >> mip).max(UVec2::ONE));
    let total = |sum: &mut u64, mip: UVec2| {
        *sum += 4 * u64::from(mip.element_product());
        Some(*sum)
    };
    mips.scan(0, total).collect()
}

pub fn texture(models: &Models, key: TextureKey, level: u8) -> Result<Image, String> {
    let picture = picture(models, key).ok_or("a model has no such picture")?;
    let texels = picture.decode()?.into_raw();
    let mips = match key.alpha_cutoff {
        0 => Mips::from_rgba8(picture.size, texels, true),
        cutoff => Mips::from_cut_out(picture.size, texels, cutoff),
    };
    let kept = Vec::from_iter(
        mips.levels().skip(mips.count.saturating_sub(u32::from(level) + 1) as usize),
    );
    let bytes = kept.iter().flat_map(|(_, bytes)| *bytes).copied().collect();
    let mut image = gpu_image(kept[0].0.extend(1), TextureFormat::Rgba8UnormSrgb, bytes);
    image.texture_descriptor.mip_level_count = kept.len() as u32;
    let [address_mode_u, address_mode_v] = picture.wraps.map(|wrap| match wrap {
        WrappingMode::Repeat => ImageAddressMode::Repeat,
        WrappingMode::ClampToEdge => ImageAddressMode::ClampToEdge,
        WrappingMode::MirroredRepeat => ImageAddressMode::MirrorRepeat,
    });
    let is_hard = picture.is_pixelated && kept[0].0 == picture.size;
    let mag_filter = if is_hard { ImageFilterMode::Nearest } else { ImageFilterMode::Linear };
    let sampler = ImageSamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter,
        ..ImageSamplerDescriptor::linear()
    };
    Ok(Image { sampler: ImageSampler::Descriptor(sampler), ..image })
}
