//! The hash of the state, in named parts, so that a replay that differs can say where.

use std::sync::Arc;

use bevy::prelude::*;
use postcard::ser_flavors::Flavor;
use serde::Serialize;

use crate::rng::Stream;

/// Has all of an entity's components hashed into this part, in place of one part for each type. The name
/// must have been given to [`rewind_part`](super::RewindApp::rewind_part).
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Component)]
pub struct HashPart(pub &'static str);

/// A hash for each part of the state. Unless it is told otherwise, each registered type is a part.
///
/// It depends neither on the order of entities nor on their `Entity` values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[doc(alias("checksum", "desync"))]
pub struct StateHash {
    /// In alphabetical order.
    names: Arc<Vec<String>>,
    sums: Vec<u64>,
}

impl StateHash {
    pub(super) fn new(names: Arc<Vec<String>>) -> Self {
        Self { sums: vec![0; names.len()], names }
    }

    pub(super) fn index_of(&self, part: &str) -> Option<usize> {
        self.names.binary_search_by(|name| name.as_str().cmp(part)).ok()
    }

    /// A sum, so that order cannot matter.
    pub(super) fn add(&mut self, index: usize, hash: u64) {
        self.sums[index] = self.sums[index].wrapping_add(hash);
    }

    /// The hash of one part, if there is one of that name.
    pub fn part(&self, name: &str) -> Option<u64> {
        self.index_of(name).map(|index| self.sums[index])
    }

    /// Each part's name and hash, in alphabetical order.
    pub fn parts(&self) -> impl Iterator<Item = (&str, u64)> {
        self.names.iter().map(String::as_str).zip(self.sums.iter().copied())
    }

    /// The names of the parts in which `other` differs.
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = &str> {
        self.parts().filter(|(name, sum)| other.part(name) != Some(*sum)).map(|(name, _)| name)
    }
}

/// Hashes what Serde writes of a value. Unlike `std`'s `Hash` it takes floats, and it is the same on every
/// platform and compiler. Zero and minus zero hash alike.
///
/// # Panics
///
/// If the value cannot be serialised, as with `#[serde(flatten)]`, which writes a map of unknown length.
pub fn checksum<T: Serialize + ?Sized>(value: &T) -> u64 {
    postcard::serialize_with_flavor(value, Mixer::default()).unwrap_or_else(|error| {
        panic!("`{}` cannot be hashed: {error}", std::any::type_name::<T>())
    })
}

#[derive(Default)]
struct Mixer(Stream);

impl Flavor for Mixer {
    type Output = u64;

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.try_extend(&[byte])
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        // Floats come whole. CPUs may disagree on the sign of a zero, which is the same number.
        if let [0, 0, 0, 0x80] | [0, 0, 0, 0, 0, 0, 0, 0x80] = bytes {
            return self.try_push(0);
        }
        let word = |bytes: &[u8]| bytes.iter().fold(0, |word, byte| word << 8 | u64::from(*byte));
        self.0 = bytes.chunks(8).map(word).fold(self.0, Stream::with);
        Ok(())
    }

    fn finalize(self) -> postcard::Result<u64> {
        Ok(self.0.to_bits())
    }
}
