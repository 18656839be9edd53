//! Checks that an export will not overwrite an input, another output, or a file that is not the game's.

use std::path::Path;

use crate::files::text::quote;
use crate::files::{BadInput, LevelFolder};
use crate::platform::storage::{check_writable, destination};
use crate::world::models::{Models, files_of};

/// `what` is the export's name in a message. `is_ours` is asked only of a file with something in it.
pub(super) fn check_replaceable(
    path: &Path,
    what: &str,
    is_ours: impl FnOnce() -> bool,
) -> Result<(), BadInput> {
    let is_taken = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    let cause = if path.is_dir() || names_folder {
        format!("this is a folder; name a file for the {what}")
    } else if is_taken && !is_ours() {
        format!(
            "this file exists and is not a {what} as Backburn wrote it; save under another name, or delete it first"
        )
    } else if let Err(error) = check_writable(path) {
        format!("cannot save the {what}: {error}; save it elsewhere")
    } else {
        return Ok(());
    };
    Err(BadInput::new(path.display(), cause))
}

/// Refuses two outputs that would reach one file. Each comes with the words that name it.
pub fn check_distinct(outputs: &[(&str, Option<&Path>)]) -> Result<(), BadInput> {
    let mut earlier = Vec::new();
    for (name, path) in outputs.iter().filter_map(|(name, path)| Some((name, (*path)?))) {
        let file = destination(path);
        // Any number of outputs may be thrown away.
        if file == Path::new("/dev/null") {
            continue;
        }
        if let Some((other, _)) = earlier.iter().find(|(_, other)| *other == file) {
            let cause =
                format!("{other} and {name} would be this one file; give each its own name");
            return Err(BadInput::new(path.display(), cause));
        }
        earlier.push((name, file));
    }
    Ok(())
}

/// Refuses an output that one of a level's models is made from.
pub fn check_not_read(output: &Path, level: &Path, models: &Models) -> Result<(), BadInput> {
    let (folder, Ok(file)) = (LevelFolder::of(level), output.canonicalize()) else { return Ok(()) };
    let reads_it = |model: &&String| {
        files_of(&folder, model).iter().any(|name| folder.find(name).is_ok_and(|read| read == file))
    };
    models.0.keys().find(reads_it).map_or(Ok(()), |model| {
        let cause =
            format!("the model {} is made from this file; save under another name", quote(model));
        Err(BadInput::new(output.display(), cause))
    })
}
