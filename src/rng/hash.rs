//! The hash functions that turn a seed, a stream and an index into a random number.
//!
//! A good hash flips about half of its output's bits when any one bit of its input flips, which is
//! called avalanche. So the hashes of 0, 1, 2 and so on serve as a random sequence, and any of them
//! can be worked out without those before it.

use bevy::reflect::TypePath;

/// 2^64 divided by the golden ratio: its multiples spread as evenly as any can.
pub(super) const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
/// The multipliers of David Stafford's 64-bit finaliser "Mix13".
const MIX_A: u64 = 0xbf58_476d_1ce4_e5b9;
const MIX_B: u64 = 0x94d0_49bb_1331_11eb;

/// Mix13, with `key` mixed in between its two rounds.
#[inline]
const fn keyed_avalanche(value: u64, key: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(MIX_A);
    let value = (value ^ (value >> 27) ^ key).wrapping_mul(MIX_B);
    value ^ (value >> 31)
}

#[inline]
pub(super) const fn avalanche(value: u64) -> u64 {
    keyed_avalanche(value, 0)
}

/// The hash behind a [`HashRng`](super::HashRng). Implement it to bring your own.
pub trait IndexHash: Clone + Send + Sync + 'static {
    /// Does the work that all draws of one stream share.
    fn keyed(seed: u64, stream: u64) -> Self;
    /// The draw at `index`.
    fn hash(&self, index: u64) -> u64;
}

/// The default hash: two rounds of multiply and shift, with a key word entering before each.
///
/// The second word keeps streams from being one sequence at different offsets.
#[derive(TypePath, Clone, Copy, Debug, PartialEq, Eq)]
#[doc(alias = "SplitMix64")]
pub struct Mix64 {
    offset: u64,
    key: u64,
}

impl IndexHash for Mix64 {
    #[inline]
    fn keyed(seed: u64, stream: u64) -> Self {
        let seed = avalanche(seed.wrapping_add(GOLDEN_GAMMA));
        let offset = avalanche(seed ^ stream);
        Self { offset, key: avalanche(offset.wrapping_add(seed)) }
    }

    #[inline]
    fn hash(&self, index: u64) -> u64 {
        keyed_avalanche(index.wrapping_mul(GOLDEN_GAMMA).wrapping_add(self.offset), self.key)
    }
}

/// Austin Appleby's 32-bit MurmurHash2, the classic choice for hashed randomness.
///
/// The message is the seed, stream and index as little-endian 64-bit numbers. Its hash under
/// Murmur's seed 0 is the high half of a draw, and under seed 1 the low half.
#[derive(TypePath, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Murmur2 {
    halves: [u32; 2],
}

impl Murmur2 {
    const MULTIPLIER: u32 = 0x5bd1_e995;
    const MESSAGE_BYTES: u32 = 24;

    /// Mixes the two 32-bit words of a number into the hash's state.
    #[inline]
    fn absorb(state: u32, number: u64) -> u32 {
        [number as u32, (number >> 32) as u32].into_iter().fold(state, |state, word| {
            let word = word.wrapping_mul(Self::MULTIPLIER);
            state.wrapping_mul(Self::MULTIPLIER)
                ^ (word ^ (word >> 24)).wrapping_mul(Self::MULTIPLIER)
        })
    }
}

impl IndexHash for Murmur2 {
    fn keyed(seed: u64, stream: u64) -> Self {
        let begin = |half| Self::absorb(Self::absorb(half ^ Self::MESSAGE_BYTES, seed), stream);
        Self { halves: [0, 1].map(begin) }
    }

    #[inline]
    fn hash(&self, index: u64) -> u64 {
        let [high, low] = self.halves.map(|state| {
            let state = Self::absorb(state, index);
            let state = (state ^ (state >> 13)).wrapping_mul(Self::MULTIPLIER);
            u64::from(state ^ (state >> 15))
        });
        high << 32 | low
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(256))]
        #[test]
        fn murmur2_agrees_with_an_independent_crate(seed: u64, stream: u64, index: u64) {
            let message = [seed, stream, index].map(u64::to_le_bytes).concat();
            let [high, low] = [0, 1].map(|half| u64::from(murmur2::murmur2(&message, half)));
            prop_assert_eq!(Murmur2::keyed(seed, stream).hash(index), high << 32 | low);
        }
    }

    #[test]
    fn one_bit_of_any_input_flips_half_the_output() {
        for input in 0..3 {
            for bit in 0..64 {
                let draw = |[seed, stream, index]: [u64; 3]| Mix64::keyed(seed, stream).hash(index);
                let flips: u32 = (0..512)
                    .map(|n| {
                        let mut flipped = [n; 3];
                        flipped[input] ^= 1 << bit;
                        (draw([n; 3]) ^ draw(flipped)).count_ones()
                    })
                    .sum();
                assert!((31 * 512..33 * 512).contains(&flips), "input {input} bit {bit}: {flips}");
            }
        }
    }
}
