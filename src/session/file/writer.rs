//! Packs a session's records and writes them, in the background.
//!
//! It keeps to every limit that the reader has. At one of them it ends the file, which is then a
//! complete session up to there, and says why.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use async_channel::Receiver;
use bevy::platform::time::Instant;
use miniz_oxide::deflate::compress_to_vec;

use super::format::{Kind, MAGIC, MAX_FILE_BYTES, MAX_RECORD_BYTES, unpacked_allowance};
use crate::platform::storage::Appender;
use crate::platform::threads::give_way;
use crate::rewind::Framing;
use crate::session::codec::{Cursor, OverLimit, Put, put_chunk, take_chunk};
use crate::session::header::FORMAT_VERSION;
use crate::world::landscape::Landscape;
use crate::world::{ChunkKey, ChunkStore, SIGHT_CHUNKS, chunks_around};

/// A record of ticks or of land is closed once it is this long, which is far within the limit.
pub const FULL_RECORD_BYTES: usize = 1 << 20;
/// Room for a record's framing, and for the end after it.
const SPARE_BYTES: u64 = 32;

pub enum Message {
    Record(Kind, Vec<u8>),
    /// The player is here, so the land in sight of it must be in the file.
    Visit(Arc<ChunkStore>, ChunkKey),
    /// What comes next cannot be stored.
    Stop(OverLimit),
}

enum Failure {
    Disk(io::Error),
    Limit(OverLimit),
}

/// Where a session's bytes go.
pub trait Sink: Write {
    /// Makes what has been written safe from a power cut.
    fn sync(&mut self) -> io::Result<()>;
}

impl Sink for Appender {
    fn sync(&mut self) -> io::Result<()> {
        Appender::sync(self)
    }
}

impl Sink for Vec<u8> {
    fn sync(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Writer<'a, S> {
    file: &'a mut S,
    framing: Framing,
    bytes: u64,
    unpacked_bytes: u64,
    chunks: HashSet<ChunkKey>,
    landscape: Option<Arc<Landscape>>,
    /// How many of its tiles are in the file.
    tiles: usize,
}

/// The error says why the file stopped growing.
pub async fn write_all(file: &mut impl Sink, messages: Receiver<Message>) -> Result<(), String> {
    let (framing, bytes, unpacked_bytes, chunks, landscape, tiles) = Default::default();
    let mut writer = Writer { file, framing, bytes, unpacked_bytes, chunks, landscape, tiles };
    let outcome = match writer.follow(messages).await {
        Ok(()) => Ok(()),
        Err(Failure::Disk(error)) => return Err(error.to_string()),
        Err(Failure::Limit(OverLimit(limit))) => {
            let end = writer.framing.record(Kind::End as u8, &compress_to_vec(&[], 0));
            writer.append(&end).map_err(|error| error.to_string())?;
            Err(format!("{limit}; the file holds the session up to there"))
        }
    };
    writer.file.sync().map_err(|error| error.to_string())?;
    outcome
}

impl<S: Sink> Writer<'_, S> {
    async fn follow(&mut self, messages: Receiver<Message>) -> Result<(), Failure> {
        let (preamble, mut synced) =
            (self.framing.preamble(&MAGIC, FORMAT_VERSION), Instant::now());
        self.append(&preamble).map_err(Failure::Disk)?;
        while let Ok(message) = messages.recv().await {
            match message {
                Message::Record(kind, payload) => self.record_after_tiles(kind, &payload)?,
                Message::Visit(store, centre) => self.visit(&store, centre).await?,
                Message::Stop(limit) => return Err(Failure::Limit(limit)),
            }
            if synced.elapsed() >= Duration::from_secs(1) {
                self.file.sync().map_err(Failure::Disk)?;
                synced = Instant::now();
            }
            give_way().await;
        }
        Ok(())
    }

    async fn visit(&mut self, store: &ChunkStore, centre: ChunkKey) -> Result<(), Failure> {
        let blueprint = store.blueprint();
        blueprint.sampler().into_iter().for_each(|mut real| real.read_horizon(centre.cell(0)));
        self.landscape.clone_from(&blueprint.landscape);
        let mut payload = Vec::new();
        for key in chunks_around(centre, SIGHT_CHUNKS) {
            if !self.chunks.insert(key) {
                continue;
            }
            let start = payload.len();
            put_chunk(&mut payload, key, &store.load(key));
            take_chunk(&mut Cursor(&payload[start..]), FORMAT_VERSION).map_err(|_| {
                Failure::Limit(OverLimit("the land in sight is over the limits of a session"))
            })?;
            if payload.len() >= FULL_RECORD_BYTES {
                self.record_after_tiles(Kind::Land, &std::mem::take(&mut payload))?;
            }
            give_way().await;
        }
        if payload.is_empty() { Ok(()) } else { self.record_after_tiles(Kind::Land, &payload) }
    }

    /// Whatever a tick read of a landscape is in the file before that tick is.
    fn record_after_tiles(&mut self, kind: Kind, payload: &[u8]) -> Result<(), Failure> {
        let read = self.landscape.as_ref().map(|landscape| landscape.used_since(self.tiles));
        for (id, packed) in read.unwrap_or_default() {
            let mut tile = Vec::new();
            tile.put_unsigned(id.into());
            tile.extend(&*packed);
            self.record(Kind::Tile, &tile)?;
            self.tiles += 1;
        }
        self.record(kind, payload)
    }

    fn record(&mut self, kind: Kind, payload: &[u8]) -> Result<(), Failure> {
        self.unpacked_bytes += payload.len() as u64;
        let is_allowed = |packed: &[u8]| {
            self.unpacked_bytes <= unpacked_allowance(self.bytes + packed.len() as u64)
        };
        let mut packed = compress_to_vec(payload, 6);
        if !is_allowed(&packed) {
            // It packs so well that a reader would take it for a bomb.
            packed = compress_to_vec(payload, 0);
        }
        let limit = if payload.len().max(packed.len()) > MAX_RECORD_BYTES {
            "one moment takes more than the limit of 16 MiB"
        } else if !is_allowed(&packed) {
            "the file has reached the limit of 4 GiB unpacked"
        } else if kind != Kind::End
            && self.bytes + packed.len() as u64 + SPARE_BYTES > MAX_FILE_BYTES
        {
            "the file has reached the limit of 1 GiB"
        } else {
            let record = self.framing.record(kind as u8, &packed);
            return self.append(&record).map_err(Failure::Disk);
        };
        Err(Failure::Limit(OverLimit(limit)))
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bytes += bytes.len() as u64;
        self.file.write_all(bytes)
    }
}
