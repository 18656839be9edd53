//! A session: one run of a level, as it is played, recorded, rewound, replayed and checked.
//!
//! A session holds the same play twice. Its inputs, with a hash of the state after each, let `verify`
//! simulate it again. Its frames let it be watched with no simulation, under any later rules.
//!
//! | Part | Job |
//! |---|---|
//! | `live.rs`, `history.rs` | Playing: each tick is simulated and recorded, and snapshots are kept for rewinding |
//! | `codec/`, `track/`, `file/` | Inputs and frames as bytes; all the frames, in memory; the file on disk |
//! | `launch.rs`, `script.rs`, `bundled.rs` | Finding the scenario and the script that a session starts from |
//! | `pack.rs` | A level and its maker's win, in one file to share |
//! | `verify.rs`, `rank.rs` | Whether the inputs give the score, and whether it can be compared with others |

pub mod bundled;
mod codec;
mod file;
mod header;
mod history;
mod launch;
mod live;
pub mod pack;
mod rank;
mod recording;
mod script;
#[cfg(test)]
mod tests;
mod track;
mod verify;

pub use self::file::{Recorder, Summary, read, read_header, read_in_background};
pub use self::header::{Header, Origin, PackLabel, Start};
pub use self::history::SNAPSHOT_TICKS;
pub use self::launch::LaunchOptions;
pub use self::live::{LiveSession, Step};
pub use self::rank::{Unranked, awarded};
pub use self::recording::Recording;
pub use self::script::Script;
pub use self::track::{EchoSpan, MarkKind, Track};
pub use self::verify::{Verdict, verify, verify_file};
