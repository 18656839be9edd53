//! The rules of `docs/architecture.md` about which folder may name what.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const PLUGINS: [&str; 7] =
    ["position", "rng", "fire", "lighting", "streaming", "occlusion", "rewind"];
const GAME: [&str; 14] = [
    "platform", "files", "world", "frame", "sim", "session", "odds", "render", "view", "import",
    "play", "editor", "ui", "cli",
];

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
fn the_renderer_knows_nothing_of_the_game_and_the_view_nothing_of_the_simulation() {
    for folder in ["fire", "world", "frame", "sim", "session"] {
        assert_eq!(naming("render", &format!("crate::{folder}")), Vec::<PathBuf>::new());
    }
    let files = naming("view", "crate::sim");
    let is_only_in_tests = |file: &PathBuf| {
        let text = std::fs::read_to_string(file).unwrap();
        !text.split("#[cfg(test)]").next().unwrap().contains("crate::sim")
    };
    assert!(files.iter().all(is_only_in_tests), "{files:?}");
}

/// A module's path from the crate's root.
type Module = Vec<String>;

/// Every path that `code` names from `crate`, `super` or `self`, with groups in braces spelt out.
fn paths_in(code: &str) -> Vec<Vec<String>> {
    let spaced = ["{", "}", ",", "::", ";", "(", ")", "<", ">", "&", ".", "[", "]", "|"]
        .iter()
        .fold(code.to_owned(), |code, sign| code.replace(sign, &format!(" {sign} ")));
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let is_root = |at: &usize| {
        ["crate", "super", "self"].contains(&words[*at])
            && words.get(at + 1) == Some(&"::")
            && !["in", "::"].contains(&words[at.saturating_sub(1)])
    };
    let mut paths = Vec::new();
    (0..words.len())
        .filter(is_root)
        .for_each(|at| _ = read_tree(&words, at, Vec::new(), &mut paths));
    paths
}

/// Returns the place of the first word after the tree.
fn read_tree(
    words: &[&str],
    mut at: usize,
    mut path: Vec<String>,
    paths: &mut Vec<Vec<String>>,
) -> usize {
    if words[at] == "{" {
        while words[at] != "}" && words[at + 1] != "}" {
            at = read_tree(words, at + 1, path.clone(), paths);
        }
        return at + 1 + usize::from(words[at] != "}");
    }
    path.push(words[at].to_owned());
    match words.get(at + 1) {
        Some(&"::") => return read_tree(words, at + 2, path, paths),
        Some(&"as") => at += 2,
        _ => {}
    }
    paths.push(path);
    at + 1
}

/// What each module names, as paths from the crate's root.
struct Imports(BTreeMap<Module, Vec<Module>>);

impl Imports {
    fn new<'a>(files: impl Iterator<Item = (Module, &'a str)>) -> Self {
        let read = |(module, text): (Module, &str)| {
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines: Vec<&str> =
                code.lines().map(|line| line.split("//").next().unwrap()).collect();
            let from_root = |path: Vec<String>| {
                path.into_iter().fold(module.clone(), |mut place, word| {
                    match word.as_str() {
                        "crate" => place.clear(),
                        "super" => _ = place.pop(),
                        "self" => {}
                        _ => place.push(word),
                    }
                    place
                })
            };
            let paths = paths_in(&lines.join("\n")).into_iter().map(from_root).collect();
            (module, paths)
        };
        Self(files.map(read).collect())
    }

    /// The module that defines what `path` names, through any `use` in a `mod.rs`.
    fn home(&self, path: &[String]) -> Module {
        let known = (0..=path.len()).rev().find(|length| self.0.contains_key(&path[..*length]));
        let (module, item) = path.split_at(known.unwrap_or(0));
        let is_export = |export: &&Module| {
            export.len() > module.len() + 1
                && export.starts_with(module)
                && export.last() == item.first()
        };
        let export = self.0.get(module).into_iter().flatten().find(is_export);
        export.map_or_else(|| module.to_vec(), |export| self.home(export))
    }

    /// Each pair is two files or subfolders of one folder, of which the first uses the second.
    /// A folder's own `mod.rs` counts as using all that is in it.
    fn edges(&self) -> BTreeSet<(Module, Module)> {
        let mut edges = BTreeSet::new();
        for (user, paths) in &self.0 {
            edges.insert((user[..user.len() - 1].to_vec(), user.clone()));
            for home in paths.iter().map(|path| self.home(path)).filter(|home| home != user) {
                let shared = user.iter().zip(&home).take_while(|(a, b)| a == b).count();
                let [from, to] =
                    [user, &home].map(|path| path[..path.len().min(shared + 1)].to_vec());
                edges.extend((shared > 0).then_some((from, to)));
            }
        }
        edges
    }

    /// The imports that are part of a circle.
    fn circular(&self) -> Vec<String> {
        let (mut edges, mut count) = (self.edges(), 0);
        while std::mem::replace(&mut count, edges.len()) != edges.len() {
            let (users, used): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
            edges.retain(|(from, to)| used.contains(from) && users.contains(to));
        }
        edges.iter().map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/"))).collect()
    }
}

