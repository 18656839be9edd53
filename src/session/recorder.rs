//! Writing a session as it is played. Packing and the disk are on a thread of their own.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::Header;
use super::codec::{Hashes, key_changes, put_hashes, put_input};
use super::format::{Framer, Kind, MAX_FILE_BYTES};
use super::land::{put_chunk, put_model};
use super::wire::Put;
use crate::files::{BadInput, write_atomically};
use crate::sim::{Frame, TickInput};
use crate::world::landscape::TileId;
use crate::world::{ChunkKey, ChunkStore, SIGHT_CHUNKS, chunk_at, chunks_around};

/// Ticks are handed to the disk when there are this many, or the first is this old.
const BATCH_TICKS: u64 = 30;
const BATCH_AGE: Duration = Duration::from_millis(500);

enum Message {
    Record(Kind, Vec<u8>),
    /// The player is here, so the land in sight of it must be in the file.
    Visit(Arc<ChunkStore>, ChunkKey),
    Copy(PathBuf),
}

pub struct Recorder {
    path: PathBuf,
    sender: Option<mpsc::Sender<Message>>,
    thread: Option<JoinHandle<()>>,
    failure: Arc<OnceLock<String>>,
    store: Option<Arc<ChunkStore>>,
    visited: Option<ChunkKey>,
    batch: Vec<u8>,
    batch_ticks: u64,
    batch_began: Instant,
    hashes: Hashes,
}

impl Recorder {
    /// Refuses a path where recording would destroy something. An empty file or a pipe is free.
    pub fn check_free(path: &Path) -> Result<(), BadInput> {
        const TAKEN: &str = "this file exists; record to another name, or delete it first";
        let is_taken = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        if is_taken { Err(BadInput::new(path.display(), TAKEN)) } else { Ok(()) }
    }

    pub fn create(path: &Path) -> Result<Self, BadInput> {
        Self::check_free(path)?;
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        let file = folder.and_then(|()| File::options().append(true).create(true).open(path));
        let cause =
            |why| format!("cannot record here: {why}; name another place with `--record FILE`");
        Ok(Self::to(path, file.map_err(|error| BadInput::new(path.display(), cause(error)))?))
    }

