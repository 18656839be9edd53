//! The files beside a level, which are the only ones that it may read.

use std::collections::VecDeque;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::text::{self, quote};

/// For a model's own file, and for each that it names.
const MAX_BYTES: u64 = 256 << 20;
const OUTSIDE: &str = "is outside the level's folder, so it is not read; put it in that folder";

#[derive(Clone, Debug)]
pub struct LevelFolder(PathBuf);

impl LevelFolder {
    pub fn of(level: &Path) -> Self {
        let folder = level.parent().filter(|folder| !folder.as_os_str().is_empty());
        Self(folder.unwrap_or(Path::new(".")).to_owned())
    }

    /// The file of this name, whichever way its slashes lean and in any letter case.
    pub fn find(&self, name: &str) -> Result<PathBuf, String> {
        let outside = || format!("{} {OUTSIDE}", quote(name));
        let missing = || format!("there is no file `{name:.200}` beside the level");
        if name.starts_with(['/', '\\']) || name.contains(':') {
            return Err(outside());
        }
        let mut parts = Vec::new();
        for part in name.split(['/', '\\']).filter(|part| !["", "."].contains(part)) {
            if part == ".." { _ = parts.pop().ok_or_else(outside)? } else { parts.push(part) }
        }
        let root = self.0.canonicalize().map_err(|_| missing())?;
        parts.into_iter().try_fold(root.clone(), |folder, part| {
            let is_alike = |path: &PathBuf| {
                path.file_name().is_some_and(|name| {
                    name.to_string_lossy().to_lowercase() == part.to_lowercase()
                })
            };
            let alike = || {
                folder.read_dir().ok()?.flatten().map(|entry| entry.path()).filter(is_alike).min()
            };
            let path = Some(folder.join(part)).filter(|path| path.exists()).or_else(alike);
            // A link may lead anywhere.
            let path = path.and_then(|path| path.canonicalize().ok()).ok_or_else(missing)?;
            if path.starts_with(&root) { Ok(path) } else { Err(outside()) }
        })
    }

    /// When a file was saved, or with no name when one last came or went.
    pub fn saved_at(&self, name: &str) -> Option<SystemTime> {
        self.find(name).ok()?.metadata().ok()?.modified().ok()
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let (path, mut bytes) = (self.find(name)?, Vec::new());
        if !path.is_file() {
            return Err(format!("{} is not a file", quote(name)));
        }
        let (mut file, _) = text::open(&path, MAX_BYTES).map_err(|error| error.to_string())?;
        file.read_to_end(&mut bytes)
            .map_err(|error| format!("cannot read {}: {error}", quote(name)))?;
        Ok(bytes)
    }

    /// The glTF files in it, and in its folders two deep.
    pub fn models(&self) -> ModelFiles {
        /// A level may lie in the home folder, and is searched every few seconds.
        const MAX_ENTRIES_BELOW: usize = 5000;
        let (mut names, mut folders) = (Vec::new(), VecDeque::from([String::new()]));
        let mut entries_below = 0;
        while let Some(folder) = folders.pop_front().filter(|_| entries_below <= MAX_ENTRIES_BELOW)
        {
            for entry in self.0.join(&folder).read_dir().into_iter().flatten().flatten() {
                entries_below += usize::from(!folder.is_empty());
                if entries_below > MAX_ENTRIES_BELOW {
                    break;
                }
                let Ok(name) = entry.file_name().into_string() else { continue };
                let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
                if is_folder && !name.starts_with('.') && folder.matches('/').count() < 2 {
                    folders.push_back(format!("{folder}{name}/"));
                } else if [".glb", ".gltf"].iter().any(|end| name.to_lowercase().ends_with(end)) {
                    names.push(format!("{folder}{name}"));
                }
            }
        }
        names.sort_by_key(|name| (name.matches('/').count(), name.clone()));
        ModelFiles { names, is_cut_short: entries_below > MAX_ENTRIES_BELOW }
    }
}

pub struct ModelFiles {
    pub names: Vec<String>,
    /// Whether the folders below the level's held too many files to search them all.
    pub is_cut_short: bool,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_model_beside_a_level_is_listed_and_a_search_below_that_is_cut_short_says_so() {
        let home = tempfile::tempdir().unwrap();
        let make = |name: String| std::fs::write(home.path().join(name), "").unwrap();
        let listed = || {
            let ModelFiles { names, is_cut_short } =
                LevelFolder::of(&home.path().join("a")).models();
            (names.len(), is_cut_short)
        };
        (0..100).for_each(|n| make(format!("{n}.GLB")));
        std::fs::create_dir(home.path().join("notes")).unwrap();
        assert_eq!(listed(), (100, false));
        (0..5001).for_each(|n| make(format!("notes/{n}")));
        assert_eq!(listed(), (100, true));
    }
}
