//! The rules of `docs/architecture.md` about which folder may name what.

use std::path::{Path, PathBuf};

const PLUGINS: [&str; 6] = ["position", "rng", "fire", "lighting", "streaming", "occlusion"];
const GAME: [&str; 8] = ["files", "world", "sim", "session", "view", "play", "ui", "cli"];

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// The files under `src/folder` whose code, comments apart, holds `name`.
fn naming(folder: &str, name: &str) -> Vec<PathBuf> {
    let mut files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder));
    files.retain(|file| {
        let text = std::fs::read_to_string(file).unwrap();
        text.lines().any(|line| line.split("//").next().unwrap().contains(name))
    });
    files
}

#[test]
fn each_folder_uses_only_those_before_it() {
    let folders = [&PLUGINS[..], &GAME].concat();
    for (place, folder) in folders.iter().enumerate() {
        // A grouped import would hide the names that are looked for.
        for later in folders[place + 1..].iter().chain(&["{"]) {
            let files = naming(folder, &format!("crate::{later}"));
            assert!(files.is_empty(), "crate::{later} is named in {files:?}");
        }
    }
}

#[test]
fn rapier_and_egui_each_stay_in_one_folder() {
    for (name, folder) in [("rapier", "sim/physics"), ("egui", "ui")] {
        let at_home = naming(folder, name).len();
        assert!(at_home > 0 && naming("", name).len() == at_home, "{:?}", naming("", name));
    }
}
