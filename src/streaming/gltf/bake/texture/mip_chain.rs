//! Making the mip chain of a picture.
//!
//! Each mip is a box filter of the one before, in floats, so rounding does not build up. sRGB
//! colours are averaged in linear light, and weighted by alpha where they are see-through. An odd
//! side uses three taps, so that every texel counts equally.

use std::sync::LazyLock;

use bevy::color::Srgba;
use bevy::math::{UVec2, Vec4};
use ktx2::Format;

use crate::streaming::ktx::Mips;

/// The resolution of the table from linear light to sRGB. Even the darkest step of 8-bit sRGB spans
/// five of these.
const LINEAR_STEPS: f32 = 16_383.0;

static TO_LINEAR: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| Srgba::gamma_function(byte as f32 / 255.0)));

static TO_SRGB: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let encode = |step| to_byte(Srgba::gamma_function_inverse(f32::from(step) / LINEAR_STEPS));
    (0..=LINEAR_STEPS as u16).map(encode).collect()
});

pub fn to_byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

/// The texels under texel `at` of the next mip, each with its share. An odd side has three.
fn taps(side: u32, at: u32) -> impl Iterator<Item = (u32, f32)> + Clone {
    let (half, whole) = ((side / 2) as f32, side as f32);
    let shares = match side {
        1 => [1.0, 0.0, 0.0],
        _ if side.is_multiple_of(2) => [0.5, 0.5, 0.0],
        _ => [(half - at as f32) / whole, half / whole, (at + 1) as f32 / whole],
    };
    (2 * at..).zip(shares).take_while(|(_, share)| *share > 0.0)
}

fn halve(size: UVec2, texel: impl Fn(usize) -> Vec4) -> (UVec2, Vec<Vec4>) {
    let half = (size / 2).max(UVec2::ONE);
    let mut texels = Vec::with_capacity(half.element_product() as usize);
    for rows in (0..half.y).map(|y| taps(size.y, y)) {
        for columns in (0..half.x).map(|x| taps(size.x, x)) {
            let row = |y: u32| {
                let weighted = |(x, share)| texel((y * size.x + x) as usize) * share;
                columns.clone().map(weighted).sum::<Vec4>()
            };
            texels.push(rows.clone().map(|(y, share)| row(y) * share).sum());
        }
    }
    (half, texels)
}

/// Appends each smaller mip to `bytes`, which holds the largest.
fn extend<const N: usize>(
    format: Format,
    size: UVec2,
    mut bytes: Vec<u8>,
    decode: impl Fn([u8; N]) -> Vec4,
    encode: impl Fn(Vec4) -> [u8; N],
) -> Mips {
    let count = size.max_element().ilog2() + 1;
    let (mut mip, mut texels) = halve(size, |n| decode(bytes.as_chunks().0[n]));
    for _ in 1..count {
        bytes.extend(texels.iter().flat_map(|texel| encode(*texel)));
        (mip, texels) = halve(mip, |n| texels[n]);
    }
    Mips::new_2d(format, size, count, bytes)
}

impl Mips {
    /// The whole chain of a picture with four bytes to a texel, from the top row down.
    ///
    /// # Panics
    ///
    /// If `size` is empty, or is not that of `bytes`.
    pub fn from_rgba8(size: UVec2, bytes: Vec<u8>, is_srgb: bool) -> Self {
        assert_eq!(bytes.len() as u64, 4 * size.as_u64vec2().element_product());
        if !is_srgb {
            let decode = |texel: [u8; 4]| Vec4::from(texel.map(f32::from)) / 255.0;
            let encode = |texel: Vec4| texel.to_array().map(to_byte);
            return extend(Format::R8G8B8A8_UNORM, size, bytes, decode, encode);
        }
        from_srgb(size, bytes, |_| 1.0)
    }

    /// The same for an sRGB picture that is cut out where its alpha is under `cutoff`. Its holes lend no
    /// colour to the rest, and every mip is as much cut out as the largest.
    ///
    /// # Panics
    ///
    /// If `size` is empty, or is not that of `bytes`.
    pub fn from_cut_out(size: UVec2, bytes: Vec<u8>, cutoff: u8) -> Self {
        assert_eq!(bytes.len() as u64, 4 * size.as_u64vec2().element_product());
        let mut mips = from_see_through(size, bytes);
        keep_coverage(&mut mips, cutoff);
        mips
    }
}

/// Each texel's colour counts by `weight` of its alpha, which must be linear in it and above zero.
fn from_srgb(size: UVec2, bytes: Vec<u8>, weight: impl Fn(f32) -> f32) -> Mips {
    let (to_linear, to_srgb) = (&*TO_LINEAR, &*TO_SRGB);
    let decode = |texel: [u8; 4]| {
        let alpha = f32::from(texel[3]) / 255.0;
        (Vec4::from(texel.map(|byte| to_linear[usize::from(byte)])) * weight(alpha)).with_w(alpha)
    };
    let encode = |texel: Vec4| {
        let steps = (texel * (LINEAR_STEPS / weight(texel.w)) + 0.5).min(Vec4::splat(LINEAR_STEPS));
        let [r, g, b, _] = steps.to_array().map(|step| to_srgb[step as usize]);
        [r, g, b, to_byte(texel.w)]
    };
    extend(Format::R8G8B8A8_SRGB, size, bytes, decode, encode)
}

