//! An import, from the first file read to the last one written.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use super::land::Land;
use super::outputs::LANDSCAPE_FILE;
use super::request::Request;
use crate::files::{BadInput, write_atomically};
use crate::world::landscape::{self, Survey};

pub const SCENARIO_FILE: &str = "scenario.toml";
const MAP_FILE: &str = "map.png";

#[derive(Debug)]
pub struct Imported {
    pub survey: Survey,
    pub scenario: PathBuf,
    /// What was guessed, filled in or left out.
    pub notes: Vec<String>,
}

/// `progress` is told the share that is done.
pub fn import(request: &Request, mut progress: impl FnMut(f32)) -> Result<Imported, BadInput> {
    let (out, mut notes) = (&request.out, Vec::new());
    if out.exists() && !out.is_dir() {
        return Err(BadInput::new(
            out.display(),
            "this is a file; name a folder for the landscape",
        ));
    }
    let paths = [LANDSCAPE_FILE, MAP_FILE, SCENARIO_FILE].map(|name| out.join(name));
    check_free(&paths[2])?;
    let land = Land::read(request, &mut notes, |share| progress(0.6 * share))?;
    let baked = landscape::write(&land.survey, land.grids(), |share| progress(0.6 + 0.4 * share));

    let mut map = Cursor::new(Vec::new());
    land.map()
        .write_to(&mut map, image::ImageFormat::Png)
        .map_err(|error| BadInput::new(paths[1].display(), error))?;
    let folder = std::path::absolute(out).unwrap_or_default();
    let text = land.scenario(&folder.file_name().unwrap_or_default().to_string_lossy(), &mut notes);
    // The scenario is last, so a folder that has one is whole.
    write_all(paths.iter().zip([baked, map.into_inner(), text.into_bytes()]).collect())?;
    Ok(Imported { survey: land.survey, scenario: out.join(SCENARIO_FILE), notes })
}

/// Writes all of them or none, and over nothing.
fn write_all(mut files: Vec<(&PathBuf, Vec<u8>)>) -> Result<(), BadInput> {
    // The same import may have been killed after it wrote the first ones.
    files.retain(|(path, bytes)| {
        let is_as_long = path.metadata().is_ok_and(|file| file.len() == bytes.len() as u64);
        !(is_as_long && std::fs::read(path).is_ok_and(|there| there == *bytes))
    });
    files.iter().try_for_each(|(path, _)| check_free(path))?;
    for (done, (path, bytes)) in files.iter().enumerate() {
        write_atomically(path, bytes).map_err(|error| {
            files[..done].iter().for_each(|(written, _)| _ = std::fs::remove_file(written));
            BadInput::new(path.display(), format!("it cannot be written: {error}"))
        })?;
    }
    Ok(())
}

fn check_free(path: &Path) -> Result<(), BadInput> {
    const TAKEN: &str = "this file exists; import to another folder, or delete it first";
    path.symlink_metadata().map_or(Ok(()), |_| Err(BadInput::new(path.display(), TAKEN)))
}
