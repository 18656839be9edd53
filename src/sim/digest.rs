//! Hashing the state, part by part, so that a desync can be named.

use bevy::math::Vec3;

use crate::position::WorldPosition;
use crate::rng::Stream;

pub const PARTS: [&str; 5] = ["player", "physics", "fire", "villagers", "mission"];

/// A hash for each of [`PARTS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digest(pub [u64; PARTS.len()]);

impl Digest {
    /// What a session stores for each tick.
    pub fn short(self) -> [u32; PARTS.len()] {
        self.0.map(|hash| hash as u32)
    }
}

impl std::fmt::Display for Digest {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:016x}", Hasher::default().numbers(self.0).finish())
    }
}

/// Unlike `std`'s hashers, this one is the same on every platform and in every release.
#[derive(Clone, Copy, Default)]
pub(super) struct Hasher(Stream);

impl Hasher {
    pub fn numbers(self, numbers: impl IntoIterator<Item = u64>) -> Self {
        Self(numbers.into_iter().fold(self.0, Stream::with))
    }

    pub fn floats(self, floats: impl IntoIterator<Item = f32>) -> Self {
        self.numbers(floats.into_iter().map(|float| float.to_bits().into()))
    }

    pub fn vector(self, vector: Vec3) -> Self {
        self.floats(vector.to_array())
    }

    pub fn position(self, position: WorldPosition) -> Self {
        self.numbers(position.to_bits().to_array().map(|steps| steps as u64))
    }

    pub fn finish(self) -> u64 {
        self.0.to_bits()
    }
}