    fn to(path: &Path, file: File) -> Self {
        let ((sender, messages), failure) = (mpsc::channel(), Arc::new(OnceLock::new()));
        let (report, own) = (Arc::clone(&failure), path.to_owned());
        let thread = std::thread::spawn(move || {
            if let Err(error) = write_all(file, &own, messages) {
                report.get_or_init(|| error.to_string());
            }
        });
        Self {
            path: path.to_owned(),
            sender: Some(sender),
            thread: Some(thread),
            failure,
            store: None,
            visited: None,
            batch: Vec::new(),
            batch_ticks: 0,
            batch_began: Instant::now(),
            hashes: Hashes::default(),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Why the file stopped growing, if it did. What was written before still opens.
    pub fn failure(&self) -> Option<BadInput> {
        let error = self.failure.get()?;
        Some(BadInput::new(self.path.display(), format!("recording stopped: {error}")))
    }

    pub(super) fn begin(&mut self, header: &Header, store: &Arc<ChunkStore>, first: &Frame) {
        let json = serde_json::to_vec(header).expect("a header is plain data");
        self.send(Message::Record(Kind::Header, json));
        for (name, model) in &header.models.0 {
            let mut payload = Vec::new();
            put_model(&mut payload, name, model);
            self.send(Message::Record(Kind::Model, payload));
        }
        self.key(key_changes(&Frame::default(), first));
        self.store = Some(Arc::clone(store));
        self.visit(first);
    }

    pub(super) fn tick(&mut self, input: &TickInput, hashes: Hashes, delta: &[u8], frame: &Frame) {
        self.visit(frame);
        if self.batch_ticks == 0 {
            (self.batch_began, self.hashes) = (Instant::now(), Hashes::default());
        }
        put_input(&mut self.batch, input);
        put_hashes(&mut self.batch, std::mem::replace(&mut self.hashes, hashes), hashes);
        self.batch.extend(delta);
        self.batch_ticks += 1;
        if self.batch_ticks == BATCH_TICKS {
            self.flush();
        }
    }

    pub(super) fn key(&mut self, changes: Vec<u8>) {
        self.flush();
        self.send(Message::Record(Kind::Key, changes));
    }

    pub(super) fn cut(&mut self, tick: u64) {
        self.flush();
        let mut payload = Vec::new();
        payload.put_unsigned(tick);
        self.send(Message::Record(Kind::Cut, payload));
    }

    /// Also saves the session so far as a complete one, in place of any file at `path`.
    pub fn keep_copy(&mut self, path: PathBuf) {
        self.flush();
        self.send(Message::Copy(path));
    }

    /// Call once a frame, so that a pause or a slow machine holds nothing back.
    pub fn flush_if_stale(&mut self) {
        if self.batch_began.elapsed() >= BATCH_AGE {
            self.flush();
        }
    }

    /// Ends the file and waits for the disk. Dropping the recorder does the same.
    pub fn finish(&mut self) {
        self.flush();
        if !std::thread::panicking() {
            self.send(Message::Record(Kind::End, Vec::new()));
        }
        self.sender = None;
        if self.thread.take().is_some_and(|thread| thread.join().is_err()) {
            self.failure.get_or_init(|| "the writer crashed".to_owned());
        }
    }

    fn flush(&mut self) {
        if std::mem::take(&mut self.batch_ticks) > 0 {
            let next = Vec::with_capacity(self.batch.len() * 2);
            let batch = std::mem::replace(&mut self.batch, next);
            self.send(Message::Record(Kind::Ticks, batch));
        }
    }

    fn visit(&mut self, frame: &Frame) {
        let key = chunk_at(frame.gauges.feet());
        if self.visited.replace(key) != Some(key)
            && let Some(store) = &self.store
        {
            self.send(Message::Visit(Arc::clone(store), key));
        }
    }

    fn send(&self, message: Message) {
        if let Some(sender) = &self.sender {
            // The writer hangs up only after a failure, which it has reported.
            sender.send(message).ok();
        }
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.finish();
    }
}

fn copy(from: &Path, to: &Path, mut framer: Framer) -> io::Result<()> {
    if !from.is_file() {
        return Err(io::Error::other("the session is not going to a file"));
    }
    write_atomically(to, &[std::fs::read(from)?, framer.record(Kind::End, &[])].concat())
}

fn write_all(mut file: File, path: &Path, messages: mpsc::Receiver<Message>) -> io::Result<()> {
    let (mut framer, mut stored, mut synced) = (Framer::default(), HashSet::new(), Instant::now());
    let preamble = framer.preamble();
    let mut written = preamble.len() as u64;
    file.write_all(&preamble)?;
    let (mut landscape, mut tiles) = (None, 0);
    for message in messages {
        let own = match message {
            Message::Record(kind, payload) => (kind, payload),
            Message::Copy(to) => {
                if let Err(error) = copy(path, &to, framer.clone()) {
                    bevy::log::warn!(
                        "{}",
                        BadInput::new(to.display(), format!("it cannot be written: {error}"))
                    );
                }
                continue;
            }
            Message::Visit(store, centre) => {
                let mut payload = Vec::new();
                for key in chunks_around(centre, SIGHT_CHUNKS).filter(|key| stored.insert(*key)) {
                    put_chunk(&mut payload, key, &store.load(key));
                }
                store
                    .blueprint()
                    .sampler()
                    .into_iter()
                    .for_each(|mut real| real.read_horizon(centre.cell(0)));
                landscape.clone_from(&store.blueprint().landscape);
                (Kind::Land, payload)
            }
        };
        // Whatever a tick read of a landscape is in the file before that tick is.
        let read =
            landscape.as_ref().map(|landscape| landscape.used_since(tiles)).unwrap_or_default();
        tiles += read.len();
        let tile = |(id, packed): (TileId, Arc<[u8]>)| {
            let mut payload = Vec::new();
            payload.put_unsigned(id.into());
            (Kind::Tile, [&payload, &*packed].concat())
        };
        let records = read.into_iter().map(tile).chain([own]);
        for (kind, payload) in
            records.filter(|(kind, payload)| *kind != Kind::Land || !payload.is_empty())
        {
            let record = framer.record(kind, &payload);
            written += record.len() as u64;
            if written > MAX_FILE_BYTES {
                return Err(io::Error::other("the file has reached the limit of 1 GiB"));
            }
            file.write_all(&record)?;
        }
        if synced.elapsed() >= Duration::from_secs(1) {
            // The write already outlives the process. This is for a power cut, and a pipe refuses it.
            file.sync_data().ok();
            synced = Instant::now();
        }
    }
    Ok(())
}
