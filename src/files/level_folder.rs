//! The files beside a level, which are the only ones that it may read.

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

    /// The names of the first few glTF files in it, and in its folders two deep.
    pub fn models(&self, most: usize) -> Vec<String> {
        const MAX_ENTRIES: usize = 5000;
        let (mut names, mut folders, mut entries) =
            (Vec::new(), vec![String::new()], 0..MAX_ENTRIES);
        while let Some(folder) = folders.pop() {
            let all = self.0.join(&folder).read_dir().into_iter().flatten().flatten();
            for entry in all.take_while(|_| entries.next().is_some()) {
                let Ok(name) = entry.file_name().into_string() else { continue };
                let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
                if is_folder && !name.starts_with('.') && folder.matches('/').count() < 2 {
                    folders.push(format!("{folder}{name}/"));
                } else if [".glb", ".gltf"].iter().any(|end| name.to_lowercase().ends_with(end)) {
                    names.push(format!("{folder}{name}"));
                }
            }
        }
        names.sort_by_key(|name| (name.matches('/').count(), name.clone()));
        names.truncate(most);
        names
    }
}
