//! Opens a session or a level that is dropped on the window, or chosen in a browser's file picker.
//!
//! On a desktop the file is opened where it lies. A browser hands over only a copy, so that is first
//! stored among the player's own, together with any models and landscape that came with it.

use std::path::{Path, PathBuf};

use bevy::prelude::*;

use crate::editor::{self, Editor};
use crate::files::{BadInput, folders};
use crate::import::SCENARIO_FILE;
use crate::platform::{IS_BROWSER, storage};
use crate::play::{Notices, Screen, launcher, loading};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Session,
    Level,
    Pack,
    /// Something that a level or its models may refer to.
    Part,
}

fn kind_of(path: &Path) -> Option<Kind> {
    match path.extension()?.to_string_lossy().to_lowercase().as_str() {
        folders::SESSION_EXTENSION => Some(Kind::Session),
        folders::PACK_EXTENSION => Some(Kind::Pack),
        "toml" => Some(Kind::Level),
        "bbland" | "glb" | "gltf" | "bin" | "png" | "jpg" | "jpeg" | "ktx2" => Some(Kind::Part),
        _ => None,
    }
}

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, open_dropped.run_if(on_message::<FileDragAndDrop>));
}

fn open_dropped(
    mut commands: Commands,
    mut drops: MessageReader<FileDragAndDrop>,
    editor: Option<Res<Editor>>,
    screen: Res<State<Screen>>,
    mut notices: ResMut<Notices>,
) {
    let dropped = |drop: &FileDragAndDrop| match drop {
        FileDragAndDrop::DroppedFile { path_buf, .. } => Some(path_buf.clone()),
        _ => None,
    };
    let mut files = Vec::from_iter(drops.read().filter_map(dropped));
    if IS_BROWSER {
        let (sessions, levels) = (folders::sessions(), folders::levels());
        let edited = editor.as_ref().and_then(|editor| editor.file.path.parent());
        let places =
            Places { sessions: &sessions, levels: &levels, parts: edited.unwrap_or(&levels) };
        files = store(&files, places, &mut notices);
    }
    let first = |kind| files.iter().find(|path| kind_of(path) == Some(kind));
    if let Some(session) = first(Kind::Session) {
        commands.queue(loading::open(session.clone()));
    } else if let Some(level) =
        first(Kind::Level).filter(|_| matches!(**screen, Screen::Levels | Screen::Editor))
    {
        commands.queue(editor::open(level.clone()));
    } else if let Some(level) = first(Kind::Pack).or(first(Kind::Level)) {
        commands.queue(launcher::mission(&level.to_string_lossy(), None));
    }
}

/// The folder for each kind of file.
#[derive(Clone, Copy)]
struct Places<'a> {
    sessions: &'a Path,
    levels: &'a Path,
    /// For those that come with no level.
    parts: &'a Path,
}

/// Moves the files into the player's folders, and gives their new paths. Nothing there is replaced.
fn store(files: &[PathBuf], places: Places, notices: &mut Notices) -> Vec<PathBuf> {
    let of_kind = |kind| Vec::from_iter(files.iter().filter(|path| kind_of(path) == Some(kind)));
    let levels = of_kind(Kind::Level);
    // Files find each other by name, so those that come together get a folder in which every name is free.
    let new_folder =
        |within: &Path, file: &Path| Some(folders::unused(&within.join(file.file_stem()?)));
    let own_folder = match (&levels[..], &of_kind(Kind::Part)[..]) {
        ([level], [_, ..]) => new_folder(places.levels, level),
        (_, [part, _, ..]) => new_folder(places.parts, part),
        _ => None,
    };
    let mut stored = Vec::new();
    for path in files {
        let name = path.file_name().unwrap_or_default();
        let place = match (kind_of(path), &own_folder) {
            // It is kept once it has opened.
            (Some(Kind::Pack), _) => {
                stored.push(path.clone());
                continue;
            }
            (Some(Kind::Session), _) => folders::unused(&places.sessions.join(name)),
            (Some(Kind::Level), Some(folder)) if levels.len() == 1 => folder.join(SCENARIO_FILE),
            (Some(Kind::Level), _) => folders::unused(&places.levels.join(name)),
            (Some(Kind::Part), Some(folder)) => folder.join(name),
            (Some(Kind::Part), None) => folders::unused(&places.parts.join(name)),
            (None, _) => {
                let cause = "this is not a session (.backburn), a level (.toml or .bblevel) or a glTF model";
                notices.warn(BadInput::new(name.display(), cause));
                storage::remove_file(path).ok();
                continue;
            }
        };
        if let Err(cause) =
            storage::read(path).and_then(|it| storage::write_atomically(&place, &it))
        {
            notices.warn(BadInput::new(name.display(), format!("it was not kept: {cause}")));
            continue;
        }
        storage::remove_file(path).ok();
        stored.push(place);
    }
    if levels.is_empty() && stored.iter().any(|path| kind_of(path) == Some(Kind::Part)) {
        notices.info("The editor now has these files, and lists the models among them under Place");
    }
    stored
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropped_files_replace_nothing_and_a_level_keeps_its_models_by_their_names() {
        let (home, mut notices) = (tempfile::tempdir().unwrap(), Notices::default());
        let home = home.path();
        let mut drop = |names: &[&str]| {
            let files = Vec::from_iter(names.iter().map(|name| home.join(name)));
            files.iter().for_each(|file| std::fs::write(file, "ash").unwrap());
            let [sessions, levels, parts] = &["s", "l", "p"].map(|name| home.join(name));
            let stored = store(&files, Places { sessions, levels, parts }, &mut notices);
            assert!(stored.iter().all(|file| std::fs::read(file).unwrap() == b"ash"));
            Vec::from_iter(stored.iter().map(|file| file.strip_prefix(home).unwrap().to_owned()))
        };
        for (names, places) in [
            (&["a.BACKBURN", "notes.txt"][..], &["s/a.BACKBURN"][..]),
            (&["a.BACKBURN"], &["s/a-2.BACKBURN"]),
            (&["mill.glb"], &["p/mill.glb"]),
            (&["a.gltf", "a.bin"], &["p/a/a.gltf", "p/a/a.bin"]),
            (&["a.gltf", "a.bin"], &["p/a-2/a.gltf", "p/a-2/a.bin"]),
            (&["vale.toml"], &["l/vale.toml"]),
            (&["mill.glb", "vale.toml"], &["l/vale/mill.glb", "l/vale/scenario.toml"]),
            (&["vale.toml", "mill.glb"], &["l/vale-2/scenario.toml", "l/vale-2/mill.glb"]),
        ] {
            assert_eq!(drop(names), Vec::from_iter(places.iter().map(PathBuf::from)));
        }
        assert!(notices.showing[0].0.starts_with("notes.txt: this is not a session"));
    }
}
