//! The words of a saved field, and their checksum.

use std::array::from_fn;
use std::io::{self, ErrorKind, Read, Write};

use super::TILE_CELLS;
use crate::rng::Stream;

/// A field with no fuel models is still written as version 1.
pub(super) const VERSION: u64 = 3;
/// No count or place is larger than this, which leaves every sum of them room.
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

/// A reader or writer, and the checksum of the bytes that have passed.
pub(super) struct Summed<T>(pub T, pub Stream);

impl<T> Summed<T> {
    fn add(&mut self, bytes: &[u8]) {
        let (words, _) = bytes.as_chunks();
        self.1 = words.iter().fold(self.1, |sum, word| sum.with(u64::from_le_bytes(*word)));
    }
}

impl<W: Write> Summed<W> {
    pub fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.add(bytes);
        self.0.write_all(bytes)
    }

    pub fn put_words<const N: usize>(&mut self, words: [u64; N]) -> io::Result<()> {
        self.put(words.map(u64::to_le_bytes).as_flattened())
    }
}

impl<R: Read> Summed<R> {
    pub fn take<const N: usize>(&mut self) -> Result<[u8; N], FireLoadError> {
        let mut bytes = [0; N];
        self.0.read_exact(&mut bytes).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => FireLoadError::CutShort,
            _ => FireLoadError::Io(error),
        })?;
        self.add(&bytes);
        Ok(bytes)
    }

    pub fn word(&mut self) -> Result<u64, FireLoadError> {
        self.take().map(u64::from_le_bytes)
    }

    pub fn count(&mut self, max: u64) -> Result<u64, FireLoadError> {
        Some(self.word()?).filter(|count| *count <= max).ok_or(FireLoadError::Damaged)
    }

    pub fn place(&mut self, max: u64) -> Result<(i64, i64), FireLoadError> {
        let (x, z) = (self.word()? as i64, self.word()? as i64);
        let is_within = x.unsigned_abs().max(z.unsigned_abs()) <= max;
        is_within.then_some((x, z)).ok_or(FireLoadError::Damaged)
    }

    pub fn plane(&mut self) -> Result<[u16; TILE_CELLS], FireLoadError> {
        let bytes = self.take::<{ 2 * TILE_CELLS }>()?;
        Ok(from_fn(|cell| u16::from_le_bytes([bytes[2 * cell], bytes[2 * cell + 1]])))
    }
}
