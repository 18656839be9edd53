//! The frames of a whole session, for seeking, replaying and rewinding.
//!
//! They are kept as video is: a key frame every ten seconds, with compressed deltas between. So a seek
//! decodes ten seconds at most, however long the session is. `frames.rs` keeps them, `archive.rs` moves
//! them to disk once there are many, and `events.rs` notes what happened, for the timeline.
//!
//! Past 8 MB, frames go to a file with no name, in the folder of sessions or else the system's temporary one.
//! If the disk is full, they stay in memory. If the disk cannot give them back, the game pauses to make them
//! again, and keeps them in memory from then on. For that a replay reads its session's file again. A session
//! being played simulates its inputs again, and so does a replay of these rules whose file is lost too.

mod archive;
mod decoding;
mod events;
mod frames;
mod resimulation;

pub(super) use self::archive::Archive;
pub use self::events::{EchoSpan, MarkKind};
pub use self::frames::Track;
pub(super) use self::resimulation::simulate_track;
