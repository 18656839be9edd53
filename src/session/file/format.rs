//! The framing of a session's file: its magic bytes, kinds of record, checksums and limits.

use crate::frame::TICKS_PER_SECOND;
use crate::session::header::FORMAT_VERSION;

/// The line ends in it show up a transfer that treated the file as text.
pub const MAGIC: [u8; 12] = *b"BACKBURN\r\n\x1a\n";
/// Records of this kind and above are for later releases to add, and a reader skips those that it does not know.
pub const FIRST_OPTIONAL_KIND: u8 = 128;

pub const MAX_FILE_BYTES: u64 = 1 << 30;
/// Packed or unpacked.
pub const MAX_RECORD_BYTES: usize = 16 << 20;
/// All the records together may unpack to this, and to [`MAX_EXPANSION`] times their own size more.
const FREE_UNPACKED_BYTES: u64 = 32 << 20;
const MAX_EXPANSION: u64 = 100;
pub const MAX_UNPACKED_BYTES: u64 = 4 << 30;
pub const MAX_TICKS: u64 = 24 * 3600 * TICKS_PER_SECOND;

/// The most that the records in the first `file_bytes` of a file may unpack to.
pub fn unpacked_allowance(file_bytes: u64) -> u64 {
    (FREE_UNPACKED_BYTES + MAX_EXPANSION * file_bytes).min(MAX_UNPACKED_BYTES)
}

/// The kinds of record, which a file has by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u8)]
pub enum Kind {
    Header,
    Land,
    Key,
    Ticks,
    Cut,
    End,
    Model,
    Tile,
}

/// Frames records. Each checksum covers the whole file so far but for earlier checksums, so a
/// record that is missing, repeated or out of place fails as surely as a changed one.
#[derive(Clone, Default)]
pub struct Framer(crc32fast::Hasher);

impl Framer {
    /// Takes `bytes` into the checksum, and gives the checksum so far.
    pub fn check(&mut self, bytes: &[u8]) -> [u8; 4] {
        self.0.update(bytes);
        self.0.clone().finalize().to_le_bytes()
    }

    fn seal(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        let checksum = self.check(&bytes);
        bytes.extend(checksum);
        bytes
    }

    pub fn preamble(&mut self) -> Vec<u8> {
        self.seal([&MAGIC[..], &FORMAT_VERSION.to_le_bytes()].concat())
    }

    /// `packed` is raw DEFLATE.
    pub fn record(&mut self, kind: u8, packed: &[u8]) -> Vec<u8> {
        self.seal([&(packed.len() as u32).to_le_bytes()[..], &[kind], packed].concat())
    }
}
