//! Storage for a track's closed segments, which are kept for long and seldom read. They are compressed in the
//! background, and a long session's are moved to a temporary file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use bevy::tasks::{TaskPool, TaskPoolBuilder};
use miniz_oxide::{deflate, inflate};

use crate::files::folders;
use crate::platform::storage;

/// Compressed. A session that has less needs no disk.
const MEMORY_BYTES: usize = 8 << 20;

/// With more than this waiting to be packed, whoever brings more packs it. Reading outruns packing.
const MAX_WAITING_BYTES: usize = 4 << 20;

static WAITING_BYTES: AtomicUsize = AtomicUsize::new(0);

/// Sessions are read before there is an app, and to start one of Bevy's own pools then would fix its size.
static PACKERS: LazyLock<TaskPool> =
    LazyLock::new(|| TaskPoolBuilder::new().num_threads(2).thread_name("Packing".into()).build());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file with no name, which goes when the process does, however that ends.
struct Overflow {
    /// The bytes that may still be kept in memory instead.
    room: usize,
    file: Option<File>,
}

impl Overflow {
    /// Gives the place at which they start.
    fn write(&mut self, bytes: &[u8]) -> io::Result<u64> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(storage::scratch_file(&folders::sessions())?),
        };
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(bytes).map(|()| start)
    }

    fn read(&mut self, start: u64, length: usize) -> io::Result<Vec<u8>> {
        let (file, mut bytes) =
            (self.file.as_mut().ok_or(io::ErrorKind::NotFound)?, vec![0; length]);
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut bytes).map(|()| bytes)
    }
}

#[derive(Clone)]
pub struct Archive(Arc<Mutex<Overflow>>);

impl Default for Archive {
    fn default() -> Self {
        Self::with_room(MEMORY_BYTES)
    }
}

impl Archive {
    fn with_room(room: usize) -> Self {
        Self(Arc::new(Mutex::new(Overflow { room, file: None })))
    }

    /// One that never uses the disk.
    pub fn in_memory() -> Self {
        Self::with_room(usize::MAX)
    }

    /// A task packs them, so that no tick has to.
    pub fn keep(&self, bytes: Vec<u8>) -> Compressed {
        let length = bytes.len();
        let contents = Arc::new(Mutex::new(Contents::Plain(bytes)));
        let (archive, shared) = (self.clone(), Arc::clone(&contents));
        let pack = move || {
            archive.pack(&shared);
            WAITING_BYTES.fetch_sub(length, Ordering::Relaxed);
        };
        match WAITING_BYTES.fetch_add(length, Ordering::Relaxed) > MAX_WAITING_BYTES {
            true => pack(),
            false => PACKERS.spawn(async move { pack() }).detach(),
        }
        Compressed(contents)
    }

    /// What a full disk refuses stays in memory.
    fn pack(self, contents: &Mutex<Contents>) {
        let mut contents = lock(contents);
        let Contents::Plain(bytes) = &*contents else { return };
        // Unlike raw DEFLATE, zlib has a checksum, which tells when a disk gives back other bytes.
        let packed = deflate::compress_to_vec_zlib(bytes, 3);
        let start = {
            let mut overflow = lock(&self.0);
            overflow.room = overflow.room.saturating_sub(packed.len());
            (overflow.room == 0).then(|| overflow.write(&packed).ok()).flatten()
        };
        *contents = match start {
            Some(start) => Contents::OnDisk { archive: self, start, length: packed.len() },
            None => Contents::InMemory(packed.into()),
        };
    }
}

enum Contents {
    Plain(Vec<u8>),
    InMemory(Box<[u8]>),
    OnDisk { archive: Archive, start: u64, length: usize },
}

pub struct Compressed(Arc<Mutex<Contents>>);

impl Default for Compressed {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Contents::Plain(Vec::new()))))
    }
}

impl Compressed {
    /// `None` if the disk has lost them.
    pub fn bytes(&self) -> Option<Vec<u8>> {
        let unpack = |packed: &[u8]| inflate::decompress_to_vec_zlib(packed).ok();
        match &*lock(&self.0) {
            Contents::Plain(bytes) => Some(bytes.clone()),
            Contents::InMemory(packed) => unpack(packed),
            Contents::OnDisk { archive, start, length } => {
                let packed = lock(&archive.0).read(*start, *length).ok()?;
                unpack(&packed)
            }
        }
    }
}

#[cfg(test)]
impl Archive {
    /// Moves these to disk, as a long session would have, and gives the file that they are in.
    pub fn spill<'a>(&self, all: impl Iterator<Item = &'a Compressed>) -> File {
        lock(&self.0).room = 0;
        for packed in all {
            let bytes = packed.bytes().unwrap();
            *lock(&packed.0) = Contents::Plain(bytes);
            self.clone().pack(&packed.0);
        }
        lock(&self.0).file.as_ref().unwrap().try_clone().unwrap()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each of six, whether it went to disk.
    fn keep_and_read_back(archive: &Archive) -> [bool; 6] {
        let stretch = |n: usize| (0..1000).map(|at| (at * at * n % 251) as u8).collect::<Vec<_>>();
        let all: [Compressed; 6] = std::array::from_fn(|n| {
            let packed = archive.keep(stretch(n + 1));
            archive.clone().pack(&packed.0);
            packed
        });
        assert!((0..6).rev().all(|n| all[n].bytes() == Some(stretch(n + 1))));
        all.map(|packed| matches!(*lock(&packed.0), Contents::OnDisk { .. }))
    }

    #[test]
    fn what_does_not_fit_in_memory_comes_back_from_disk() {
        let is_on_disk = keep_and_read_back(&Archive::with_room(600));
        assert!(!is_on_disk[0] && is_on_disk[3..] == [true; 3], "{is_on_disk:?}");
    }

    #[test]
    fn what_the_disk_refuses_stays_in_memory() {
        let (archive, file) = (Archive::with_room(0), tempfile::NamedTempFile::new().unwrap());
        lock(&archive.0).file = Some(File::open(&file).unwrap());
        assert_eq!(keep_and_read_back(&archive), [false; 6]);
    }
}
