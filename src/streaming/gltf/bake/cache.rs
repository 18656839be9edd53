//! The folder of baked files. It is content-addressed: a file is named by a hash of what it was
//! made from and how, so a stale file is never found.
//!
//! Each file is written under a temporary name and then renamed, so it is either whole or absent.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use crate::streaming::source::LoadError;

/// Part of every name. Raise it when a bake would give other bytes.
const VERSION: u64 = 1;
/// No write takes this long, so an unfinished file of this age was left by a process that was
/// killed.
const ABANDONED_AGE: Duration = Duration::from_secs(3600);
/// The subfolder for files that are being written.
const UNFINISHED: &str = "unfinished";

pub type Digest = u128;

/// Names what is made from `content` by `method`.
pub fn digest(content: &[u8], method: &impl Serialize) -> Digest {
    xxh3_128_with_seed(content, xxh3_64(&to_bytes(&(VERSION, method))))
}

pub fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    postcard::to_extend(value, Vec::new()).expect("baked data is plain")
}

/// The kinds of file that can be stored under one digest.
#[derive(Clone, Copy, Debug)]
pub enum FileKind {
    /// Describes the other files, and is written after them.
    Record,
    Mesh,
    Mips,
    /// The small picture of a luminance-corrected texture.
    Color,
    /// A picture as its artist saved it.
    Original,
}

#[derive(Clone, Debug)]
pub struct Cache(pub PathBuf);

impl Cache {
    pub fn path(&self, digest: Digest, kind: FileKind) -> PathBuf {
        let extension = match kind {
            FileKind::Record => "record",
            FileKind::Mesh => "mesh",
            FileKind::Mips => "ktx2",
            FileKind::Color => "color.ktx2",
            FileKind::Original => "original",
        };
        self.0.join(format!("{digest:032x}.{extension}"))
    }

    pub fn has(&self, digest: Digest, kind: FileKind) -> bool {
        self.path(digest, kind).is_file()
    }

    pub fn write(&self, digest: Digest, kind: FileKind, bytes: &[u8]) -> Result<(), LoadError> {
        let write = || -> std::io::Result<()> {
            let folder = self.0.join(UNFINISHED);
            fs::create_dir_all(&folder)?;
            // Made by hand, since `tempfile` would let only its owner read it.
            let mut file =
                tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
            file.write_all(bytes)?;
            Ok(file.into_temp_path().persist(self.path(digest, kind))?)
        };
        write().map_err(|cause| {
let folder = self.0.display();
            format!("the cache in {folder} cannot be written ({cause}): give `GltfStreamingPlugin::with_cache` a folder that can be").into()
        })
    }

    /// Writes a record, followed by its checksum.
    pub fn store(&self, digest: Digest, record: &impl Serialize) -> Result<(), LoadError> {
        let mut bytes = to_bytes(record);
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        self.write(digest, FileKind::Record, &bytes)
    }

    /// A damaged record counts as absent.
    pub fn fetch<T: DeserializeOwned>(&self, digest: Digest) -> Option<T> {
        let file = fs::read(self.path(digest, FileKind::Record)).ok()?;
        let (bytes, checksum) = file.split_last_chunk()?;
        (xxh3_64(bytes) == u64::from_le_bytes(*checksum))
            .then(|| postcard::from_bytes(bytes).ok())?
    }

    /// The stored record if its files are all there, or else a new one.
    pub fn fetch_or_bake<T: Serialize + DeserializeOwned>(
        &self,
        digest: Digest,
        is_cached: impl FnOnce(&T) -> bool,
        bake: impl FnOnce() -> Result<T, LoadError>,
    ) -> Result<T, LoadError> {
        if let Some(record) = self.fetch(digest).filter(is_cached) {
            return Ok(record);
        }
        let record = bake()?;
        self.store(digest, &record)?;
        Ok(record)
    }

    pub fn remove(&self, digest: Digest) {
        for kind in
            [FileKind::Record, FileKind::Mesh, FileKind::Mips, FileKind::Color, FileKind::Original]
        {
            _ = fs::remove_file(self.path(digest, kind));
        }
    }

    pub fn remove_abandoned(&self) {
        for file in fs::read_dir(self.0.join(UNFINISHED)).into_iter().flatten().flatten() {
            let saved = file.metadata().and_then(|file| file.modified()).ok();
            if saved.and_then(|saved| saved.elapsed().ok()) > Some(ABANDONED_AGE) {
                _ = fs::remove_file(file.path());
            }
        }
    }
}
