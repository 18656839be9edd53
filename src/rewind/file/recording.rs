//! A recording in memory, reading one from a file, and deciding whether it belongs to this app.
//!
//! A file has a header and then a record for each tick, all coded by `postcard`. A rewind adds a record
//! that cuts the ticks before it, so the file never has to shrink.

use std::any::type_name;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use bevy::ecs::component::Mutable;
use bevy::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::framing::{Damage, Framing};
use crate::rewind::state::{StateHash, checksum};

/// The line ends in it show up a transfer that treated the file as text.
pub const MAGIC: &[u8] = b"BBREWIND\r\n\x1a\n";
pub const VERSION: u32 = 1;
pub const MAX_RECORD_BYTES: usize = 1 << 20;

/// The kinds of record.
pub const HEADER: u8 = 0;
pub const TICK: u8 = 1;
pub const CUT: u8 = 2;

/// All that a tick learns from outside: keys, clicks and the like. Any resource with these traits is one.
pub trait RewindInput:
    Resource<Mutability = Mutable> + Clone + Default + Serialize + DeserializeOwned
{
}

impl<I: Resource<Mutability = Mutable> + Clone + Default + Serialize + DeserializeOwned> RewindInput
    for I
{
}

/// Why a recording cannot be read, written or played.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RecordingError {
    /// The system refused to open or write its file.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// Not even its header can be read.
    #[error("the recording cannot be opened: {0}")]
    Damaged(#[from] Damage),
    /// A later release wrote it.
    #[error(
        "the recording is in format {0}, and this release reads only format {VERSION}; update it"
    )]
    NewerFormat(u32),
    /// It was made with another input type, timestep or set of registered types. The text says which.
    #[error("the recording is from another game, or another version of this one: {0}")]
    OtherGame(String),
}

/// What a recording knows of the app that made it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    input_name: String,
    /// The checksum of the default input, which nearly any change of its fields alters.
    input_shape: u64,
    pub timestep: Duration,
    pub parts: Vec<String>,
    /// The hashes of the state before the first tick.
    pub start: Vec<u32>,
}

/// What a recording keeps of a hash.
pub fn short_hashes(hash: &StateHash) -> Vec<u32> {
    hash.parts().map(|(_, sum)| sum as u32).collect()
}

fn input_of<I: RewindInput>() -> (String, u64) {
    (ShortName(type_name::<I>()).to_string(), checksum(&I::default()))
}

impl Header {
    pub fn new<I: RewindInput>(timestep: Duration, start: &StateHash) -> Self {
        let (input_name, input_shape) = input_of::<I>();
        let parts = start.parts().map(|(name, _)| name.into()).collect();
        Self { input_name, input_shape, timestep, parts, start: short_hashes(start) }
    }

    fn check_input<I: RewindInput>(&self) -> Result<(), RecordingError> {
        let cause = match input_of::<I>() {
            (name, _) if name != self.input_name => {
                format!("its input is `{}`, not `{name}`", self.input_name)
            }
            (name, shape) if shape != self.input_shape => format!("its `{name}` has other fields"),
            _ => return Ok(()),
        };
        Err(RecordingError::OtherGame(cause))
    }

    /// Whether the app that `own` describes can play this recording.
    pub fn check_against(&self, own: &Self) -> Result<(), RecordingError> {
        let only_in = |a: &Self, b: &Self| a.parts.iter().find(|it| !b.parts.contains(it)).cloned();
        let cause = match (only_in(self, own), only_in(own, self)) {
            (Some(part), _) => format!("it has `{part}`, which is not registered here"),
            (_, Some(part)) => format!("it lacks `{part}`, which is registered here"),
            _ if self.timestep != own.timestep => {
                format!("its timestep is {:?}, not {:?}", self.timestep, own.timestep)
            }
            _ => return Ok(()),
        };
        Err(RecordingError::OtherGame(cause))
    }
}

/// The input of each tick, and the hash of the state after it.
///
/// From the first tick on, the plugin keeps the current one as a resource.
#[derive(Resource, Clone, Debug)]
#[doc(alias("replay", "demo"))]
pub struct Recording<I: RewindInput> {
    pub(in crate::rewind) header: Header,
    pub(in crate::rewind) ticks: Vec<(I, Vec<u32>)>,
    damage: Option<Damage>,
}

/// A payload must hold one value and no more.
fn decode<T: DeserializeOwned>(payload: &[u8]) -> Result<T, Damage> {
    match postcard::take_from_bytes(payload) {
        Ok((value, [])) => Ok(value),
        _ => Err(Damage::Malformed),
    }
}

impl<I: RewindInput> Recording<I> {
    pub(in crate::rewind) fn new(header: Header) -> Self {
        Self { header, ticks: Vec::new(), damage: None }
    }

    /// Reads a file, up to any [`damage`](Self::damage).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, RecordingError> {
        let path = path.as_ref();
        let file =
            File::open(path).map_err(|cause| RecordingError::File { path: path.into(), cause })?;
        Self::read(BufReader::new(file))
    }

    /// The same from any source of bytes.
    pub fn read(mut source: impl Read) -> Result<Self, RecordingError> {
        let mut framing = Framing::default();
        let version = framing.read_preamble(&mut source, MAGIC)?;
        if version != VERSION {
            return Err(RecordingError::NewerFormat(version));
        }
        let (kind, payload) = framing.read_record(&mut source, MAX_RECORD_BYTES)?;
        let header: Header = decode(&payload)?;
        if kind != HEADER || header.parts.len() != header.start.len() {
            return Err(Damage::Malformed.into());
        }
        header.check_input::<I>()?;
        let mut recording = Self::new(header);
        loop {
            let start = framing.bytes_read();
            let record = framing.read_record(&mut source, MAX_RECORD_BYTES);
            if let Err(damage) = record.and_then(|(kind, payload)| recording.apply(kind, &payload))
            {
                let is_at_end = damage == Damage::CutShort && framing.bytes_read() == start;
                return Ok(Self { damage: (!is_at_end).then_some(damage), ..recording });
            }
        }
    }

    fn apply(&mut self, kind: u8, payload: &[u8]) -> Result<(), Damage> {
        match kind {
            TICK => {
                let tick: (I, Vec<u32>) = decode(payload)?;
                let is_whole = tick.1.len() == self.header.parts.len();
                is_whole.then(|| self.ticks.push(tick)).ok_or(Damage::Malformed)
            }
            CUT => decode(payload).map(|length| self.ticks.truncate(length)),
            _ => Err(Damage::Malformed),
        }
    }

    /// How many ticks it has.
    pub fn length(&self) -> u64 {
        self.ticks.len() as u64
    }

    /// The input of each tick, in order.
    pub fn inputs(&self) -> impl Iterator<Item = &I> {
        self.ticks.iter().map(|(input, _)| input)
    }

    /// Why its file could not be read to the end, if it could not. It has all the ticks before that place.
    pub fn damage(&self) -> Option<Damage> {
        self.damage
    }
}
