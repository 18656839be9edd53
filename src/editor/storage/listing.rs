//! Finds the levels to offer: those that were edited lately, wherever they are, and all in the folder of levels.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use crate::files::{FileStamp, folders, text};
use crate::platform::storage::{self, write_atomically};

const MAX_RECENT: usize = 20;
/// Folders are searched to this depth.
const MAX_DEPTH: u8 = 4;

/// The list has a path on each line, and the latest first.
fn recent_in(list: &Path) -> Vec<PathBuf> {
    text::read(list).unwrap_or_default().lines().map(PathBuf::from).collect()
}

fn remember_in(list: &Path, level: &Path) {
    let level = storage::absolute(level);
    let others = recent_in(list).into_iter().filter(|other| *other != level).take(MAX_RECENT - 1);
    let lines = String::from_iter(
        [level.clone()].into_iter().chain(others).map(|path| format!("{}\n", path.display())),
    );
    // It only saves looking for a file, so it is not worth a message.
    write_atomically(list, lines.as_bytes()).ok();
}

pub fn remember_level(level: &Path) {
    remember_in(&folders::recent_levels(), level);
}

fn levels_under(folder: &Path, depth: u8) -> Vec<PathBuf> {
    let found = |(path, is_folder): (PathBuf, bool)| match is_folder {
        true if depth < MAX_DEPTH => levels_under(&path, depth + 1),
        _ if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml")) => {
            vec![storage::absolute(&path)]
        }
        _ => Vec::new(),
    };
    storage::list(folder).flat_map(found).collect()
}

fn levels_in(list: &Path, folder: &Path) -> Vec<PathBuf> {
    let (mut all, mut others) = (recent_in(list), levels_under(folder, 0));
    others.retain(|path| !all.contains(path));
    others.sort_by_cached_key(|path| Reverse(FileStamp::of(path)));
    all.extend(others);
    // A new level that was never saved has only its draft.
    all.retain(|path| storage::is_file(path) || storage::exists(&folders::draft_of(path)));
    all
}

/// The recent ones come first.
pub fn known_levels() -> Vec<PathBuf> {
    levels_in(&folders::recent_levels(), &folders::levels())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_elsewhere_and_in_subfolders_are_listed_once_with_the_last_edited_first() {
        let home = tempfile::tempdir().unwrap();
        let home = home.path().canonicalize().unwrap();
        let [far, own, deep, gone, list] =
            ["far.toml", "levels/own.toml", "levels/a/b/deep.TOML", "gone.toml", "list"]
                .map(|name| home.join(name));
        [&far, &own, &deep, &home.join("levels/barn.glb")]
            .iter()
            .for_each(|path| write_atomically(path, b"hour = 9").unwrap());
        [&far, &own, &gone, &far].iter().for_each(|path| remember_in(&list, path));
        assert_eq!(levels_in(&list, &home.join("levels")), [far, own, deep]);
    }
}
