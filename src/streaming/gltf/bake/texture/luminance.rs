//! Compressing a colour texture to five bits a texel, by luminance correction.
//!
//! Colour comes from the mip that is a quarter as wide and high, stored as RGB565. Each full-size
//! texel then stores, in BC4, the ratio of its true luminance to that of the enlarged small
//! picture. The range of the ratios is chosen from a histogram, to balance clipping against coarse
//! steps. The GPU's decoder is `luminance.wgsl` in the lighting plugin.

use bevy::math::{UVec2, Vec2, Vec3, uvec2, vec3};
use ktx2::Format;

use super::mip_chain::to_byte;
use crate::streaming::ktx::Mips;

/// The weights of Rec. 601 luma, applied to sRGB values as they are stored.
const LUMA: Vec3 = vec3(0.299, 0.587, 0.114);
const STEPS_565: Vec3 = vec3(31.0, 63.0, 31.0);
/// The greatest ratio that can be stored. A lone bright texel in a black block has sixteen times
/// the light of its block, but far less than that in sRGB values.
const MAX_RATIO: f32 = 8.0;
const HISTOGRAM_BINS: usize = 256;

/// A colour texture in five bits a texel, made with no search.
///
/// The eye sees detail in brightness, and little in hue. So hue comes from a small picture, which
/// is enlarged bilinearly, and each texel keeps only the ratio of its true luminance to that
/// picture's. It suits photographs, and smears hard edges between hues. It has no alpha.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("texture compression", "BC4"))]
pub struct LuminanceMips {
    /// 565, a quarter as wide and high.
    pub color: Mips,
    /// BC4, at full size.
    pub ratio: Mips,
    /// The ratio is what is stored, from 0 to 1, times this, plus [`bias`](Self::bias).
    pub scale: f32,
    /// The least ratio.
    pub bias: f32,
}

impl LuminanceMips {
    /// Compresses what [`Mips::from_rgba8`] made, if both its sides are multiples of four.
    pub fn encode(source: &Mips) -> Option<Self> {
        let is_rgba8 = [Format::R8G8B8A8_SRGB, Format::R8G8B8A8_UNORM]
            .iter()
            .any(|format| format.value() == source.vulkan_format);
        let is_flat = source.depth * source.layers * source.faces == 1;
        if !is_rgba8 || !is_flat || source.count < 3 || source.size % 4 != UVec2::ZERO {
            return None;
        }
        let small = source.levels().skip(2).flat_map(|(_, bytes)| texels(bytes).flat_map(to_565));
        let color = Mips::new_2d(
            Format::R5G6B5_UNORM_PACK16,
            source.size / 4,
            source.count - 2,
            small.collect(),
        );

        let mut weights = [0.0; HISTOGRAM_BINS];
        let mut ratios: Vec<(UVec2, Vec<f32>)> = Vec::new();
        for (mip, (size, bytes)) in source.levels().enumerate() {
            let mut level = enlarge(&color, mip, size, |color| color.dot(LUMA));
            for (value, truth) in level.iter_mut().zip(texels(bytes)) {
                let ratio = if *value > 0.0 { truth.dot(LUMA) / *value } else { 1.0 };
                let bin = (ratio / MAX_RATIO * HISTOGRAM_BINS as f32) as usize;
                weights[bin.min(HISTOGRAM_BINS - 1)] += f64::from(*value * *value);
                *value = ratio;
            }
            ratios.push((size, level));
        }
        let bias = ratios.iter().flat_map(|(_, level)| level).copied().fold(1.0, f32::min);
        let scale = best_ceiling(&weights, bias) - bias;

        let mut blocks = Vec::new();
        for (size, level) in &ratios {
            for corner in corners(*size) {
                blocks.extend(to_bc4(std::array::from_fn(|n| {
                    let at = (corner + uvec2(n as u32 % 4, n as u32 / 4)).min(size - 1);
                    ((level[(at.y * size.x + at.x) as usize] - bias) / scale).min(1.0)
                })));
            }
        }
        let ratio = Mips::new_2d(Format::BC4_UNORM_BLOCK, source.size, source.count, blocks);
        Some(Self { color, ratio, scale, bias })
    }

