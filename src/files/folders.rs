//! The platform's usual folders.

use std::path::{Path, PathBuf};

use directories::ProjectDirs;

pub const SESSION_EXTENSION: &str = "backburn";

fn project() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "backburn")
}

/// The current folder serves an account that has no home.
pub fn sessions() -> PathBuf {
    project().map_or_else(|| PathBuf::from("."), |project| project.data_dir().join("sessions"))
}

pub fn settings_file() -> Option<PathBuf> {
    project().map(|project| project.config_dir().join("settings.toml"))
}

/// A path for a new session, named by the time and the scenario.
pub fn new_session(scenario: &str) -> PathBuf {
    let letters = scenario.chars().take(32).map(|c| if c.is_alphanumeric() { c } else { '-' });
    let time = jiff::Zoned::now().strftime("%Y-%m-%d-%H%M%S");
    unused(&sessions().join(format!("{time}-{}.{SESSION_EXTENSION}", letters.collect::<String>())))
}

/// `path`, with a number added to its name if it is taken.
pub fn unused(path: &Path) -> PathBuf {
    let numbered = |n: u32| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{n}"));
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    let mut paths = std::iter::once(path.to_owned()).chain((2..).map(numbered));
    paths.find(|path| !path.exists()).unwrap_or_default()
}
