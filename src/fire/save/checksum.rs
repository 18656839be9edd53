//! Writes and reads the words of a saved fire while keeping their checksum, and names what can be
//! wrong with a file.

use std::array::from_fn;
use std::io::{self, ErrorKind, Read, Write};

use crate::fire::TILE_CELLS;
use crate::rng::Stream;

/// The version of the format that is written.
pub(super) const VERSION: u64 = 3;
/// No count or place is larger than this, so that no sum of them can overflow.
pub(super) const MAX_NUMBER: u64 = 1 << 61;

/// Why a saved field could not be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FireLoadError {
    /// It is some other kind of data.
    #[error("this is not a saved fire field")]
    NotAField,
    /// A later release wrote it, in this version of the format.
    #[error("the fire field has format version {0}, and this release reads up to {VERSION}")]
    Version(u64),
    /// It ends early.
    #[error("the fire field is cut short")]
    CutShort,
    /// A value is impossible, or the checksum is wrong.
    #[error("the fire field is damaged")]
    Damaged,
    /// The reader failed.
    #[error("the fire field cannot be read: {0}")]
    Io(#[source] io::Error),
}

/// A reader or a writer, with the checksum of the bytes that have passed through it.
pub(super) struct Checksummed<T> {
    pub inner: T,
    sum: Stream,
}

impl<T> Checksummed<T> {
    pub fn new(inner: T) -> Self {
        Self { inner, sum: Stream::default() }
    }

    pub fn checksum(&self) -> u64 {
        self.sum.to_bits()
    }

    /// Everything in the format is a whole number of words long, so no byte is left over.
    fn add(&mut self, bytes: &[u8]) {
        let (words, _) = bytes.as_chunks();
        self.sum = words.iter().fold(self.sum, |sum, word| sum.with(u64::from_le_bytes(*word)));
    }
}

impl<W: Write> Checksummed<W> {
    pub fn write_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.add(bytes);
        self.inner.write_all(bytes)
    }

    pub fn write_words<const N: usize>(&mut self, words: [u64; N]) -> io::Result<()> {
        self.write_bytes(words.map(u64::to_le_bytes).as_flattened())
    }

    pub fn write_u16s(&mut self, numbers: [u16; TILE_CELLS]) -> io::Result<()> {
        self.write_bytes(numbers.map(u16::to_le_bytes).as_flattened())
    }
}

impl<R: Read> Checksummed<R> {
    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N], FireLoadError> {
        let mut bytes = [0; N];
        self.inner.read_exact(&mut bytes).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => FireLoadError::CutShort,
            _ => FireLoadError::Io(error),
        })?;
        self.add(&bytes);
        Ok(bytes)
    }

    pub fn word(&mut self) -> Result<u64, FireLoadError> {
        self.bytes().map(u64::from_le_bytes)
    }

    /// Reads a word that may be no larger than `max`.
    pub fn up_to(&mut self, max: u64) -> Result<u64, FireLoadError> {
        Some(self.word()?).filter(|word| *word <= max).ok_or(FireLoadError::Damaged)
    }

    /// Reads a word that is 0 or 1.
    pub fn flag(&mut self) -> Result<bool, FireLoadError> {
        Ok(self.up_to(1)? == 1)
    }

    /// Reads x and z, which may be no further from zero than `max`.
    pub fn place(&mut self, max: u64) -> Result<(i64, i64), FireLoadError> {
        let (x, z) = (self.word()? as i64, self.word()? as i64);
        let is_within = x.unsigned_abs().max(z.unsigned_abs()) <= max;
        is_within.then_some((x, z)).ok_or(FireLoadError::Damaged)
    }

    pub fn u16s(&mut self) -> Result<[u16; TILE_CELLS], FireLoadError> {
        let bytes = self.bytes::<{ 2 * TILE_CELLS }>()?;
        Ok(from_fn(|cell| u16::from_le_bytes(bytes.as_chunks().0[cell])))
    }
}
