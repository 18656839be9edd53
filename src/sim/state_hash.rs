//! Hashing the state after each tick, so that `verify` can tell where a replay first differs.

use bevy::prelude::Component;
use postcard::ser_flavors::Flavor;
use serde::Serialize;
use strum::{EnumCount, VariantNames};

use crate::rng::Stream;

/// The parts that are hashed apart. `verify` gives the name of one that differs.
#[derive(Component, Clone, Copy, EnumCount, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum StatePart {
    Player,
    Physics,
    Fire,
    Villagers,
    Mission,
}

/// A hash for each [`StatePart`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateHash([u64; StatePart::COUNT]);

impl StateHash {
    /// It is a sum, so the order of entities cannot matter.
    pub(super) fn add(&mut self, part: StatePart, hash: Stream) {
        self.0[part as usize] = self.0[part as usize].wrapping_add(hash.to_bits());
    }

    /// What a session stores for each tick.
    pub fn short(self) -> [u32; StatePart::COUNT] {
        self.0.map(|hash| hash as u32)
    }
}

impl std::fmt::Display for StateHash {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:016x}", checksum(&self.0))
    }
}

/// Unlike `std`'s `Hash`, this takes floats, and is the same on every platform and compiler.
pub(super) fn checksum<T: Serialize>(value: &T) -> u64 {
    postcard::serialize_with_flavor(value, Mixer::default()).expect("state is plain data")
}

#[derive(Default)]
struct Mixer(Stream);

impl Flavor for Mixer {
    type Output = u64;

    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.try_extend(&[byte])
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        let word = |bytes: &[u8]| bytes.iter().fold(0, |word, byte| word << 8 | u64::from(*byte));
        self.0 = bytes.chunks(8).map(word).fold(self.0, Stream::with);
        Ok(())
    }

    fn finalize(self) -> postcard::Result<u64> {
        Ok(self.0.to_bits())
    }
}
