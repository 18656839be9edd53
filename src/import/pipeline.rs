//! Runs an import: reads the layers, bakes the landscape, and writes it with its map and scenario.
//! No existing file is ever replaced.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use super::layers::Layers;
use super::map_marks::map_marks;
use super::request::Request;
use super::starter_scenario::{LANDSCAPE_FILE, starter_scenario, text_of};
use super::vectors::Town;
use crate::files::BadInput;
use crate::files::text::MAX_TEXT_BYTES;
use crate::platform::storage::write_atomically;
use crate::view::maps::MapSheet;
use crate::world::landscape::{self, Landscape, Survey};

pub const SCENARIO_FILE: &str = "scenario.toml";
const MAP_FILE: &str = "map.png";

/// The result of a successful import.
#[derive(Debug)]
pub struct Imported {
    pub survey: Survey,
    pub scenario: PathBuf,
    pub buildings: usize,
    /// What was guessed, filled in or left out.
    pub notes: Vec<String>,
}

/// Imports a landscape. `progress` is called with the share that is done.
pub fn import(request: &Request, mut progress: impl FnMut(f32)) -> Result<Imported, BadInput> {
    let (out, mut notes) = (&request.out, Vec::new());
    if out.exists() && !out.is_dir() {
        return Err(BadInput::in_file(out, "this is a file; name a folder for the landscape"));
    }
    let paths = [LANDSCAPE_FILE, MAP_FILE, SCENARIO_FILE].map(|name| out.join(name));
    check_free(&paths[2])?;
    let mut layers = Layers::read(request, &mut notes, |share| progress(0.5 * share))?;
    let town = Town::read(request, &mut layers, &mut notes)?;
    let (buildings, metres) = (town.buildings.len(), layers.survey.metres());
    let baked =
        landscape::write(&layers.survey, layers.grids(), |share| progress(0.6 + 0.3 * share));

    let folder = std::path::absolute(out).unwrap_or_default();
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let too_large = |cause: &str| {
        let cause = format!(
            "the town does not fit in a level: {cause}; take a part with `--around LON,LAT --km N`"
        );
        BadInput::in_file(&paths[2], cause)
    };
    let landscape =
        Landscape::read(&baked[..]).map_err(|cause| BadInput::in_file(&paths[0], cause))?;
    let scenario = &starter_scenario(&layers, landscape, town, &name, &mut notes)
        .map_err(|cause| too_large(&cause))?;
    let text = text_of(scenario, metres);
    if text.len() as u64 > MAX_TEXT_BYTES {
        return Err(too_large(&format!(
            "its file would be over the limit of {} MB",
            MAX_TEXT_BYTES >> 20
        )));
    }
    let corners = [-metres / 2.0, metres / 2.0];
    let (sheet, mut map) = (
        MapSheet {
            marks: map_marks(scenario),
            blueprint: &scenario.blueprint(),
            corners,
            odds: None,
        }
        .draw(),
        Cursor::new(Vec::new()),
    );
    sheet
        .write_to(&mut map, image::ImageFormat::Png)
        .map_err(|error| BadInput::in_file(&paths[1], error))?;
    // The scenario is written last, so a folder that has one is complete.
    write_all(paths.iter().zip([baked, map.into_inner(), text.into_bytes()]).collect())?;
    Ok(Imported { survey: layers.survey, scenario: out.join(SCENARIO_FILE), buildings, notes })
}

/// Writes all the files or none of them, and replaces nothing.
fn write_all(mut files: Vec<(&PathBuf, Vec<u8>)>) -> Result<(), BadInput> {
    // An earlier run of the same import may have been killed after it wrote some of the files.
    files.retain(|(path, bytes)| {
        let is_as_long = path.metadata().is_ok_and(|file| file.len() == bytes.len() as u64);
        !(is_as_long && std::fs::read(path).is_ok_and(|there| there == *bytes))
    });
    files.iter().try_for_each(|(path, _)| check_free(path))?;
    for (done, (path, bytes)) in files.iter().enumerate() {
        write_atomically(path, bytes).map_err(|error| {
            files[..done].iter().for_each(|(written, _)| _ = std::fs::remove_file(written));
            BadInput::in_file(path, format!("it cannot be written: {error}"))
        })?;
    }
    Ok(())
}

fn check_free(path: &Path) -> Result<(), BadInput> {
    const TAKEN: &str = "this file exists; import to another folder, or delete it first";
    path.symlink_metadata().map_or(Ok(()), |_| Err(BadInput::in_file(path, TAKEN)))
}
