//! The ground's grain: grass, soil, stone and ash, as a texture array that tiles at every mip.
//!
//! Colour is a factor on the ground's own, with 128 for no change. Alpha is height.

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDataOrder, TextureDimension, TextureFormat};

use crate::rng::Stream;
use crate::streaming::{LoadError, Mips};

/// It divides a chunk, so the grain stays put when the ground map moves.
pub(super) const REPEAT_METRES: f32 = 4.0;
const LAYERS: usize = 4;
const FINEST_LEVEL: u8 = 8;
const VULKAN_RGBA8: u32 = 37;

fn chain_bytes(side: u32, count: u32) -> u64 {
    (0..count).map(|mip| u64::from((side >> mip).max(1)).pow(2) * 4 * LAYERS as u64).sum()
}

pub(super) fn level_bytes() -> Vec<u64> {
    (0..=u32::from(FINEST_LEVEL)).map(|level| chain_bytes(1 << level, level + 1)).collect()
}

/// From 0 to 1 at a lattice point. The lattice wraps, which is what makes the textures tile.
fn lattice(point: IVec2, cells: IVec2, salt: u64) -> f32 {
    let point = point.rem_euclid(cells);
    (Stream::default().with(salt).at(point.x.into(), point.y.into()).to_bits() >> 48) as f32
        / 65_536.0
}

fn noise(at: Vec2, cells: IVec2) -> f32 {
    let at = at * cells.as_vec2();
    let (corner, blend) = (at.floor().as_ivec2(), at.fract().map(|t| t * t * (3.0 - 2.0 * t)));
    let row = |z: i32| {
        lattice(corner + ivec2(0, z), cells, 0)
            .lerp(lattice(corner + ivec2(1, z), cells, 0), blend.x)
    };
    row(0).lerp(row(1), blend.y)
}

/// High in the middle of each stone, and low in the joints.
fn stones(at: Vec2) -> f32 {
    const CELLS: IVec2 = IVec2::splat(11);
    let at = at * CELLS.as_vec2();
    let mut distances: [f32; 9] = std::array::from_fn(|n| {
        let cell = at.floor().as_ivec2() + ivec2(n as i32 % 3 - 1, n as i32 / 3 - 1);
        at.distance(
            cell.as_vec2() + 0.2 + vec2(lattice(cell, CELLS, 1), lattice(cell, CELLS, 2)) * 0.6,
        )
    });
    distances.sort_by(f32::total_cmp);
    ((distances[1] - distances[0]) * 5.0).min(1.0)
}

fn texel(layer: usize, at: Vec2) -> Vec4 {
    let (broad, fine) = (noise(at, IVec2::splat(7)), noise(at, IVec2::splat(48)));
    let (height, tint) = match layer {
        0 => (
            0.3 * broad + 0.35 * noise(at, ivec2(110, 24)) + 0.35 * noise(at, ivec2(28, 100)),
            vec3(0.5, 0.42, 0.3),
        ),
        1 => (0.5 * broad + 0.3 * fine + 0.2 * noise(at, IVec2::splat(120)), Vec3::splat(0.34)),
        2 => (0.55 * stones(at) + 0.15 * fine + 0.1 * broad, Vec3::splat(0.55)),
        _ => (0.45 * noise(at, IVec2::splat(13)) + 0.55 * fine, Vec3::splat(1.1)),
    };
    (0.5 + tint * (height - 0.5)).extend(height)
}

/// The mips whose side is two to the `level` or less.
pub(super) fn generate(level: u8) -> Mips {
    let mut side = 1 << FINEST_LEVEL;
    let place = |n: usize| (vec2((n % side) as f32, (n / side % side) as f32) + 0.5) / side as f32;
    let mut texels: Vec<Vec4> =
        (0..LAYERS * side * side).map(|n| texel(n / (side * side), place(n))).collect();
    let mut bytes = Vec::new();
    while side > 0 {
        if side <= 1 << level {
            bytes.extend(
                texels
                    .iter()
                    .flat_map(|texel| (texel * 255.0).to_array().map(|channel| channel as u8)),
            );
        }
        let half = side / 2;
        let mean = |n: usize| {
            [0, 1, side, side + 1]
                .map(|step| texels[n / half * 2 * side + n % half * 2 + step])
                .iter()
                .sum::<Vec4>()
                / 4.0
        };
        (texels, side) = ((0..LAYERS * half * half).map(mean).collect(), half);
    }
    Mips {
        size: UVec2::splat(1 << level),
        layers: LAYERS as u32,
        count: u32::from(level) + 1,
        vulkan_format: VULKAN_RGBA8,
        bytes,
    }
}

/// Refuses a file from `--assets` that is not in the same form.
pub(super) fn checked(mips: Mips) -> Result<Mips, LoadError> {
    let is_sound = mips.vulkan_format == VULKAN_RGBA8
        && mips.size.x == mips.size.y
        && mips.size.x <= 8192
        && mips.layers == LAYERS as u32;
    let is_whole = mips.bytes.len() as u64 == chain_bytes(mips.size.x, mips.count);
    (is_sound && is_whole).then_some(mips).ok_or_else(|| {
        "textures/ground.ktx2 must be a square R8G8B8A8_UNORM array of four layers".into()
    })
}

pub(super) fn image(mips: Mips) -> Image {
    let size =
        Extent3d { width: mips.size.x, height: mips.size.y, depth_or_array_layers: mips.layers };
    let mut image = Image::new_uninit(
        size,
        TextureDimension::D2,
        TextureFormat::Rgba8Unorm,
        RenderAssetUsages::RENDER_WORLD,
    );
    image.texture_descriptor.mip_level_count = mips.count;
    Image {
        data: Some(mips.bytes),
        data_order: TextureDataOrder::MipMajor,
        sampler: tiling(),
        ..image
    }
}

pub(super) fn tiling() -> ImageSampler {
    let mut sampler = ImageSamplerDescriptor::linear();
    sampler.set_address_mode(ImageAddressMode::Repeat);
    ImageSampler::Descriptor(sampler)
}

/// No grain at all, until the first level arrives.
pub(super) fn blank() -> Image {
    image(Mips {
        size: UVec2::ONE,
        layers: LAYERS as u32,
        count: 1,
        vulkan_format: VULKAN_RGBA8,
        bytes: vec![128; 4 * LAYERS],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layer_tiles_and_levels_are_their_stated_size() {
        for (layer, along) in
            (0..LAYERS).flat_map(|layer| [0.1, 0.37, 0.8].map(|along| (layer, along)))
        {
            assert!(
                texel(layer, vec2(0.0, along)).abs_diff_eq(texel(layer, vec2(1.0, along)), 1e-4)
            );
            assert!(
                texel(layer, vec2(along, 0.0)).abs_diff_eq(texel(layer, vec2(along, 1.0)), 1e-4)
            );
        }
        assert_eq!(checked(generate(5)).unwrap().bytes.len() as u64, level_bytes()[5]);
    }
}
