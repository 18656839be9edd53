//! A folder of files named by their content, each of which is whole or absent.

use std::fs;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use crate::streaming::LoadError;

/// Part of every name. Raise it when a bake would give other bytes.
const VERSION: u64 = 1;
/// No write takes this long, so an unfinished file of this age was left by a kill.
const ABANDONED_AGE: Duration = Duration::from_secs(3600);
const UNFINISHED: &str = "unfinished";

pub type Digest = u128;

/// Names what is made from `content` by `method`.
pub fn digest(content: &[u8], method: &impl Serialize) -> Digest {
    xxh3_128_with_seed(content, xxh3_64(&to_bytes(&(VERSION, method))))
}

pub fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    postcard::to_extend(value, Vec::new()).expect("baked data is plain")
}

/// The files that one digest can have.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// What is known of the others, written after them.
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
    pub fn path(&self, digest: Digest, kind: Kind) -> PathBuf {
        let extension = match kind {
            Kind::Record => "record",
            Kind::Mesh => "mesh",
            Kind::Mips => "ktx2",
            Kind::Color => "color.ktx2",
            Kind::Original => "original",
        };
        self.0.join(format!("{digest:032x}.{extension}"))
    }

    pub fn has(&self, digest: Digest, kind: Kind) -> bool {
        self.path(digest, kind).is_file()
    }

    pub fn write(&self, digest: Digest, kind: Kind, bytes: &[u8]) -> Result<(), LoadError> {
        static WRITES: AtomicU64 = AtomicU64::new(0);
        let (folder, count) = (self.0.join(UNFINISHED), WRITES.fetch_add(1, Ordering::Relaxed));
        let unfinished = folder.join(format!("{digest:032x}-{}-{count}", std::process::id()));
        let written = fs::create_dir_all(&folder)
            .and_then(|()| fs::write(&unfinished, bytes))
            .and_then(|()| fs::rename(&unfinished, self.path(digest, kind)));
        written.map_err(|cause| {
            _ = fs::remove_file(&unfinished);
            let folder = self.0.display();
            format!("the cache in {folder} cannot be written ({cause}): give `GltfStreamingPlugin::with_cache` a folder that can be").into()
        })
    }

    pub fn store(&self, digest: Digest, record: &impl Serialize) -> Result<(), LoadError> {
        let mut bytes = to_bytes(record);
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        self.write(digest, Kind::Record, &bytes)
    }

    /// A damaged record counts as absent.
    pub fn fetch<T: DeserializeOwned>(&self, digest: Digest) -> Option<T> {
        let file = fs::read(self.path(digest, Kind::Record)).ok()?;
        let (bytes, checksum) = file.split_last_chunk()?;
        (xxh3_64(bytes) == u64::from_le_bytes(*checksum))
            .then(|| postcard::from_bytes(bytes).ok())?
    }

    /// The stored record if its files are all there, or else a new one.
    pub fn fetch_or_bake<T: Serialize + DeserializeOwned>(
        &self,
        digest: Digest,
        is_whole: impl FnOnce(&T) -> bool,
        bake: impl FnOnce() -> Result<T, LoadError>,
    ) -> Result<T, LoadError> {
        if let Some(record) = self.fetch(digest).filter(is_whole) {
            return Ok(record);
        }
        let record = bake()?;
        self.store(digest, &record)?;
        Ok(record)
    }

    pub fn remove(&self, digest: Digest) {
        for kind in [Kind::Record, Kind::Mesh, Kind::Mips, Kind::Color, Kind::Original] {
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
