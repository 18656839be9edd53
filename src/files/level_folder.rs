//! Access to the files beside a level, such as its models and its landscape.
//!
//! A level may come from a stranger, so it may read only what is in its own folder. It may also
//! have been made on another system, so names match in any letter case and with either kind of
//! slash.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::text::quote;
use super::{FileStamp, read_bytes};
use crate::platform::storage;

/// The size limit of a model's own file, and of each file that it refers to.
const MAX_BYTES: u64 = 256 << 20;
const OUTSIDE: &str = "is outside the level's folder, so it is not read; put it in that folder";

/// The folder that holds a level's file.
#[derive(Clone, Debug)]
pub struct LevelFolder(PathBuf);

impl LevelFolder {
    pub fn of(level: &Path) -> Self {
        let folder = level.parent().filter(|folder| !folder.as_os_str().is_empty());
        Self(folder.unwrap_or(Path::new(".")).to_owned())
    }

    /// Finds the file that the level calls `name`, and refuses one that is outside the folder.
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
        let root = storage::resolve(&self.0).map_err(|_| missing())?;
        parts.into_iter().try_fold(root.clone(), |folder, part| {
            let path = find_in_any_case(&folder, part);
            // A symbolic link may lead out of the folder.
            let path = path.and_then(|path| storage::resolve(&path).ok()).ok_or_else(missing)?;
            if path.starts_with(&root) { Ok(path) } else { Err(outside()) }
        })
    }

    /// The stamp of a file, or for an empty name that of the folder itself.
    pub fn stamp(&self, name: &str) -> Option<FileStamp> {
        FileStamp::of(&self.find(name).ok()?)
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let path = self.find(name)?;
        if !storage::is_file(&path) {
            return Err(format!("{} is not a file", quote(name)));
        }
        read_bytes(&path, MAX_BYTES).map_err(|error| error.to_string())
    }

    /// Lists the glTF files in the folder, and in its subfolders to a depth of two.
    pub fn models(&self) -> ModelFiles {
        /// The search of subfolders stops after this many entries, since a level may lie in the
        /// home folder and the editor searches every few seconds.
        const MAX_ENTRIES_BELOW: usize = 5000;
        let (mut names, mut folders) = (Vec::new(), VecDeque::from([String::new()]));
        let mut entries_below = 0;
        while let Some(folder) = folders.pop_front().filter(|_| entries_below <= MAX_ENTRIES_BELOW)
        {
            for (path, is_folder) in storage::list(&self.0.join(&folder)) {
                entries_below += usize::from(!folder.is_empty());
                if entries_below > MAX_ENTRIES_BELOW {
                    break;
                }
                let Some(name) = path.file_name().and_then(OsStr::to_str) else { continue };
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

/// The entry of `folder` that has exactly this name, or else the first that has it in another case.
fn find_in_any_case(folder: &Path, name: &str) -> Option<PathBuf> {
    if storage::exists(&folder.join(name)) {
        return Some(folder.join(name));
    }
    let lower = |path: &Path| Some(path.file_name()?.to_string_lossy().to_lowercase());
    let paths = storage::list(folder).map(|(path, _)| path);
    paths.filter(|path| lower(path) == Some(name.to_lowercase())).min()
}

/// The result of [`LevelFolder::models`].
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
