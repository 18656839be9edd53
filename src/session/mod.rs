//! The timeline: playing, recording, rewinding, reading and checking sessions.
//!
//! `docs/session-format.md` describes the file.

mod archive;
pub mod bundled;
mod codec;
mod format;
mod header;
mod history;
mod land;
mod live;
mod plan;
mod rank;
mod reader;
mod recorder;
mod recording;
mod records;
mod resimulation;
mod saving;
mod script;
mod session_file;
mod stored_land;
mod summary;
#[cfg(test)]
mod tests;
mod track;
mod unpacked;
mod verify;
mod wire;
mod writer;

pub use self::header::{Header, Origin, Start};
pub use self::history::SNAPSHOT_TICKS;
pub use self::live::{LiveSession, Step};
pub use self::plan::Plan;
pub use self::rank::{Unranked, awarded};
pub use self::reader::read;
pub use self::recorder::Recorder;
pub use self::recording::Recording;
pub use self::script::Script;
pub use self::session_file::read_header;
pub use self::summary::Summary;
pub use self::track::{EchoSpan, MarkKind, Track};
pub use self::verify::{Verdict, verify, verify_file};
