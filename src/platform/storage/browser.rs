//! Files in the page's storage. Each function does what its twin in `desktop.rs` says.
//!
//! A write takes effect at once, and reaches IndexedDB a moment later. So it never fails here. If the
//! browser refuses it, the file lasts as long as the tab, and the page sends a warning.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use jiff::Timestamp;
use wasm_bindgen_futures::JsFuture;

use super::entry::{Entry, EntryKind};
use crate::platform::page::storage as page;

pub type File = io::Cursor<Vec<u8>>;

/// The one spelling of a path by which the page knows it.
fn key(path: &Path) -> String {
    let mut names = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name.to_string_lossy()),
            Component::ParentDir => _ = names.pop(),
            _ => {}
        }
    }
    format!("/{}", names.join("/"))
}

/// Only what is under this folder is stored.
pub fn data_folder() -> Option<PathBuf> {
    Some("/data".into())
}

pub fn settings_folder() -> Option<PathBuf> {
    data_folder()
}

/// A tab learns of another's file only a moment after it is made.
pub fn unique_suffix() -> String {
    format!("-{}", page::tab_name())
}

pub fn entry(path: &Path) -> io::Result<Entry> {
    let entry = page::entry(&key(path)).ok_or(io::ErrorKind::NotFound)?;
    Ok(Entry {
        kind: if entry.is_folder() { EntryKind::Folder } else { EntryKind::File },
        length: entry.length() as u64,
        modified: Timestamp::from_millisecond(entry.modified() as i64).unwrap_or_default(),
    })
}

pub fn is_taken(path: &Path) -> bool {
    entry(path).is_ok()
}

pub fn list(folder: &Path) -> impl Iterator<Item = (PathBuf, bool)> + use<> {
    let folder = folder.to_owned();
    let names = page::list(&key(&folder)).into_iter();
    names.map(move |name| (folder.join(name.trim_end_matches('/')), name.ends_with('/')))
}

pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    entry(path).map(|_| absolute(path))
}

pub fn absolute(path: &Path) -> PathBuf {
    key(path).into()
}

pub fn destination(path: &Path) -> PathBuf {
    absolute(path)
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    entry(path)?;
    page::read(&key(path)).ok_or_else(|| io::Error::other("the browser did not give it back"))
}

pub fn open(path: &Path) -> io::Result<File> {
    read(path).map(io::Cursor::new)
}

/// Sessions are many and large, so each stays in IndexedDB until it is wanted.
pub async fn with_session<T>(path: &Path, work: impl FnOnce() -> T) -> T {
    struct Held(String);
    impl Drop for Held {
        fn drop(&mut self) {
            page::release(&self.0);
        }
    }
    let held = Held(key(path));
    JsFuture::from(page::hold(&held.0)).await.ok();
    work()
}

pub fn scratch_file(_: &Path) -> io::Result<std::fs::File> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn check_writable(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn write_together(files: &[(&Path, &[u8])]) -> io::Result<()> {
    files.iter().for_each(|(path, bytes)| page::write(&key(path), bytes));
    Ok(())
}

pub fn remove_file(path: &Path) -> io::Result<()> {
    entry(path)?;
    let _lock = Lock::take(path).ok_or_else(|| io::Error::other("it is still being recorded"))?;
    page::remove(&key(path));
    Ok(())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    page::write(&key(to), &read(from)?);
    remove_file(from)
}

/// It locks its file, so that no tab removes that meanwhile.
pub struct Appender(Lock);

impl Appender {
    pub fn open(path: &Path) -> io::Result<Self> {
        let lock = Lock::take(path).ok_or_else(|| io::Error::other("another tab is writing it"))?;
        page::append(&lock.0, &[]);
        Ok(Self(lock))
    }

    pub fn sync(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Write for Appender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        page::append(&self.0.0, bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Lock(String);

impl Lock {
    pub fn take(path: &Path) -> Option<Self> {
        page::lock(&key(path)).then(|| Self(key(path)))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        page::unlock(&self.0);
    }
}
