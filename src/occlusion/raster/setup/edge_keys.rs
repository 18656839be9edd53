//! Hashes that identify an edge by the positions of its ends, so that two clusters can tell that
//! they share it.
//!
//! The key of an edge from A to B is the negative of the key from B to A, so the keys of a shared
//! edge sum to zero. Keys have 56 bits. Those of different edges would cancel by chance about once
//! in a thousand years of play, in one pixel of one frame.

use bevy::math::{Affine3A, Vec3A};

/// A key leaves this many low bits free. In a pixel's sum, they count the clusters that cover its
/// sample point.
pub const COUNT_BITS: u32 = 8;

/// Odd numbers with well-mixed bits: the fractions of the roots of 2, 3 and 5.
const MIX: [u64; 3] = [0x6a09_e667_f3bc_c909, 0xbb67_ae85_84ca_a73b, 0x3c6e_f372_fe94_f82b];

/// Two halves, which are summed separately so that each fits a SIMD lane.
pub type EdgeKey = [u32; 2];

/// Takes the place of a key for an edge at which the visible surface ends, and which nothing can
/// cancel.
pub const SILHOUETTE: EdgeKey = [0; 2];

/// A folded multiply: it combines both halves of the product, so every bit of each factor affects
/// every bit of the result.
#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// Hashes a vertex's position in the world, rounded to `f32` as it is on the GPU.
#[inline(always)]
pub fn vertex_key(transform: &Affine3A, vertex: Vec3A) -> u64 {
    // Adding zero turns -0.0 into 0.0.
    let at = transform.transform_point3a(vertex) + 0.0;
    let (x, y, z) =
        (u64::from(at.x.to_bits()), u64::from(at.y.to_bits()), u64::from(at.z.to_bits()));
    mix(mix((x << 32 | y) ^ MIX[0], z ^ MIX[1]), MIX[2])
}

/// Hashes the index of a vertex that no other instance shares, which is cheaper than
/// [`vertex_key`].
#[inline(always)]
pub fn inner_key(instance: usize, vertex: u32) -> u64 {
    mix(((instance as u64) << 32 | u64::from(vertex)) ^ MIX[1], MIX[2])
}

/// The key of the edge between two hashed vertices.
#[inline(always)]
pub fn edge_key(from: u64, to: u64) -> EdgeKey {
    let (there, back) = (mix(from ^ MIX[0], to), mix(to ^ MIX[0], from));
    let half = |shift: u32| ((there >> shift) as u32).wrapping_sub((back >> shift) as u32);
    [half(0) << COUNT_BITS, half(32)]
}
