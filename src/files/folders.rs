//! The platform's usual folders.

use std::path::{Path, PathBuf};

use directories::ProjectDirs;

pub const SESSION_EXTENSION: &str = "backburn";

fn project() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "backburn")
}

/// The current folder serves an account that has no home.
fn data(folder: &str) -> PathBuf {
    project().map_or_else(|| PathBuf::from("."), |project| project.data_dir().join(folder))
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

/// Where the work on a level is kept until it is saved.
pub fn draft_of(level: &Path) -> PathBuf {
    let level = std::path::absolute(level).unwrap_or_else(|_| level.to_owned());
    let folder = level.parent().and_then(|folder| folder.canonicalize().ok());
    let level =
        folder.zip(level.file_name()).map_or(level.clone(), |(folder, name)| folder.join(name));
    let hash = xxhash_rust::xxh3::xxh3_64(level.as_os_str().as_encoded_bytes());
    data("drafts").join(format!(
        "{}-{hash:016x}.draft",
        file_name(&level.file_stem().unwrap_or_default().to_string_lossy())
    ))
}

/// Words that any system takes as a file's name.
fn file_name(words: &str) -> String {
    words
        .chars()
        .take(32)
        .map(|letter| if letter.is_alphanumeric() { letter } else { '-' })
        .collect()
}

/// A folder for a new level on a landscape.
pub fn new_landscape(name: &str) -> PathBuf {
    unused(&new_level(name).with_extension(""))
}

/// A path for a new level.
pub fn new_level(name: &str) -> PathBuf {
    unused(
        &levels().join(format!(
            "{}.toml",
            if name.is_empty() { "level".into() } else { file_name(name) }
        )),
    )
}

pub fn settings_file() -> Option<PathBuf> {
    project().map(|project| project.config_dir().join("settings.toml"))
}

/// A path for a new session, named by the time and the scenario.
pub fn new_session(scenario: &str) -> PathBuf {
    let time = jiff::Zoned::now().strftime("%Y-%m-%d-%H%M%S");
    unused(&sessions().join(format!("{time}-{}.{SESSION_EXTENSION}", file_name(scenario))))
}

/// `path`, with a number added to its name if it is taken.
pub fn unused(path: &Path) -> PathBuf {
    let numbered = |n: u32| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{n}"));
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    let mut paths = std::iter::once(path.to_owned()).chain((2..).map(numbered));
    paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}
