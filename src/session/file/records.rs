//! Reads the records of a session's file in order, and verifies the checksum of each.

use std::io::{Read, Seek, SeekFrom};

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use super::format::{
    FIRST_OPTIONAL_KIND, Framer, Kind, MAGIC, MAX_RECORD_BYTES, unpacked_allowance,
};
use crate::session::header::FORMAT_VERSION;

const FOREIGN: &str = "this is not a Backburn session; make one with `play` or `run --record`";
const CUT_SHORT: &str = "it is cut short";
const UNREADABLE: &str = "it cannot be read";
const BOMB: &str = "it unpacks to more than the limit";
pub const MALFORMED: &str = "a record makes no sense";

pub trait Source: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> Source for T {}

/// How far reading has come.
#[derive(Clone, Default)]
pub struct Place {
    pub bytes: u64,
    unpacked_bytes: u64,
    framer: Framer,
}

pub struct Records {
    source: Box<dyn Source>,
    pub place: Place,
}

pub fn nothing_to_play(cause: &str) -> String {
    format!("the session is damaged before its first frame: {cause}")
}

impl Records {
    /// Reads the preamble, and gives the format's version too.
    pub fn open(source: Box<dyn Source>) -> Result<(Self, u32), String> {
        let mut records = Self { source, place: Place::default() };
        if records.take(MAGIC.len()).ok().as_deref() != Some(&MAGIC) {
            return Err(FOREIGN.into());
        }
        records.place.framer.check(&MAGIC);
        let version = records.take_checked(4).map_err(nothing_to_play)?;
        let Some(version) = (1..=FORMAT_VERSION).find(|known| version == known.to_le_bytes())
        else {
            let cause = format!("the session is in a newer format than version {FORMAT_VERSION}");
            return Err(cause + "; update Backburn to open it");
        };
        Ok((records, version))
    }

    pub fn go_to(&mut self, place: &Place) -> Result<(), &'static str> {
        self.place = place.clone();
        self.source.seek(SeekFrom::Start(place.bytes)).map(|_| ()).map_err(|_| UNREADABLE)
    }

    /// Reads a byte to find out.
    pub fn has_more(&mut self) -> bool {
        self.take(1).is_ok()
    }

    fn take(&mut self, count: usize) -> Result<Vec<u8>, &'static str> {
        let mut bytes = Vec::new();
        let mut source = (&mut self.source).take(count as u64);
        let read = source.read_to_end(&mut bytes).map_err(|_| UNREADABLE)?;
        self.place.bytes += read as u64;
        if read == count { Ok(bytes) } else { Err(CUT_SHORT) }
    }

    fn take_checked(&mut self, count: usize) -> Result<Vec<u8>, &'static str> {
        let bytes = self.take(count)?;
        let is_sound = self.take(4)? == self.place.framer.check(&bytes);
        if is_sound { Ok(bytes) } else { Err("a checksum fails") }
    }

    /// The next record's kind and its payload, still packed. An optional kind is `None`.
    pub fn next(&mut self) -> Result<(Option<Kind>, Vec<u8>), &'static str> {
        let head = self.take(5)?;
        self.place.framer.check(&head);
        let length = u32::from_le_bytes([head[0], head[1], head[2], head[3]]) as usize;
        if length > MAX_RECORD_BYTES {
            return Err("a record is longer than the limit");
        }
        let (packed, kind) = (self.take_checked(length)?, Kind::from_repr(head[4]));
        let is_sound = kind.is_some() || head[4] >= FIRST_OPTIONAL_KIND;
        if is_sound { Ok((kind, packed)) } else { Err(MALFORMED) }
    }

    pub fn unpack(&mut self, packed: &[u8]) -> Result<Vec<u8>, &'static str> {
        let cause = |status| if status == TINFLStatus::HasMoreOutput { BOMB } else { MALFORMED };
        let payload = decompress_to_vec_with_limit(packed, MAX_RECORD_BYTES)
            .map_err(|error| cause(error.status))?;
        self.place.unpacked_bytes += payload.len() as u64;
        let is_allowed = self.place.unpacked_bytes <= unpacked_allowance(self.place.bytes);
        if is_allowed { Ok(payload) } else { Err(BOMB) }
    }
}
