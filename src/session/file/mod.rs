//! A session's file, which `docs/session-format.md` describes.
//!
//! The file is a list of compressed records with checksums, and is only ever appended to, so a crash
//! loses half a second at most. `recorder.rs` writes one during play, through the worker in `writer.rs`.
//! `streaming.rs` reads one through, for `reader.rs` to keep its frames or for `summary.rs` to count them.

mod format;
mod reader;
mod recorder;
mod records;
mod saving;
mod stored_land;
mod streaming;
mod summary;
mod writer;

pub(super) use self::format::MAX_TICKS;
#[cfg(test)]
pub(super) use self::format::{Kind, MAGIC, MAX_RECORD_BYTES};
#[cfg(test)]
pub(super) use self::reader::read_from;
pub use self::reader::{read, read_in_background};
pub use self::recorder::Recorder;
pub(super) use self::records::Source;
pub use self::streaming::read_header;
pub(super) use self::streaming::{SessionFile, Tiles};
pub use self::summary::Summary;
#[cfg(test)]
pub(super) use self::writer::{Message, write_all};
