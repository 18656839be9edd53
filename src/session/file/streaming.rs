//! Streams a session's file in bounded memory, and skips the ticks that a rewind undid.
//!
//! A rewind is stored as a cut that comes after the ticks that it undoes. So the file is read twice:
//! first quickly, for its cuts and for how far it is sound, and then for the ticks that no cut undoes.

use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use super::format::{Kind, MAX_FILE_BYTES, MAX_TICKS};
use super::records::{BOMB, FOREIGN, MALFORMED, Place, Records, Source, nothing_to_play};
use crate::files::{BadInput, open_file, printable};
use crate::platform::storage;
use crate::session::Header;
use crate::session::codec::{Against, Cursor, Hashes, KEY_TICKS, Malformed, PackedFrame, Reading};
use crate::session::codec::{take_chunk, take_frame, take_hashes, take_input, take_model};
use crate::sim::TickInput;
use crate::world::ChunkKey;
use crate::world::landscape::{Landscape, Survey, TileId};
use crate::world::models::MAX_MODELS;

/// What is told a session's contents, in order.
pub trait Listener {
    /// A record of land as it is packed, and where each chunk starts once it is unpacked.
    fn land(&mut self, _packed: Vec<u8>, _chunks: Vec<(ChunkKey, usize)>) {}

    /// The key frame that follows the last tick.
    fn key(&mut self, changes: &[u8]) -> Result<(), Malformed>;

    /// It must take the tick's delta off the front of `rest`.
    fn tick(
        &mut self,
        input: TickInput,
        hashes: Hashes,
        rest: &mut Cursor,
    ) -> Result<(), Malformed>;
}

/// Whether the header is to have its landscape, which takes memory.
#[derive(Clone, Copy, PartialEq)]
pub enum Tiles {
    Keep,
    Skip,
}

/// A cut that undoes more than any later one does.
struct Cut {
    byte: u64,
    tick: u64,
}

pub struct SessionFile {
    pub header: Header,
    pub first: PackedFrame,
    records: Records,
    /// Just after the first frame.
    beginning: Place,
    /// In order of both byte and tick.
    cuts: Vec<Cut>,
    /// Where the end, or the damage, begins.
    sound_bytes: u64,
    /// Why the session ends early, if it does. Playing it may find an earlier cause.
    pub damage: Option<String>,
}

/// How far the listener has been told.
#[derive(Default)]
struct Playhead {
    ticks: u64,
    last_key: u64,
}

fn source(path: &Path) -> Result<Box<dyn Source>, BadInput> {
    let mut file = open_file(path, MAX_FILE_BYTES)?;
    if storage::is_file(path) {
        return Ok(Box::new(BufReader::new(file.into_inner())));
    }
    // A pipe cannot be read twice.
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)
        .map_err(|error| BadInput::new(path.display(), format!("cannot read it: {error}")))?;
    Ok(Box::new(io::Cursor::new(bytes)))
}

fn take_header(source: Box<dyn Source>) -> Result<(Records, Header), String> {
    let (mut records, format_version) = Records::open(source)?;
    let (kind, packed) = records.next().map_err(nothing_to_play)?;
    let json = records.unpack(&packed).map_err(nothing_to_play)?;
    let header =
        serde_json::from_slice::<Header>(&json).ok().filter(|_| kind == Some(Kind::Header));
    let header = header.filter(|header| header.landscape.as_ref().is_none_or(Survey::is_sound));
    let mut header = header.ok_or_else(|| nothing_to_play(MALFORMED))?;
    header.format_version = format_version;
    for field in [&mut header.name, &mut header.architecture] {
        *field = printable(field).chars().take(60).collect();
    }
    Ok((records, header))
}

pub fn read_header(path: &Path) -> Result<Header, BadInput> {
    Ok(take_header(source(path)?).map_err(|cause| BadInput::new(path.display(), cause))?.1)
}

/// The models, and then the first frame.
fn take_opening(records: &mut Records, header: &mut Header) -> Result<PackedFrame, &'static str> {
    for _ in 0..=MAX_MODELS {
        let (kind, packed) = records.next()?;
        let payload = records.unpack(&packed)?;
        match kind {
            Some(Kind::Model) => {
                let (name, model) = take_model(&mut Cursor(&payload)).map_err(|_| MALFORMED)?;
                header.models.0.insert(name, Arc::new(model));
            }
            Some(Kind::Key) => {
                let (mut first, bytes) = (PackedFrame::default(), &mut Cursor(&payload));
                take_frame(bytes, &mut first, Against::LastKey, Reading::File)
                    .map_err(|_| MALFORMED)?;
                return Ok(first);
            }
            _ => break,
        }
    }
    Err(MALFORMED)
}

impl SessionFile {
    pub fn open(path: &Path, tiles: Tiles) -> Result<Self, BadInput> {
        Self::from_source(source(path)?, tiles).map_err(|why| BadInput::new(path.display(), why))
    }

    /// Damage after the first frame is no error.
    pub fn from_source(source: Box<dyn Source>, tiles: Tiles) -> Result<Self, String> {
        Self::within(source, tiles, None)
    }

    /// Opens a packed level, which must be sound to its end and unpack to no more than so many bytes.
    pub fn whole(source: Box<dyn Source>, max_bytes: u64) -> Result<Self, String> {
        let file = Self::within(source, Tiles::Keep, Some(max_bytes)).and_then(|file| match &file
            .damage
        {
            Some(damage) => Err(format!("the level is damaged: {damage}; get the file again")),
            None => Ok(file),
        });
        file.map_err(|cause| match cause {
            _ if cause == FOREIGN => {
                "this is not a packed level; make one with `backburn pack`".into()
            }
            _ if cause.contains(BOMB) => {
                format!("{BOMB} for its size, or of {} MB in all", max_bytes >> 20)
            }
            _ => cause.replace("the session", "the level"),
        })
    }

