//! A [`Stream`] identifies one independent sequence of random numbers. It is a hash of a label,
//! such as `"embers"`, and of any integer keys, such as an entity or a tick.

use bevy::prelude::Reflect;

use super::hash::{GOLDEN_GAMMA, avalanche};

/// The first bits of pi's fraction: a number with no relation to the other constants.
const PI_BITS: u64 = 0x243f_6a88_85a3_08d3;

/// Names one independent sequence of draws.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias("fork", "substream"))]
pub struct Stream(u64);

impl Stream {
    /// The stream for a purpose, such as `"embers"`.
    pub const fn named(purpose: &str) -> Self {
        let bytes = purpose.as_bytes();
        let (mut stream, mut next) = (Self(0), 0);
        while next < bytes.len() {
            stream = stream.with(bytes[next] as u64);
            next += 1;
        }
        // This last round keeps a name from being equal to a shorter name with a key added.
        Self(avalanche(!stream.0))
    }

    /// A stream of its own for one entity or tick. The order of keys matters.
    #[inline]
    #[must_use]
    pub const fn with(self, key: u64) -> Self {
        Self(avalanche(self.0.wrapping_add(PI_BITS) ^ key.wrapping_mul(GOLDEN_GAMMA)))
    }

    /// A stream of its own for one cell of a grid.
    #[inline]
    #[must_use]
    pub const fn at(self, x: i64, z: i64) -> Self {
        self.with(x as u64).with(z as u64)
    }

    /// The stream that [`to_bits`](Self::to_bits) gave this number for.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// The stream as a number, for saving.
    pub const fn to_bits(self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::Stream;

    #[test]
    fn small_keys_and_similar_names_never_collide() {
        let roots =
            [Stream::default(), Stream::named(""), Stream::named("spark"), Stream::named("sparks")];
        let family = |root: Stream| {
            (0..128)
                .flat_map(move |x| (0..32).map(move |z| root.at(x, z)).chain([root.with(x as u64)]))
                .chain([root])
        };
        let all: Vec<Stream> = roots.into_iter().flat_map(family).collect();
        assert_eq!(all.iter().collect::<HashSet<_>>().len(), all.len());
    }
}
