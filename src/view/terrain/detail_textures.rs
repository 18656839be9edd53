//! The ground's detail textures: grass, soil, stone and ash, as a texture array that tiles at every mip.
//!
//! They are generated from noise, unless `--assets` has a file to use instead. Colour is a factor on the
//! ground's own, with 128 for no change, and alpha is not used. Streaming level N has the mips up to 2^N
//! texels a side.

use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureFormat};

use crate::render::gpu_image;
use crate::rng::Stream;

/// The textures repeat at this distance. It divides a chunk, so they stay put when the burn texture moves.
pub const REPEAT_METRES: f32 = 4.0;
const LAYERS: usize = 4;
const FINEST_LEVEL: u8 = 8;
/// A file's smallest mip stays for good, so it may be no larger than this.
const MAX_LAST_SIDE: u32 = 64;

/// The side of the largest mip, and the number of mips.
type MipChain = (u32, u32);

fn chain_bytes((side, count): MipChain) -> u64 {
    (0..count).map(|mip| u64::from((side >> mip).max(1)).pow(2) * 4 * LAYERS as u64).sum()
}

fn chain_of(file: Option<&Image>) -> MipChain {
    let size = file.map(|file| (file.width(), file.texture_descriptor.mip_level_count.max(1)));
    size.unwrap_or((1 << FINEST_LEVEL, u32::from(FINEST_LEVEL) + 1))
}

/// The mips whose side is two to the `level` or less, or else the last.
fn coarse_end((side, count): MipChain, level: u8) -> MipChain {
    let skipped = (0..count - 1).take_while(|mip| side >> mip > 1 << level).count() as u32;
    (side >> skipped, count - skipped)
}

/// `file` stands in for the generated textures, here and in [`load`].
pub fn level_bytes(file: Option<&Image>) -> Vec<u64> {
    let chain = chain_of(file);
    let levels = 0..=chain.0.next_power_of_two().ilog2() as u8;
    levels.map(|level| chain_bytes(coarse_end(chain, level))).collect()
}

pub fn load(file: Option<&Image>, level: u8) -> Image {
    let chain = coarse_end(chain_of(file), level);
    let last = |all: &[u8]| all[all.len() - chain_bytes(chain) as usize..].to_vec();
    let stored = file.and_then(|file| file.data.as_deref());
    array_image(chain, stored.map_or_else(|| generate(level), last))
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
    let value = |x: i32, z: i32| lattice(corner + ivec2(x, z), cells, 0);
    let row = |z: i32| value(0, z).lerp(value(1, z), blend.x);
    row(0).lerp(row(1), blend.y)
}

/// Worley noise that is high in the middle of each stone, and low in the joints.
fn stones(at: Vec2) -> f32 {
    const CELLS: IVec2 = IVec2::splat(11);
    let at = at * CELLS.as_vec2();
    let mut distances: [f32; 9] = std::array::from_fn(|n| {
        let cell = at.floor().as_ivec2() + ivec2(n as i32 % 3 - 1, n as i32 / 3 - 1);
        let jitter = vec2(lattice(cell, CELLS, 1), lattice(cell, CELLS, 2));
        at.distance(cell.as_vec2() + 0.2 + jitter * 0.6)
    });
    distances.sort_by(f32::total_cmp);
    ((distances[1] - distances[0]) * 5.0).min(1.0)
}

fn texel(layer: usize, at: Vec2) -> Vec4 {
    let (broad, fine) = (noise(at, IVec2::splat(7)), noise(at, IVec2::splat(48)));
    let (height, tint) = match layer {
        0 => {
            let (along, across) = (noise(at, ivec2(110, 24)), noise(at, ivec2(28, 100)));
            (0.3 * broad + 0.35 * along + 0.35 * across, vec3(0.3, 0.25, 0.16))
        }
        1 => (0.5 * broad + 0.3 * fine + 0.2 * noise(at, IVec2::splat(120)), Vec3::splat(0.2)),
        2 => (0.55 * stones(at) + 0.15 * fine + 0.1 * broad, Vec3::splat(0.7)),
        _ => (0.45 * noise(at, IVec2::splat(13)) + 0.55 * fine, Vec3::splat(0.7)),
    };
    // Three flat tones suit the flat colours of all else, where a smooth noise would look out of focus.
    let step = |from: f32| ((height - from) * 40.0).clamp(-0.5, 0.5);
    let tone = 0.16 * (step(0.4) + step(0.6));
    (0.5 + tint * tone).extend(1.0)
}

/// The mips whose side is two to the `level` or less.
fn generate(level: u8) -> Vec<u8> {
    let mut side = 1 << FINEST_LEVEL;
    let place = |n: usize| (vec2((n % side) as f32, (n / side % side) as f32) + 0.5) / side as f32;
    let mut texels: Vec<Vec4> =
        (0..LAYERS * side * side).map(|n| texel(n / (side * side), place(n))).collect();
    let mut bytes = Vec::new();
    while side > 0 {
        if side <= 1 << level {
            let channels = texels.iter().flat_map(|texel| (texel * 255.0).to_array());
            bytes.extend(channels.map(|channel| channel as u8));
        }
        let half = side / 2;
        let at = |n: usize, step: usize| texels[n / half * 2 * side + n % half * 2 + step];
        let mean = |n| [0, 1, side, side + 1].map(|step| at(n, step)).iter().sum::<Vec4>() / 4.0;
        (texels, side) = ((0..LAYERS * half * half).map(mean).collect(), half);
    }
    bytes
}

/// Whether a file from `--assets` is in the same form, and can be streamed.
pub fn is_valid(file: &Image) -> bool {
    let (side, count) = chain_of(Some(file));
    file.texture_descriptor.format == TextureFormat::Rgba8Unorm
        && file.texture_descriptor.size
            == Extent3d { width: side, height: side, depth_or_array_layers: LAYERS as u32 }
        && (1..=8192).contains(&side)
        && (1..=MAX_LAST_SIDE).contains(&side.checked_shr(count - 1).unwrap_or(0))
        && file.data.as_ref().is_some_and(|data| data.len() as u64 == chain_bytes((side, count)))
}

fn array_image((side, count): MipChain, bytes: Vec<u8>) -> Image {
    let mut image = gpu_image(uvec3(side, side, LAYERS as u32), TextureFormat::Rgba8Unorm, bytes);
    image.texture_descriptor.mip_level_count = count;
    image
}

/// Textures that change nothing, for use until the first level arrives.
pub fn blank() -> Image {
    array_image((1, 1), vec![128; 4 * LAYERS])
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
        assert_eq!(load(None, 5).data.unwrap().len() as u64, level_bytes(None)[5]);
    }

    #[test]
    fn a_file_gives_its_coarse_mips_and_one_without_mips_is_refused() {
        let file = load(None, 7);
        assert!(is_valid(&file) && load(Some(&file), 4).data == load(None, 4).data);
        assert_eq!(level_bytes(Some(&file)), level_bytes(None)[..8]);
        assert!(!is_valid(&array_image((128, 1), vec![0; 128 * 128 * 16])));
    }
}
