//! The framing of a file that only ever grows, and that can be read up to wherever it was cut off or damaged.

use std::io::Read;

/// Why a file could be read no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.cause())]
#[non_exhaustive]
pub enum Damage {
    /// It does not begin with the magic bytes.
    Foreign,
    /// It ends in the middle of a record.
    CutShort,
    /// The system refused to read it.
    Unreadable,
    /// A byte has changed, or a record is missing or out of place.
    Checksum,
    /// A record claims more bytes than are allowed.
    TooLong,
    /// A record is whole, but its contents make no sense.
    Malformed,
}

impl Damage {
    /// A clause that says so.
    pub const fn cause(self) -> &'static str {
        match self {
            Self::Foreign => "it is another kind of file",
            Self::CutShort => "it is cut short",
            Self::Unreadable => "it cannot be read",
            Self::Checksum => "a checksum fails",
            Self::TooLong => "a record is longer than the limit",
            Self::Malformed => "a record makes no sense",
        }
    }
}

/// Frames the records of a file, for a game that stores more than a [`Recording`](super::Recording) does.
///
/// The file is magic bytes and a version, and then records: a length, a kind and a payload. Numbers are
/// little-endian, of 32 bits, and the kind is one byte. The version and each record are followed by a CRC-32
/// of the whole file so far, without the earlier checksums. So a record that is missing, repeated or out of
/// place fails as surely as a changed one. Use one `Framing` for each pass over a file.
#[derive(Clone, Debug, Default)]
pub struct Framing {
    checksum: crc32fast::Hasher,
    bytes_read: u64,
}

impl Framing {
    /// The bytes that begin a file.
    pub fn preamble(&mut self, magic: &[u8], version: u32) -> Vec<u8> {
        self.seal([magic, &version.to_le_bytes()].concat())
    }

    /// The bytes of the next record. Write them in one call.
    pub fn record(&mut self, kind: u8, payload: &[u8]) -> Vec<u8> {
        self.seal([&(payload.len() as u32).to_le_bytes()[..], &[kind], payload].concat())
    }

    /// Reads the beginning of a file, and returns its version.
    pub fn read_preamble(&mut self, source: &mut impl Read, magic: &[u8]) -> Result<u32, Damage> {
        if self.take(source, magic.len()).ok().as_deref() != Some(magic) {
            return Err(Damage::Foreign);
        }
        self.check(magic);
        self.take_checked(source, 4).map(|version| little_endian(&version))
    }

    /// Reads the next record's kind and payload. At the end of the file that is [`Damage::CutShort`], with
    /// [`bytes_read`](Self::bytes_read) as it was.
    pub fn read_record(
        &mut self,
        source: &mut impl Read,
        max_bytes: usize,
    ) -> Result<(u8, Vec<u8>), Damage> {
        let head = self.take(source, 5)?;
        self.check(&head);
        match little_endian(&head[..4]) as usize {
            length if length > max_bytes => Err(Damage::TooLong),
            length => Ok((head[4], self.take_checked(source, length)?)),
        }
    }

    /// How far into the file reading has come.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// Takes `bytes` into the checksum, and returns the checksum so far.
    fn check(&mut self, bytes: &[u8]) -> [u8; 4] {
        self.checksum.update(bytes);
        self.checksum.clone().finalize().to_le_bytes()
    }

    fn seal(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        let checksum = self.check(&bytes);
        bytes.extend(checksum);
        bytes
    }

    fn take(&mut self, source: &mut impl Read, count: usize) -> Result<Vec<u8>, Damage> {
        let mut bytes = Vec::new();
        let read =
            source.take(count as u64).read_to_end(&mut bytes).map_err(|_| Damage::Unreadable)?;
        self.bytes_read += read as u64;
        if read == count { Ok(bytes) } else { Err(Damage::CutShort) }
    }

    fn take_checked(&mut self, source: &mut impl Read, count: usize) -> Result<Vec<u8>, Damage> {
        let bytes = self.take(source, count)?;
        if self.take(source, 4)? == self.check(&bytes) { Ok(bytes) } else { Err(Damage::Checksum) }
    }
}

fn little_endian(bytes: &[u8]) -> u32 {
    bytes.iter().rfold(0, |number, byte| number << 8 | u32::from(*byte))
}