#[test]
fn imports_run_one_way_inside_each_folder() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |file: PathBuf| {
        let name = file.strip_prefix(&root).unwrap().with_extension("");
        let module: Module = name
            .iter()
            .map(|part| part.display().to_string())
            .filter(|part| part != "mod")
            .collect();
        (module, std::fs::read_to_string(file).unwrap())
    };
    let files: Vec<_> = PLUGINS
        .iter()
        .chain(&GAME)
        .flat_map(|folder| files_under(&root.join(folder)))
        .map(read)
        .collect();
    let code = files.iter().filter(|(module, _)| !module.contains(&"tests".to_owned()));
    let imports = Imports::new(code.map(|(module, text)| (module.clone(), text.as_str())));
    assert!(imports.edges().len() > 400);
    assert_eq!(imports.circular(), [""; 0]);
}

#[test]
fn a_circle_is_found_through_groups_exports_and_subfolders() {
    let circular = |last: &str| {
        let files = [
            ("view", "pub use self::sky::Sun; struct Own;"),
            ("view/sky", "use super::{lights::{Lamp, Torch as T,}, other};"),
            ("view/lights", ""),
            ("view/other", ""),
            ("view/lights/lamp", last),
        ];
        let files = files.map(|(name, text)| (name.split('/').map(str::to_owned).collect(), text));
        Imports::new(files.into_iter()).circular()
    };
    assert_eq!(circular("use crate::view::other::Thing;"), [""; 0]);
    assert_eq!(
        circular("fn f(_: crate::view::Sun) {}"),
        ["view/lights -> view/sky", "view/sky -> view/lights"]
    );
    assert!(circular("use super::super::Own;").contains(&"view/lights -> view".to_owned()));
}

/// A transform is not saved, so nothing that changes one would be rewound.
#[test]
fn the_simulation_keeps_no_state_where_the_registry_cannot_see() {
    assert_eq!(naming("sim", "Transform"), Vec::<PathBuf>::new());
    assert_eq!(naming("sim", "Local<"), Vec::<PathBuf>::new());
}

#[test]
fn in_the_game_rapier_and_egui_each_stay_in_one_folder() {
    for (name, folder) in [("rapier", "sim/physics"), ("egui", "ui")] {
        let files = Vec::from_iter(GAME.iter().flat_map(|folder| naming(folder, name)));
        assert!(!files.is_empty() && files.len() == naming(folder, name).len(), "{files:?}");
    }
}

/// These compile for a browser, and then fail or panic in it. Commands and importing are for a desktop.
#[test]
fn what_a_browser_runs_reaches_files_threads_and_clocks_only_through_the_platform() {
    let names = [
        "std::fs::read",
        "std::fs::write",
        " File::open",
        "(File::open",
        "::File::open",
        "File::create",
        "tempfile::",
        "read_dir(",
        ".exists()",
        ".is_file()",
        ".is_dir()",
        ".metadata()",
        ".canonicalize()",
        "thread::spawn",
        "thread::sleep",
        "block_on",
        "SystemTime",
        "std::time::Instant",
        "Duration, Instant",
        "std::env::var",
    ];
    let folders = GAME.iter().filter(|folder| !["platform", "import", "cli"].contains(folder));
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for file in folders.flat_map(|folder| files_under(&source.join(folder))) {
        let name = file.strip_prefix(&source).unwrap().to_string_lossy();
        if name.contains("tests") || name.ends_with("pulse.rs") {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let found = names.iter().find(|name| code.contains(*name));
        assert_eq!(found, None, "in {name}; use `crate::platform`");
    }
}

#[test]
fn the_simulation_names_no_maths_whose_results_depend_on_the_cpu() {
    let simd = ["Quat", "Vec4", "Mat2", "Mat3A", "Mat4", "Affine", "Isometry", " facing("];
    let system = [
        ".sin(",
        ".cos(",
        ".tan(",
        ".sin_cos(",
        ".atan2(",
        ".exp(",
        ".ln(",
        ".powf(",
        ".powi(",
        ".hypot(",
    ];
    for name in simd.into_iter().chain(system) {
        let mut files = naming("sim", name);
        files.retain(|file| !file.ends_with("sim/rotation.rs") && !file.ends_with("tests.rs"));
        assert!(files.is_empty(), "{name} is named in {files:?}; use `Rotation`, or Bevy's `ops`");
    }
}
