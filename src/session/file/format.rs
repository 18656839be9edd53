//! A session file's magic bytes, kinds of record and limits. The `rewind` plugin frames its records.

use crate::frame::TICKS_PER_SECOND;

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
