//! Files on the disk, in the platform's usual folders.

use std::fs::TryLockError;
pub use std::fs::{File, read, remove_file, rename};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use directories::ProjectDirs;
use jiff::Timestamp;

use super::atomic::with_canonical_folder;
use super::entry::{Entry, EntryKind};

fn project() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "backburn")
}

/// `None` for an account that has no home folder.
pub fn data_folder() -> Option<PathBuf> {
    project().map(|project| project.data_dir().to_owned())
}

pub fn settings_folder() -> Option<PathBuf> {
    project().map(|project| project.config_dir().to_owned())
}

/// What to end a new file's name with, so that another running game cannot choose the same. Here each
/// sees the other's files at once, so nothing is needed.
pub fn unique_suffix() -> String {
    String::new()
}

/// It follows symbolic links.
pub fn entry(path: &Path) -> io::Result<Entry> {
    let metadata = path.metadata()?;
    let kind = match (metadata.is_file(), metadata.is_dir()) {
        (true, _) => EntryKind::File,
        (_, true) => EntryKind::Folder,
        _ => EntryKind::Stream,
    };
    let modified = metadata.modified().ok().and_then(|time| Timestamp::try_from(time).ok());
    Ok(Entry { kind, length: metadata.len(), modified: modified.unwrap_or_default() })
}

/// Whether anything has this name, be it only a link that leads nowhere.
pub fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// What is in a folder, each with whether it is a folder itself. A link to a folder is not one.
pub fn list(folder: &Path) -> impl Iterator<Item = (PathBuf, bool)> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.map(|entry| (entry.path(), entry.file_type().is_ok_and(|kind| kind.is_dir())))
}

/// The path with all its links followed. The file must exist.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

/// The same path for any way of naming the file's folder. The file need not exist.
pub fn absolute(path: &Path) -> PathBuf {
    with_canonical_folder(std::path::absolute(path).unwrap_or(path.to_owned()))
}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Calls `work` once a session's file can be opened, which on a disk is at once.
pub async fn with_session<T>(_: &Path, work: impl FnOnce() -> T) -> T {
    work()
}

/// A file with no name, in `folder` if it can be, since the system's temporary one may itself be in memory.
pub fn scratch_file(folder: &Path) -> io::Result<std::fs::File> {
    tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())
}

/// A file that is only added to. Each write outlives the process.
pub struct Appender(File);

impl Appender {
    /// It makes the file and its folder if need be.
    pub fn open(path: &Path) -> io::Result<Self> {
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        File::options().append(true).create(true).open(path).map(Self)
    }

    /// Makes what is written outlive a power cut too. Some disks tell only now that they are full.
    pub fn sync(&mut self) -> io::Result<()> {
        let is_file = self.0.metadata().is_ok_and(|file| file.is_file());
        if is_file { self.0.sync_data() } else { Ok(()) }
    }
}

impl Write for Appender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// A claim on a path, which lasts until it is dropped or the game ends.
pub struct Lock(Option<Appender>);

impl Lock {
    /// `None` if another game holds it. Where no lock can be made at all, nobody holds it.
    pub fn take(path: &Path) -> Option<Self> {
        let file = Appender::open(path).ok();
        match file.as_ref().map(|file| file.0.try_lock()) {
            Some(Err(TryLockError::WouldBlock)) => None,
            _ => Some(Self(file)),
        }
    }
}

impl Drop for Lock {
    /// Closing the file is not enough while a program that is being started still shares it.
    fn drop(&mut self) {
        self.0.as_ref().map(|file| file.0.unlock());
    }
}