    /// A placeholder of one colour, with two mips.
    pub(super) fn flat(rgba: [u8; 4], scale: f32, bias: f32) -> Self {
        let (color, ratio) = (texels(&rgba).flat_map(to_565), to_bc4([(1.0 - bias) / scale; 16]));
        let (color, ratio) = (color.collect::<Vec<u8>>().repeat(4 + 1), ratio.repeat(4 + 1));
        let color = Mips::new_2d(Format::R5G6B5_UNORM_PACK16, UVec2::splat(2), 2, color);
        let ratio = Mips::new_2d(Format::BC4_UNORM_BLOCK, UVec2::splat(8), 2, ratio);
        Self { color, ratio, scale, bias }
    }

    /// The largest level as the GPU shows it, with four bytes to a texel.
    pub fn decode(&self) -> Vec<u8> {
        let size = self.ratio.size;
        let mut picture = enlarge(&self.color, 0, size, |color| color);
        for (corner, block) in corners(size).zip(self.ratio.bytes.as_chunks().0) {
            for (n, stored) in (0..).zip(from_bc4(*block)) {
                let at = corner + uvec2(n % 4, n / 4);
                picture[(at.y * size.x + at.x) as usize] *= stored * self.scale + self.bias;
            }
        }
        picture.iter().flat_map(|color| color.extend(1.0).to_array().map(to_byte)).collect()
    }
}

fn texels(rgba: &[u8]) -> impl Iterator<Item = Vec3> {
    rgba.as_chunks().0.iter().map(|&[r, g, b, _]| Vec3::from([r, g, b].map(f32::from)) / 255.0)
}

/// The top left texel of each block, in the order in which blocks are stored.
fn corners(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).step_by(4).flat_map(move |y| (0..size.x).step_by(4).map(move |x| uvec2(x, y)))
}

/// Black is kept for what is truly black, since no ratio can brighten it.
fn to_565(color: Vec3) -> [u8; 2] {
    let mut steps = (color * STEPS_565 + 0.5).as_u16vec3();
    if steps.element_sum() == 0 {
        steps = (color * STEPS_565).ceil().as_u16vec3();
    }
    (steps.x << 11 | steps.y << 5 | steps.z).to_le_bytes()
}

fn from_565(bytes: &[u8; 2]) -> Vec3 {
    let bits = u16::from_le_bytes(*bytes);
    Vec3::from([bits >> 11, bits >> 5 & 63, bits & 31].map(f32::from)) / STEPS_565
}

/// Enlarges a mip of the small picture bilinearly to `size`, with clamped edges. `measure` is a
/// linear function that is applied to each colour.
fn enlarge<T>(color: &Mips, mip: usize, size: UVec2, measure: impl Fn(Vec3) -> T) -> Vec<T>
where
    T: bevy::math::VectorSpace<Scalar = f32>,
{
    let (small, bytes) = color.levels().take(mip + 1).last().expect("a chain has a level");
    let values: Vec<T> = bytes.as_chunks().0.iter().map(from_565).map(measure).collect();
    let Vec2 { x: step_x, y: step_y } = small.as_vec2() / size.as_vec2();
    let between = |at: u32, step: f32, side: u32| {
        let place = ((at as f32 + 0.5) * step - 0.5).max(0.0);
        let before = place as usize;
        (before, (before + 1).min(side as usize - 1), place - before as f32)
    };
    let columns: Vec<_> = (0..size.x).map(|x| between(x, step_x, small.x)).collect();
    let (width, mut picture) =
        (small.x as usize, Vec::with_capacity(size.element_product() as usize));
    for (above, below, down) in (0..size.y).map(|y| between(y, step_y, small.y)) {
        let blend = |x: usize| values[above * width + x].lerp(values[below * width + x], down);
        let row: Vec<T> = (0..width).map(blend).collect();
        picture.extend(
            columns.iter().map(|&(left, right, across)| row[left].lerp(row[right], across)),
        );
    }
    picture
}

