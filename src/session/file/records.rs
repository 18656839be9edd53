//! Reads the records of a session's file in order, and verifies the checksum of each.

use std::io::{Read, Seek, SeekFrom};

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use super::format::{FIRST_OPTIONAL_KIND, Kind, MAGIC, MAX_RECORD_BYTES, unpacked_allowance};
use crate::rewind::{Damage, Framing};
use crate::session::header::FORMAT_VERSION;

pub const FOREIGN: &str = "this is not a Backburn session; make one with `play` or `run --record`";
pub const BOMB: &str = "it unpacks to more than the limit";
pub const MALFORMED: &str = Damage::Malformed.cause();

pub trait Source: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> Source for T {}

/// How far reading has come.
#[derive(Clone, Default)]
pub struct Place {
    unpacked_bytes: u64,
    framing: Framing,
}

impl Place {
    pub fn bytes(&self) -> u64 {
        self.framing.bytes_read()
    }
}

pub struct Records {
    source: Box<dyn Source>,
    pub place: Place,
    /// A limit on all the records unpacked, besides the format's own.
    pub max_unpacked_bytes: Option<u64>,
}

pub fn nothing_to_play(cause: &str) -> String {
    format!("the session is damaged before its first frame: {cause}")
}

impl Records {
    /// Reads the preamble, and gives the format's version too.
    pub fn open(source: Box<dyn Source>) -> Result<(Self, u32), String> {
        let mut records = Self { source, place: Place::default(), max_unpacked_bytes: None };
        let version = match records.place.framing.read_preamble(&mut records.source, &MAGIC) {
            Err(Damage::Foreign) => return Err(FOREIGN.into()),
            version => version.map_err(|damage| nothing_to_play(damage.cause()))?,
        };
        if !(1..=FORMAT_VERSION).contains(&version) {
            let cause = format!("the session is in a newer format than version {FORMAT_VERSION}");
            return Err(cause + "; update Backburn to open it");
        }
        Ok((records, version))
    }

    pub fn go_to(&mut self, place: &Place) -> Result<(), &'static str> {
        self.place = place.clone();
        self.source
            .seek(SeekFrom::Start(place.bytes()))
            .map(|_| ())
            .map_err(|_| Damage::Unreadable.cause())
    }

    /// Reads a byte to find out.
    pub fn has_more(&mut self) -> bool {
        self.source.read_exact(&mut [0]).is_ok()
    }

    /// The next record's kind and its payload, still packed. An optional kind is `None`.
    pub fn next(&mut self) -> Result<(Option<Kind>, Vec<u8>), &'static str> {
        let record = self.place.framing.read_record(&mut self.source, MAX_RECORD_BYTES);
        let (number, packed) = record.map_err(Damage::cause)?;
        let kind = Kind::from_repr(number);
        let is_sound = kind.is_some() || number >= FIRST_OPTIONAL_KIND;
        if is_sound { Ok((kind, packed)) } else { Err(MALFORMED) }
    }

    pub fn unpack(&mut self, packed: &[u8]) -> Result<Vec<u8>, &'static str> {
        let cause = |status| if status == TINFLStatus::HasMoreOutput { BOMB } else { MALFORMED };
        let payload = decompress_to_vec_with_limit(packed, MAX_RECORD_BYTES)
            .map_err(|error| cause(error.status))?;
        self.place.unpacked_bytes += payload.len() as u64;
        let is_allowed = self.place.unpacked_bytes
            <= unpacked_allowance(self.place.bytes())
                .min(self.max_unpacked_bytes.unwrap_or(u64::MAX));
        if is_allowed { Ok(payload) } else { Err(BOMB) }
    }
}
