//! Opening a session, as far as it is sound.

use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use bevy::platform::collections::HashMap;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use super::codec::{Against, Hashes, take_frame, take_hashes, take_input};
use super::format::{
    FORMAT_VERSION, FREE_UNPACKED_BYTES, Framer, KEY_TICKS, Kind, MAGIC, MAX_EXPANSION,
    MAX_FILE_BYTES, MAX_RECORD_BYTES, MAX_TICKS, MAX_UNPACKED_BYTES,
};
use super::land::{take_chunk, take_model};
use super::wire::{Cursor, Malformed};
use super::{Header, Recording, Track};
use crate::files::{BadInput, printable, text};
use crate::sim::Frame;
use crate::world::landscape::{Landscape, Survey, TileId};
use crate::world::models::MAX_MODELS;
use crate::world::{Blueprint, Chunk, ChunkKey, ChunkStore};

const FOREIGN: &str = "this is not a Backburn session; make one with `play` or `run --record`";
const CUT_SHORT: &str = "it is cut short";
const MALFORMED: &str = "a record makes no sense";
const BOMB: &str = "it unpacks to more than the limit";

#[derive(Default)]
struct Land {
    chunks: HashMap<ChunkKey, Arc<Chunk>>,
    /// Of a landscape, as they were packed.
    tiles: Vec<(TileId, Arc<[u8]>)>,
}

/// Reads a session. Damage after its first frame is not an error: the recording says where it ends.
///
/// `progress` is told the bytes read and the file's length.
pub fn read(path: &Path, mut progress: impl FnMut(u64, u64)) -> Result<Recording, BadInput> {
    let (file, length) = text::open(path, MAX_FILE_BYTES)?;
    read_from(BufReader::new(file), |done| progress(done, length))
        .map_err(|cause| BadInput::new(path.display(), cause))
}

pub fn read_header(path: &Path) -> Result<Header, BadInput> {
    let (file, _) = text::open(path, MAX_FILE_BYTES)?;
    Ok(Records::open(file).map_err(|cause| BadInput::new(path.display(), cause))?.1)
}

pub fn read_from(source: impl Read, mut progress: impl FnMut(u64)) -> Result<Recording, String> {
    let (mut records, mut header) = Records::open(source)?;
    let first = read_opening(&mut records, &mut header).map_err(nothing_to_play)?;
    let (store, track) = (Arc::default(), Track::new(Arc::new(first)));
    let mut recording = Recording { header, store, ticks: Vec::new(), track, damage: None };
    let mut land = Land::default();
    loop {
        let sound_bytes = records.read_bytes;
        progress(sound_bytes);
        let outcome = records.next().and_then(|(kind, payload)| match kind {
            Kind::End if records.take(1).is_ok() => Err("there are bytes after its end"),
            Kind::End => Ok(false),
            _ => apply(&mut recording, &mut land, kind, Cursor(&payload))
                .map(|()| true)
                .map_err(|Malformed| MALFORMED),
        });
        if outcome != Ok(true) {
            recording.damage = outcome.err().map(|cause| format!("{cause} at byte {sound_bytes}"));
            break;
        }
    }
    // A delta that failed halfway has spoilt the last frame.
    recording.cut(recording.length());
    let ground =
        recording.header.landscape.clone().map(|survey| Landscape::from_packed(survey, land.tiles));
    recording.header.ground = ground.map(Arc::new);
    recording.store = ChunkStore::with_stored(blueprint(&recording.header), land.chunks);
    Ok(recording)
}

/// The models, and then the first frame.
fn read_opening(
    records: &mut Records<impl Read>,
    header: &mut Header,
) -> Result<Frame, &'static str> {
    let mut first = Frame::default();
    for _ in 0..=MAX_MODELS {
        match records.next()? {
            (Kind::Model, payload) => {
                let (name, model) =
                    take_model(&mut Cursor(&payload)).map_err(|Malformed| MALFORMED)?;
                header.models.0.insert(name, Arc::new(model));
            }
            (Kind::Key, payload)
                if take_frame(&mut Cursor(&payload), &mut first, Against::LastKey).is_ok() =>
            {
                return Ok(first);
            }
            _ => break,
        }
    }
    Err(MALFORMED)
}

/// For the land that the file does not hold. A scenario that cannot be read leaves the generator's.
fn blueprint(header: &Header) -> Blueprint {
    let mut blueprint = header
        .start()
        .map_or_else(|_| Blueprint::generated(header.seed), |start| start.scenario.blueprint());
    (blueprint.models, blueprint.landscape) = (header.models.clone(), header.ground.clone());
    blueprint
}

fn nothing_to_play(cause: &str) -> String {
    format!("the session is damaged before its first frame: {cause}")
}

