//! Writing a session as it is played. Packing and the disk are left to a worker.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use async_channel::{Receiver, Sender};
use bevy::platform::time::Instant;
use bevy::tasks::ConditionalSendFuture;

use super::format::Kind;
use super::writer::{FULL_RECORD_BYTES, Message, write_all};
use crate::files::{BadInput, folders};
use crate::platform::storage::{self, Appender, EntryKind, write_atomically};
use crate::platform::threads::Worker;
use crate::position::WorldPosition;
use crate::session::Header;
use crate::session::codec::{Cursor, Hashes, OverLimit, PackedFrame, Put, key_changes, put_hashes};
use crate::session::codec::{put_input, put_model, take_input, take_model};
use crate::sim::TickInput;
use crate::world::{ChunkKey, ChunkStore, chunk_at};

/// Ticks are handed to the disk when there are this many, or the first is this old.
const BATCH_TICKS: u64 = 30;
const BATCH_AGE: Duration = Duration::from_millis(500);

pub struct Recorder {
    path: PathBuf,
    sender: Option<Sender<Message>>,
    /// What is sent waits here until there is a file, and then goes to the worker.
    waiting: Option<Receiver<Message>>,
    worker: Option<Worker>,
    failure: Arc<OnceLock<BadInput>>,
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
        let is_taken =
            storage::entry(path).is_ok_and(|file| file.kind == EntryKind::File && file.length > 0);
        if is_taken { Err(BadInput::new(path.display(), TAKEN)) } else { Ok(()) }
    }

    /// Makes the file at once.
    pub fn create(path: &Path) -> Result<Self, BadInput> {
        let mut recorder = Self::once_played(path);
        recorder.open_file()?;
        Ok(recorder)
    }

    /// Makes the file with the first tick, so that a session in which nothing is played leaves none.
    /// If the name has been taken by then, a number is added to it.
    pub fn once_played(path: &Path) -> Self {
        let (sender, messages) = async_channel::unbounded();
        Self {
            path: path.to_owned(),
            sender: Some(sender),
            waiting: Some(messages),
            worker: None,
            failure: Arc::default(),
            store: None,
            visited: None,
            batch: Vec::new(),
            batch_ticks: 0,
            batch_began: Instant::now(),
            hashes: Hashes::default(),
        }
    }

    /// Replaces any file at `path` once the whole session has been packed, or else leaves that as it is.
    pub(super) fn replacing(path: &Path) -> Self {
        let (mut recorder, path) = (Self::once_played(path), path.to_owned());
        if let Some(messages) = recorder.waiting.take() {
            recorder.start_worker(async move {
                let mut bytes = Vec::new();
                write_all(&mut bytes, messages).await?;
                write_atomically(&path, &bytes)
                    .map_err(|why| format!("it cannot be written: {why}"))
            });
        }
        recorder
    }

    /// One that writes nothing itself, and the messages that it will send.
    pub(super) fn detached() -> (Self, Option<Receiver<Message>>) {
        let mut recorder = Self::once_played(Path::new(""));
        let messages = recorder.waiting.take();
        (recorder, messages)
    }

    fn open_file(&mut self) -> Result<(), BadInput> {
        let Some(messages) = self.waiting.take() else { return Ok(()) };
        Self::check_free(&self.path)?;
        let cause =
            |why| format!("cannot record here: {why}; name another place with `--record FILE`");
        let mut file =
            Appender::open(&self.path).map_err(|why| BadInput::in_file(&self.path, cause(why)))?;
        self.start_worker(async move { write_all(&mut file, messages).await });
        Ok(())
    }

    fn start_worker(
        &mut self,
        writing: impl ConditionalSendFuture<Output = Result<(), String>> + 'static,
    ) {
        let (path, failure) = (self.path.clone(), Arc::clone(&self.failure));
        self.worker = Some(Worker::start(async move {
            if let Err(why) = writing.await {
                failure.get_or_init(|| stopped(&path, &why));
            }
        }));
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it is still waiting for a first tick, and so has no file.
    pub fn is_unused(&self) -> bool {
        self.waiting.is_some()
    }

    /// Why the file could not be made, or stopped growing. What was written before still opens.
    pub fn failure(&self) -> Option<BadInput> {
        self.failure.get().cloned()
    }

    pub(in crate::session) fn begin(
        &mut self,
        header: &Header,
        store: &Arc<ChunkStore>,
        first: &PackedFrame,
    ) {
        let json = serde_json::to_vec(header).expect("a header is plain data");
        self.send(Message::Record(Kind::Header, json));
        for (name, model) in &header.models.0 {
            let mut payload = Vec::new();
            put_model(&mut payload, name, model);
            self.send(match take_model(&mut Cursor(&payload)) {
                Ok(_) => Message::Record(Kind::Model, payload),
                Err(_) => Message::Stop(OverLimit("a model is over the limits of a session")),
            });
        }
        let (changes, fits) = key_changes(&PackedFrame::default(), first);
        self.key(fits.map(|()| changes));
        self.store = Some(Arc::clone(store));
        self.visit(first.status().player.feet);
    }

    pub(in crate::session) fn tick(
        &mut self,
        input: &TickInput,
        hashes: Hashes,
        delta: Result<&[u8], OverLimit>,
        feet: WorldPosition,
    ) {
        if self.is_unused() {
            if Self::check_free(&self.path).is_err() {
                self.path = folders::unused(&self.path);
            }
            self.open_file().unwrap_or_else(|error| _ = self.failure.set(error));
        }
        self.visit(feet);
        if self.batch_ticks == 0 {
            (self.batch_began, self.hashes) = (Instant::now(), Hashes::default());
        }
        let start = self.batch.len();
        put_input(&mut self.batch, input);
        let read_back = take_input(&mut Cursor(&self.batch[start..]));
        match read_back
            .or(Err(OverLimit("a tick's input is over the limits of a session")))
            .and(delta)
        {
            Ok(delta) => {
                put_hashes(&mut self.batch, std::mem::replace(&mut self.hashes, hashes), hashes);
                self.batch.extend(delta);
                self.batch_ticks += 1;
                if self.batch_ticks == BATCH_TICKS || self.batch.len() >= FULL_RECORD_BYTES {
                    self.flush();
                }
            }
            Err(limit) => {
                self.batch.truncate(start);
                self.flush();
                self.send(Message::Stop(limit));
            }
        }
    }

    pub(in crate::session) fn key(&mut self, changes: Result<Vec<u8>, OverLimit>) {
        self.flush();
        self.send(
            changes.map_or_else(Message::Stop, |changes| Message::Record(Kind::Key, changes)),
        );
    }

    pub(in crate::session) fn cut(&mut self, tick: u64) {
        self.flush();
        let mut payload = Vec::new();
        payload.put_unsigned(tick);
        self.send(Message::Record(Kind::Cut, payload));
    }

    /// Call once a frame, so that a pause or a slow machine holds nothing back.
    pub fn flush_if_stale(&mut self) {
        if self.batch_began.elapsed() >= BATCH_AGE {
            self.flush();
        }
    }

    /// Ends the file, and on a desktop waits for the disk. Dropping the recorder does the same.
    pub fn finish(&mut self) {
        self.flush();
        if !std::thread::panicking() {
            self.send(Message::Record(Kind::End, Vec::new()));
        }
        self.sender = None;
        if self.worker.take().is_some_and(|worker| !worker.finish()) {
            self.failure.get_or_init(|| stopped(&self.path, "the writer crashed"));
        }
    }

    fn flush(&mut self) {
        if std::mem::take(&mut self.batch_ticks) > 0 {
            let next = Vec::with_capacity(self.batch.len() * 2);
            let batch = std::mem::replace(&mut self.batch, next);
            self.send(Message::Record(Kind::Ticks, batch));
        }
    }

    fn visit(&mut self, feet: WorldPosition) {
        let key = chunk_at(feet);
        if self.visited.replace(key) != Some(key)
            && let Some(store) = &self.store
        {
            self.send(Message::Visit(Arc::clone(store), key));
        }
    }

    fn send(&self, message: Message) {
        if let Some(sender) = &self.sender {
            // The writer hangs up only after a failure, which it has reported.
            sender.try_send(message).ok();
        }
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.finish();
    }
}

fn stopped(path: &Path, why: &str) -> BadInput {
    BadInput::new(path.display(), format!("recording stopped: {why}"))
}
