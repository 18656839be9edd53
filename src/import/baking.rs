//! An import, from the first file read to the last one written.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use bevy::math::DVec2;

use super::outputs::{LANDSCAPE_FILE, Land};
use super::raster::{FOOT_METRES, Raster, Unit};
use super::{filling, fuel_grid, fuel_table, reading};
use crate::files::{BadInput, write_atomically};
use crate::world::landscape::{self, Grids, NO_FUEL, Survey};

pub const SCENARIO_FILE: &str = "scenario.toml";
const MAP_FILE: &str = "map.png";

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub elevation: PathBuf,
    pub fuel: Option<PathBuf>,
    /// A table of what the fuel's own codes stand for.
    pub codes: Option<PathBuf>,
    /// These two stand in for what the elevation's file says.
    pub cells: Option<Unit>,
    pub heights: Option<Unit>,
    pub out: PathBuf,
}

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
    let land = read_ground(request, &mut notes, &mut progress)?;
    let Land { survey, heights, fuels } = &land;
    let baked = landscape::write(survey, Grids { heights, fuels, canopies: &[] }, |share| {
        progress(0.6 + 0.4 * share)
    });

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

pub(super) fn read_ground(
    request: &Request,
    notes: &mut Vec<String>,
    mut progress: impl FnMut(f32),
) -> Result<Land, BadInput> {
    let table = request.codes.as_deref().map(fuel_table::read).transpose()?.unwrap_or_default();
    let mut land = reading::read(&request.elevation)?;
    progress(0.25);
    let survey = survey(&mut land, request, notes)
        .map_err(|cause| BadInput::new(request.elevation.display(), cause))?;
    let bad_fuel =
        |cause| BadInput::new(request.fuel.as_ref().unwrap_or(&request.elevation).display(), cause);
    let codes = match &request.fuel {
        Some(path) => Some(fuel_grid::laid_over(&reading::read(path)?, &land).map_err(bad_fuel)?),
        None => land.fuels.take(),
    };
    let fuels = codes
        .map(|codes| fuel_grid::standard(&codes, &table, notes))
        .transpose()
        .map_err(bad_fuel)?;
    progress(0.5);

    let gaps: Vec<bool> = land.values.iter().map(|height| height.is_nan()).collect();
    filling::fill_gaps(&mut land.values, land.size);
    // A mean of heights may round to just outside them.
    land.values.iter_mut().for_each(|height| {
        *height = height.clamp(survey.lowest_metres as f32, survey.highest_metres as f32)
    });
    let fuels = fuels.unwrap_or_else(|| {
        notes.push("There is no fuel file, so fuel is guessed from the slope of the land.".into());
        let guesses = fuel_grid::guessed(&land.values, land.size, survey.cell_metres.into());
        guesses
            .into_iter()
            .zip(gaps)
            .map(|(fuel, is_gap)| if is_gap { NO_FUEL } else { fuel })
            .collect()
    });
    Ok(Land { survey, heights: land.values, fuels })
}

/// No survey has cells this small in metres or feet, or lies this near to zero.
fn looks_like_degrees(land: &Raster) -> bool {
    land.cell.max_element() < *Survey::CELL_METRES.start()
        && land.corner.x.abs() <= 360.0
        && land.corner.y.abs() <= 90.0
}

/// Also turns its heights into metres, and those that cannot be true into gaps.
fn survey(land: &mut Raster, request: &Request, notes: &mut Vec<String>) -> Result<Survey, String> {
    let unit = request.cells.or(land.unit).unwrap_or_else(|| {
        let (unit, name) = if looks_like_degrees(land) { (Unit::Degrees, "degrees") } else { (Unit::METRES, "metres") };
        notes.push(format!("The file names no unit for its cells, so they are taken as {name}. `--cells` changes that."));
        unit
    });
    let cell_metres =
        land.cell * unit.metres(land.corner.y - land.cell.y * f64::from(land.size.y) / 2.0);
    let metres = cell_metres * land.size.as_dvec2();
    if !cell_metres.to_array().iter().all(|side| Survey::CELL_METRES.contains(side)) {
        let (DVec2 { x, y }, limits) = (cell_metres, Survey::CELL_METRES);
        return Err(format!(
            "its cells are {x:.4} by {y:.4} m, and must be {} to {} m; if the unit is wrong, give `--cells`",
            limits.start(),
            limits.end()
        ));
    } else if metres.max_element() > Survey::MAX_SIDE_METRES {
        let [side, limit] =
            [metres.max_element(), Survey::MAX_SIDE_METRES].map(|metres| (metres / 1000.0).round());
        return Err(format!(
            "it is {side} km across, and the limit is {limit} km; download a smaller area"
        ));
    }

    let factor = match (request.heights, land.height_metres, unit) {
        (Some(Unit::Length(metres)), ..) | (None, Some(metres), _) => metres,
        (Some(_), ..) => return Err("heights can be in metres or feet".into()),
        (None, None, Unit::Length(foot)) if (foot - FOOT_METRES).abs() < 1e-3 => {
            notes.push("Its cells are in feet, so its heights are taken as feet too. `--heights` changes that.".into());
            foot
        }
        _ => 1.0,
    };
    // Warping a map leaves zeros round it. No shore rises from the sea to this at once.
    let has_false_sea = !land.marks_gaps
        && land.values.iter().all(|height| *height == 0.0 || *height > 200.0)
        && land.values.iter().any(|height| *height > 0.0);
    let (mut range, mut gaps, mut absurd) = ((f64::MAX, f64::MIN), 0, 0);
    for height in &mut land.values {
        let metres = f64::from(*height) * factor;
        let is_true = Survey::HEIGHT_METRES.contains(&metres) && !(has_false_sea && metres == 0.0);
        (*height, gaps) = if is_true { (metres as f32, gaps) } else { (f32::NAN, gaps + 1) };
        range = if is_true { (range.0.min(metres), range.1.max(metres)) } else { range };
        absurd +=
            usize::from((*Survey::HEIGHT_METRES.end()..30_000.0).contains(&metres) && !is_true);
    }
    if absurd > 0 {
        return Err(
            "it rises above 9,000 m; if its heights are in feet, give `--heights feet`".into()
        );
    } else if gaps == land.cells() {
        return Err("it has no heights, only gaps; download an area that the survey covers".into());
    }
    notes.extend((gaps > 0).then(|| {
        format!(
            "{gaps} of {} cells have no height, and are filled from those round them.",
            land.cells()
        )
    }));
    Ok(Survey {
        columns: land.size.x,
        rows: land.size.y,
        cell_metres: cell_metres.into(),
        lowest_metres: range.0,
        highest_metres: range.1,
        source_corner: land.corner.into(),
        source_cell: land.cell.into(),
        ..Survey::default()
    })
}
