//! A recording, which is the input and the state's hash for each tick, and the file that it is written to.

mod framing;
mod recorder;
mod recording;

pub use self::framing::{Damage, Framing};
pub(super) use self::recorder::Recorder;
pub(super) use self::recording::{Header, short_hashes};
pub use self::recording::{Recording, RecordingError, RewindInput};
