//! The pixels that several clusters cover between them.
//!
//! Each edge has a key made from its ends in the world, which changes sign with its direction. A
//! cluster adds to a pixel the keys of the edges at which it stops there. When the sum is zero, each
//! such edge has been met by a neighbour going on from it, so the surface has no border in the
//! pixel. If it also holds one point of the pixel, it holds all.
//!
//! A gap of any width has two different edges, whose keys do not cancel. Keys have 56 bits, so they
//! would by chance about once in a thousand years of play, in one pixel of one frame.

use bevy::math::{Affine3A, Vec3A};
use bytemuck::Zeroable;

use super::lanes::Lanes;

/// The low bits of a sum count the clusters that hold the pixel's sample point.
const COUNT_BITS: u32 = 8;
/// Odd numbers with well-mixed bits: the fractions of the roots of 2, 3 and 5.
const MIX: [u64; 3] = [0x6a09_e667_f3bc_c909, 0xbb67_ae85_84ca_a73b, 0x3c6e_f372_fe94_f82b];

/// Both halves of the product, so that every bit of each factor reaches every bit of the result.
#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// Of where a vertex stands in the world, rounded to `f32` as it is on the GPU.
#[inline(always)]
pub fn vertex_key(transform: &Affine3A, vertex: Vec3A) -> u64 {
    // Adding zero turns -0.0 into 0.0.
    let at = transform.transform_point3a(vertex) + 0.0;
    let (x, y, z) =
        (u64::from(at.x.to_bits()), u64::from(at.y.to_bits()), u64::from(at.z.to_bits()));
    mix(mix((x << 32 | y) ^ MIX[0], z ^ MIX[1]), MIX[2])
}

/// Of a vertex that no other instance shares. It is cheaper than [`vertex_key`].
#[inline(always)]
pub fn inner_key(instance: usize, vertex: u32) -> u64 {
    mix(((instance as u64) << 32 | u64::from(vertex)) ^ MIX[1], MIX[2])
}

/// Two numbers that are summed apart.
pub type Key = [u32; 2];
/// In place of the key of an edge at which the surface ends.
pub const SILHOUETTE: Key = [0; 2];

#[inline(always)]
pub fn edge_key(from: u64, to: u64) -> Key {
    let (there, back) = (mix(from ^ MIX[0], to), mix(to ^ MIX[0], from));
    let half = |shift: u32| ((there >> shift) as u32).wrapping_sub((back >> shift) as u32);
    [half(0) << COUNT_BITS, half(32)]
}

/// What has been gathered in eight pixels of a row. A pixel is empty while its `nearest` is zero.
#[derive(Clone, Copy, Debug, Zeroable)]
#[repr(align(64))]
struct Slots {
    sums: [[f32; 8]; 2],
    farthest: [f32; 8],
    nearest: [f32; 8],
}

#[derive(Clone, Debug, Default)]
pub struct Seams {
    slots: Vec<Slots>,
    /// What the others hold is left from an earlier frame.
    is_used: Vec<bool>,
}

impl Seams {
    #[inline(always)]
    pub fn clear(&mut self, pixels: usize) {
        self.is_used.clear();
        self.is_used.resize(pixels / 8, false);
        if self.slots.len() < pixels / 8 {
            self.slots = vec![Slots::zeroed(); pixels / 8];
        }
    }

    /// Adds a cluster's `sums` to those of the `index`th eight pixels that are in the mask
    /// `wanted`, and draws any that this closes. The cluster lies between the two depths there.
    #[inline(always)]
    pub fn add<L: Lanes>(
        &mut self,
        pixels: &mut [f32],
        index: usize,
        wanted: L,
        sums: [L; 2],
        [farthest, nearest]: [L; 2],
    ) {
        let (pixels, slots) = (&mut pixels.as_chunks_mut::<8>().0[index], &mut self.slots[index]);
        let is_used =
            L::mask_of(u8::from(std::mem::replace(&mut self.is_used[index], true)).wrapping_neg());
        let (old_farthest, old_nearest) =
            (L::load(&slots.farthest), L::load(&slots.nearest) & is_used);
        let (old_sums, zero) = ([L::load(&slots.sums[0]), L::load(&slots.sums[1])], L::splat(0.0));
        let wanted = wanted & L::load(pixels).below(nearest);
        // What lies at another depth is another surface, whose neighbours will not come now.
        let is_apart =
            wanted & (nearest.below(old_farthest) | (farthest.below(old_nearest) ^ wanted));
        let low = (sums[0] & wanted).add_bits(old_sums[0].without(is_apart));
        let high = (sums[1] & wanted).add_bits(old_sums[1].without(is_apart));
        let farthest =
            is_apart.choose(farthest, wanted.choose(farthest.min(old_farthest), old_farthest));
        let nearest = (nearest & wanted).max(old_nearest.without(is_apart));
        let has_no_border = (low & L::splat_bits(u32::MAX << COUNT_BITS) | high).same_bits(zero);
        let is_closed = (wanted & has_no_border).without(low.same_bits(zero));
        *pixels = L::load(pixels).max(farthest & is_closed).to_array();
        *slots = Slots {
            sums: [low.to_array(), high.to_array()],
            farthest: farthest.to_array(),
            nearest: nearest.without(is_closed).to_array(),
        };
    }
}