fn apply(
    recording: &mut Recording,
    land: &mut Land,
    kind: Kind,
    mut bytes: Cursor,
) -> Result<(), Malformed> {
    match kind {
        Kind::Land => {
            while !bytes.0.is_empty() {
                let (key, chunk) = take_chunk(&mut bytes, recording.header.format_version)?;
                land.chunks.insert(key, Arc::new(chunk));
            }
        }
        Kind::Tile => land.tiles.push((bytes.unsigned()?, bytes.0.into())),
        Kind::Key if recording.track.needs_key() => {
            let mut key = Frame::clone(recording.track.last_key());
            let (tick, changes) = (key.tick + KEY_TICKS, bytes.0.to_vec());
            take_frame(&mut bytes, &mut key, Against::LastKey)?;
            recording.track.push_key(Arc::new(Frame { tick, ..key }), changes);
        }
        Kind::Ticks => {
            let mut hashes = Hashes::default();
            while !bytes.0.is_empty() {
                if recording.track.needs_key() || recording.length() == MAX_TICKS {
                    return Err(Malformed);
                }
                let input = take_input(&mut bytes)?;
                hashes = take_hashes(&mut bytes, hashes)?;
                recording.track.push_delta(&mut bytes)?;
                recording.ticks.push((input, hashes));
            }
        }
        Kind::Cut => recording.cut(bytes.count(recording.ticks.len())? as u64),
        Kind::Header | Kind::Key | Kind::End | Kind::Model => return Err(Malformed),
    }
    Ok(())
}

/// The records of a file, each checked and unpacked.
struct Records<R> {
    source: R,
    framer: Framer,
    read_bytes: u64,
    unpacked_bytes: u64,
}

impl<R: Read> Records<R> {
    fn open(source: R) -> Result<(Self, Header), String> {
        let mut records =
            Self { source, framer: Framer::default(), read_bytes: 0, unpacked_bytes: 0 };
        if records.take(MAGIC.len()).ok().as_deref() != Some(&MAGIC) {
            return Err(FOREIGN.into());
        }
        records.framer.check(&MAGIC);
        let version = records.take_checked(4).map_err(nothing_to_play)?;
        let Some(format_version) =
            (1..=FORMAT_VERSION).find(|known| version == known.to_le_bytes())
        else {
            let cause = format!("the session is in a newer format than version {FORMAT_VERSION}");
            return Err(cause + "; update Backburn to open it");
        };
        let (kind, json) = records.next().map_err(nothing_to_play)?;
        let header = serde_json::from_slice::<Header>(&json).ok().filter(|_| kind == Kind::Header);
        let header = header.filter(|header| header.landscape.as_ref().is_none_or(Survey::is_sound));
        let mut header = header.ok_or_else(|| nothing_to_play(MALFORMED))?;
        header.format_version = format_version;
        for field in [&mut header.name, &mut header.architecture] {
            *field = printable(field).chars().take(60).collect();
        }
        Ok((records, header))
    }

    fn take(&mut self, count: usize) -> Result<Vec<u8>, &'static str> {
        let mut bytes = Vec::new();
        let mut source = (&mut self.source).take(count as u64);
        let read = source.read_to_end(&mut bytes).map_err(|_| "it cannot be read")?;
        self.read_bytes += read as u64;
        if read == count { Ok(bytes) } else { Err(CUT_SHORT) }
    }

    fn take_checked(&mut self, count: usize) -> Result<Vec<u8>, &'static str> {
        let bytes = self.take(count)?;
        if self.take(4)? == self.framer.check(&bytes) { Ok(bytes) } else { Err("a checksum fails") }
    }

    fn next(&mut self) -> Result<(Kind, Vec<u8>), &'static str> {
        let head = self.take(5)?;
        self.framer.check(&head);
        let length = u32::from_le_bytes([head[0], head[1], head[2], head[3]]) as usize;
        if length > MAX_RECORD_BYTES {
            return Err("a record is longer than the limit");
        }
        let packed = self.take_checked(length)?;
        let cause = |status| if status == TINFLStatus::HasMoreOutput { BOMB } else { MALFORMED };
        let payload = decompress_to_vec_with_limit(&packed, MAX_RECORD_BYTES)
            .map_err(|error| cause(error.status))?;
        self.unpacked_bytes += payload.len() as u64;
        let allowed = FREE_UNPACKED_BYTES + MAX_EXPANSION * self.read_bytes;
        if self.unpacked_bytes > allowed.min(MAX_UNPACKED_BYTES) {
            return Err(BOMB);
        }
        Ok((*Kind::ALL.get(usize::from(head[4])).ok_or(MALFORMED)?, payload))
    }
}
