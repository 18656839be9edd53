//! The frames of a whole session, for seeking, replaying and rewinding.
//!
//! They are kept as video is: a key frame every ten seconds, with compressed deltas between. So a seek
//! decodes ten seconds at most, however long the session is. `frames.rs` keeps them, `archive.rs` moves
//! them to disk once there are many, and `events.rs` notes what happened, for the timeline.

mod archive;
mod decoding;
mod events;
mod frames;
mod resimulation;

pub(super) use self::archive::Archive;
pub use self::events::{EchoSpan, MarkKind};
pub use self::frames::Track;
pub(super) use self::resimulation::simulate_track;