/// The greatest ratio to keep. A higher one clips fewer texels, and makes every step coarser.
/// `weights` is the squared luminance that each ratio multiplies.
fn best_ceiling(weights: &[f64; HISTOGRAM_BINS], floor: f32) -> f32 {
    let top_of = |bin: usize| (bin + 1) as f64 * f64::from(MAX_RATIO) / HISTOGRAM_BINS as f64;
    let total: f64 = weights.iter().sum();
    let error = |last: &usize| {
        let clipped =
            (*last..HISTOGRAM_BINS).map(|bin| weights[bin] * (top_of(bin) - top_of(*last)).powi(2));
        clipped.sum::<f64>() + total * ((top_of(*last) - f64::from(floor)) / 255.0).powi(2) / 12.0
    };
    let candidates = (0..HISTOGRAM_BINS).filter(|bin| top_of(*bin) > 1.0);
    let best = candidates.min_by(|a, b| error(a).total_cmp(&error(b)));
    best.map_or(MAX_RATIO, |bin| top_of(bin) as f32)
}

/// The code of each of BC4's eight steps, from its first end to its second.
const BC4_CODES: [u64; 8] = [0, 2, 3, 4, 5, 6, 7, 1];

/// Encodes one block. Its endpoints are simply its greatest and least values.
fn to_bc4(values: [f32; 16]) -> [u8; 8] {
    let (high, low) =
        (values.into_iter().fold(0.0, f32::max), values.into_iter().fold(1.0, f32::min));
    let (high, low) = (to_byte(high), to_byte(low));
    let steps_per_unit = if high > low { 7.0 / f32::from(high - low) } else { 0.0 };
    let code = |value: f32| {
        BC4_CODES[(((f32::from(high) - value * 255.0) * steps_per_unit + 0.5) as usize).min(7)]
    };
    let codes = values.into_iter().rfold(0, |codes, value| codes << 3 | code(value));
    (codes << 16 | u64::from(low) << 8 | u64::from(high)).to_le_bytes()
}

fn from_bc4(block: [u8; 8]) -> [f32; 16] {
    let (high, low) = (f32::from(block[0]), f32::from(block[1]));
    std::array::from_fn(|n| {
        let code = u64::from_le_bytes(block) >> (16 + 3 * n) & 7;
        let step = BC4_CODES.iter().position(|known| *known == code).unwrap_or(0);
        (high + (low - high) * step as f32 / 7.0) / 255.0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With the worst errors in luminance and in any channel, in steps of 255.
    fn round_trip(size: UVec2, texel: impl Fn(u32, u32) -> [u8; 3]) -> (LuminanceMips, Vec2) {
        let texel = |n| texel(n % size.x, n / size.x).into_iter().chain([255]);
        let bytes: Vec<u8> = (0..size.element_product()).flat_map(texel).collect();
        let packed = LuminanceMips::encode(&Mips::from_rgba8(size, bytes.clone(), true)).unwrap();
        let decoded = packed.decode();
        let errors = texels(&decoded).zip(texels(&bytes)).map(|(a, b)| (a - b) * 255.0);
        let errors =
            errors.map(|error| Vec2::new(error.dot(LUMA).abs(), error.abs().max_element()));
        let worst = errors.fold(Vec2::ZERO, Vec2::max);
        (packed, worst)
    }

    #[test]
    fn detail_in_brightness_is_kept_in_five_bits_a_texel() {
        let bricks = |x, y| if (x + y / 3) % 5 == 0 { [80, 50, 30] } else { [200, 125, 75] };
        let (packed, worst) = round_trip(uvec2(40, 24), bricks);
        // Half of one of BC4's seven steps between mortar and brick. A channel adds 565's rounding.
        let half_step = vec3(120.0, 75.0, 45.0).dot(LUMA) / 14.0;
        assert!(worst.x <= half_step && worst.y <= half_step + 4.2, "{worst}");
        let bits = |mips: &Mips| mips.levels().next().unwrap().1.len() * 8;
        assert_eq!(bits(&packed.color) + bits(&packed.ratio), 5 * 40 * 24);
    }

    #[test]
    fn black_white_and_near_black_stay_so() {
        for shade in [0, 1, 3, 255] {
            // Half a step of five bits is 4.1.
            let (_, worst) = round_trip(uvec2(4, 8), |_, _| [shade; 3]);
            assert!(worst.x <= 1.0 && worst.y <= 4.2, "{worst} at {shade}");
        }
    }

    #[test]
    fn what_is_not_in_whole_blocks_is_declined() {
        assert_eq!(LuminanceMips::encode(&Mips::from_rgba8(uvec2(6, 4), vec![9; 96], true)), None);
    }
}