    fn within(
        source: Box<dyn Source>,
        tiles: Tiles,
        max_unpacked_bytes: Option<u64>,
    ) -> Result<Self, String> {
        let (mut records, mut header) = take_header(source)?;
        records.max_unpacked_bytes = max_unpacked_bytes;
        let first = take_opening(&mut records, &mut header).map_err(nothing_to_play)?;
        let (beginning, cuts, mut kept) = (records.place.clone(), Vec::new(), Vec::new());
        let mut file =
            Self { header, first, records, beginning, cuts, sound_bytes: 0, damage: None };
        let outcome = file.look_ahead(|id, packed| {
            kept.extend((tiles == Tiles::Keep).then(|| (id, packed.into())));
        });
        file.damage = outcome.err().map(|cause| format!("{cause} at byte {}", file.sound_bytes));
        let survey = file.header.landscape.clone().filter(|_| tiles == Tiles::Keep);
        file.header.ground = survey.map(|survey| Arc::new(Landscape::from_packed(survey, kept)));
        Ok(file)
    }

    fn look_ahead(&mut self, mut tile: impl FnMut(TileId, &[u8])) -> Result<(), &'static str> {
        loop {
            self.sound_bytes = self.records.place.bytes();
            let (Some(kind), packed) = self.records.next()? else { continue };
            match kind {
                Kind::End if self.records.has_more() => {
                    return Err("there are bytes after its end");
                }
                Kind::End => return Ok(()),
                Kind::Tile => {
                    let mut bytes = Cursor(&self.records.unpack(&packed)?);
                    tile(bytes.unsigned().map_err(|_| MALFORMED)?, bytes.0);
                }
                Kind::Cut => {
                    let tick = Cursor(&self.records.unpack(&packed)?).count(MAX_TICKS as usize);
                    let tick = tick.map_err(|_| MALFORMED)? as u64;
                    self.cuts.truncate(self.cuts.partition_point(|cut| cut.tick < tick));
                    self.cuts.push(Cut { byte: self.sound_bytes, tick });
                }
                Kind::Header | Kind::Model => return Err(MALFORMED),
                // Only a limit of the caller's makes it worth unpacking these now.
                _ if self.records.max_unpacked_bytes.is_some() => {
                    _ = self.records.unpack(&packed)?
                }
                Kind::Land | Kind::Key | Kind::Ticks => {}
            }
        }
    }

    /// Tells all that is sound, a record for each step of the iterator. That gives the bytes read and all
    /// that there are.
    pub fn play(&mut self, listener: &mut impl Listener) -> impl Iterator<Item = (u64, u64)> {
        let (mut playhead, mut byte) = (Playhead::default(), self.beginning.bytes());
        let mut outcome = self.records.go_to(&self.beginning);
        std::iter::from_fn(move || {
            if let Err(cause) = outcome {
                self.damage = Some(format!("{cause} at byte {byte}"));
                return None;
            }
            byte = self.records.place.bytes();
            (byte < self.sound_bytes).then(|| {
                outcome = self.play_record(listener, &mut playhead);
                (byte, self.sound_bytes)
            })
        })
    }

    fn play_record(
        &mut self,
        listener: &mut impl Listener,
        playhead: &mut Playhead,
    ) -> Result<(), &'static str> {
        let next_cut = self.cuts.partition_point(|cut| cut.byte < self.records.place.bytes());
        let last_standing = self.cuts.get(next_cut).map_or(u64::MAX, |cut| cut.tick);
        let is_undone = playhead.ticks == last_standing;
        let (Some(kind), packed) = self.records.next()? else { return Ok(()) };
        let outcome = match kind {
            Kind::Land => {
                let chunks = chunks_in(&self.records.unpack(&packed)?, self.header.format_version);
                chunks.map(|chunks| listener.land(packed, chunks))
            }
            Kind::Key if playhead.needs_key() => {
                playhead.last_key = playhead.ticks;
                listener.key(&self.records.unpack(&packed)?)
            }
            Kind::Key | Kind::Ticks | Kind::Cut if is_undone => Ok(()),
            Kind::Ticks => {
                let payload = self.records.unpack(&packed)?;
                playhead.tell_ticks(listener, Cursor(&payload), last_standing)
            }
            Kind::Tile => Ok(()),
            Kind::Header | Kind::Key | Kind::Cut | Kind::End | Kind::Model => Err(Malformed),
        };
        outcome.map_err(|Malformed| MALFORMED)
    }
}

impl Playhead {
    fn needs_key(&self) -> bool {
        self.ticks == self.last_key + KEY_TICKS
    }

    fn tell_ticks(
        &mut self,
        listener: &mut impl Listener,
        mut bytes: Cursor,
        last_standing: u64,
    ) -> Result<(), Malformed> {
        let mut hashes = Hashes::default();
        while !bytes.0.is_empty() && self.ticks < last_standing {
            if self.needs_key() || self.ticks == MAX_TICKS {
                return Err(Malformed);
            }
            let input = take_input(&mut bytes)?;
            hashes = take_hashes(&mut bytes, hashes)?;
            listener.tick(input, hashes, &mut bytes)?;
            self.ticks += 1;
        }
        Ok(())
    }
}

/// Checks each chunk of a record, and gives where it starts.
fn chunks_in(payload: &[u8], format_version: u32) -> Result<Vec<(ChunkKey, usize)>, Malformed> {
    let (mut bytes, mut chunks) = (Cursor(payload), Vec::new());
    while !bytes.0.is_empty() {
        let start = payload.len() - bytes.0.len();
        chunks.push((take_chunk(&mut bytes, format_version)?.0, start));
    }
    Ok(chunks)
}