/// For an sRGB picture with clear parts, whose colour would otherwise make a fringe round the rest.
pub fn from_see_through(size: UVec2, bytes: Vec<u8>) -> Mips {
    from_srgb(size, bytes, |alpha| alpha + 1e-3)
}

pub fn from_rgba16(size: UVec2, bytes: Vec<u8>) -> Mips {
    let decode = |texel: [u8; 8]| Vec4::from(bytemuck::cast::<_, [u16; 4]>(texel).map(f32::from));
    let encode = |texel: Vec4| bytemuck::cast(texel.to_array().map(|x| (x + 0.5) as u16));
    extend(Format::R16G16B16A16_UNORM, size, bytes, decode, encode)
}

/// Scales alpha in 8-bit mips so that each has as much at `cutoff` or above as the largest.
/// Averaging alone would make far leaves and fences dissolve.
pub fn keep_coverage(mips: &mut Mips, cutoff: u8) {
    let lengths: Vec<usize> = mips.levels().map(|(_, bytes)| bytes.len() / 4).collect();
    let (top, mut rest) = mips.bytes.as_chunks_mut::<4>().0.split_at_mut(lengths[0]);
    let least_kept = f32::from(cutoff);
    let covered = |texels: &[[u8; 4]]| {
        texels.iter().filter(|texel| f32::from(texel[3]) >= least_kept).count()
    };
    let coverage = covered(top) as f64 / top.len() as f64;
    for length in &lengths[1..] {
        let mip;
        (mip, rest) = rest.split_at_mut(*length);
        let wanted = (coverage * *length as f64).round() as usize;
        if wanted == 0 || wanted == covered(mip) {
            continue;
        }
        let mut alphas: Vec<u8> = mip.iter().map(|texel| texel[3]).collect();
        let edge = *alphas.select_nth_unstable(length - wanted).1;
        for texel in mip {
            texel[3] = (f32::from(texel[3]) * least_kept / f32::from(edge.max(1))) as u8;
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::uvec2;

    use super::*;

    #[test]
    fn black_and_white_average_to_half_the_light() {
        let bytes = [[0; 4], [255; 4]].concat();
        let smallest = |is_srgb| Mips::from_rgba8(uvec2(2, 1), bytes.clone(), is_srgb).bytes;
        assert_eq!(smallest(true)[8..], [188, 188, 188, 128]);
        assert_eq!(smallest(false)[8..], [128; 4]);
    }

    #[test]
    fn what_is_clear_lends_no_colour() {
        let leaf_on_black = [[0; 4], [40, 200, 0, 255]].concat();
        assert_eq!(from_see_through(uvec2(2, 1), leaf_on_black).bytes[8..], [40, 200, 0, 128]);
    }

    #[test]
    fn every_shade_survives_the_trip_through_linear_light() {
        for shade in 0..=255 {
            let mips = Mips::from_rgba8(uvec2(3, 5), vec![shade; 60], true);
            assert_eq!(mips.bytes, vec![shade; 4 * (15 + 2 + 1)]);
        }
    }

    #[test]
    fn every_texel_of_an_odd_side_counts_alike() {
        for lit in 0..35 {
            let texel = |n| bytemuck::cast::<_, [u8; 8]>([if n == lit { 35_000u16 } else { 0 }; 4]);
            let mips = from_rgba16(uvec2(7, 5), (0..35).flat_map(texel).collect());
            assert_eq!(mips.bytes.last_chunk(), Some(&1000u16.to_le_bytes()), "texel {lit}");
        }
    }

    #[test]
    fn a_thin_fence_covers_as_much_from_afar() {
        let alpha = |n: u32| if (n % 64).is_multiple_of(5) { 129 + (n / 64 * 2) as u8 } else { 0 };
        let bytes = (0..64 * 64).flat_map(|n| [9, 9, 9, alpha(n)]).collect();
        let mut mips = Mips::from_rgba8(uvec2(64, 64), bytes, true);
        let coverage = |mips: &Mips, mip| {
            let (size, bytes) = mips.levels().nth(mip).unwrap();
            let kept = bytes.chunks(4).filter(|texel| texel[3] >= 128).count();
            kept as f32 / size.element_product() as f32
        };
        assert_eq!(coverage(&mips, 2), 0.0);
        keep_coverage(&mut mips, 128);
        assert!((coverage(&mips, 2) - coverage(&mips, 0)).abs() < 0.05);
    }
}
