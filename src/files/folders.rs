//! Where the user's sessions, levels, drafts, progress and settings are kept, in the platform's
//! usual folders, and unused names for new files there.

use std::path::{Path, PathBuf};

use crate::platform::storage;

pub const SESSION_EXTENSION: &str = "backburn";
pub const PACK_EXTENSION: &str = "bblevel";

/// A folder within the user's data. An account with no home folder uses the current one.
fn data(folder: &str) -> PathBuf {
    storage::data_folder().map_or_else(|| PathBuf::from("."), |data| data.join(folder))
}

pub fn sessions() -> PathBuf {
    data("sessions")
}

/// Where medals, best scores and the sessions of those are kept.
pub fn progress() -> PathBuf {
    data("")
}

pub fn levels() -> PathBuf {
    data("levels")
}

/// Where a copy is kept of each packed level that has been opened.
pub fn packs() -> PathBuf {
    data("packs")
}

/// The list of the levels that were last edited.
pub fn recent_levels() -> PathBuf {
    data("recent-levels.txt")
}

/// A path for a new animated picture.
pub fn new_picture(scenario: &str) -> PathBuf {
    unused(&data("pictures").join(format!("{}.gif", file_name(scenario))))
}

/// The file in which the editor keeps unsaved work on a level. Its name includes a hash of the
/// level's path, so levels of the same name in different folders have different drafts.
pub fn draft_of(level: &Path) -> PathBuf {
    let level = storage::absolute(level);
    let hash = xxhash_rust::xxh3::xxh3_64(level.as_os_str().as_encoded_bytes());
    let name = file_name(&level.file_stem().unwrap_or_default().to_string_lossy());
    data("drafts").join(format!("{name}-{hash:016x}.draft"))
}

/// Turns any words into a short file name that is valid on every system.
fn file_name(words: &str) -> String {
    let safe = |letter: char| if letter.is_alphanumeric() { letter } else { '-' };
    words.chars().take(32).map(safe).collect()
}

/// A folder for a new level on a landscape.
pub fn new_landscape(name: &str) -> PathBuf {
    unused(&new_level(name).with_extension(""))
}

/// A path for a new level.
pub fn new_level(name: &str) -> PathBuf {
    let name = if name.is_empty() { "level" } else { name };
    unused(&levels().join(format!("{}.toml", file_name(name))))
}

pub fn settings_file() -> Option<PathBuf> {
    storage::settings_folder().map(|folder| folder.join("settings.toml"))
}

/// A path for a new session, named by the time and the scenario.
pub fn new_session(scenario: &str) -> PathBuf {
    let time = jiff::Zoned::now().strftime("%Y-%m-%d-%H%M%S");
    let (name, suffix) = (file_name(scenario), storage::unique_suffix());
    unused(&sessions().join(format!("{time}-{name}{suffix}.{SESSION_EXTENSION}")))
}

/// Returns `path`, with a number added to its name if that is taken.
pub fn unused(path: &Path) -> PathBuf {
    let numbered = |n: u32| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{n}"));
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    let mut paths = std::iter::once(path.to_owned()).chain((2..).map(numbered));
    paths.find(|path| !storage::is_taken(path)).unwrap_or_default()
}
