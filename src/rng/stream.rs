use super::hash::{GOLDEN_GAMMA, avalanche};

/// Names one independent sequence of draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
        stream
    }

    /// A stream of its own for one entity or tick. The order of keys matters.
    #[inline]
    #[must_use]
    pub const fn with(self, key: u64) -> Self {
        Self(avalanche(self.0.wrapping_add(GOLDEN_GAMMA) ^ key.wrapping_mul(GOLDEN_GAMMA)))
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
