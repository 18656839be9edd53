//! Esri's ASCII grid: a few lines of names and values, and then a number for each cell.

use std::collections::BTreeMap;

use bevy::math::dvec2;

use super::raster::{Raster, Unit};
use crate::files::text::{self, quote};

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// What marks a gap where the header does not say.
const USUAL_GAP: f64 = -9999.0;

/// A spreadsheet may part them with semicolons.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|sign: char| sign.is_whitespace() || sign == ';').filter(|word| !word.is_empty())
}

pub(super) fn is_grid(text: &str) -> bool {
    words(text).next().is_some_and(|word| text::choose("", word, &KEYS).is_ok())
}

/// A comma is a decimal point. Programs have other spellings for what is not a number.
fn number(word: &str) -> Option<f64> {
    let is_gap = || {
        ["1.#qnan", "1.#ind", "null", "*"].contains(&&*word.trim_start_matches('-').to_lowercase())
    };
    word.parse()
        .or_else(|_| word.replace(',', ".").parse())
        .ok()
        .or_else(|| is_gap().then_some(f64::NAN))
}

/// An error has the line that it is on, if it is on one.
pub(super) fn read(text: &str) -> Result<Raster, (Option<usize>, String)> {
    let mut words = (1..)
        .zip(text.lines())
        .flat_map(|(line, text)| words(text).map(move |word| (line, word)))
        .peekable();
    let value = |(line, word): (usize, &str)| {
        number(word).ok_or_else(|| (Some(line), format!("{} is not a number", quote(word))))
    };
    let mut header = BTreeMap::new();
    while let Some((line, word)) =
        words.next_if(|(_, word)| word.starts_with(char::is_alphabetic) && number(word).is_none())
    {
        let key = KEYS[text::choose("key", word, &KEYS).map_err(|cause| (Some(line), cause))?];
        header.insert(
            key,
            value(words.next().ok_or((Some(line), format!("`{key}` has no value")))?)?,
        );
    }
    let get = |key: &str| header.get(key).copied();
    let needed = |value: Option<f64>, key: &str| {
        value.ok_or_else(|| (None, format!("its header has no `{key}`")))
    };
    let (columns, rows) = (needed(get("ncols"), "ncols")?, needed(get("nrows"), "nrows")?);
    let cell = dvec2(
        needed(get("cellsize").or(get("dx")), "cellsize")?,
        needed(get("cellsize").or(get("dy")), "cellsize")?,
    );
    let west = get("xllcorner").or(get("xllcenter").map(|x| x - cell.x / 2.0)).unwrap_or(0.0);
    let south = get("yllcorner").or(get("yllcenter").map(|y| y - cell.y / 2.0)).unwrap_or(0.0);
    let raster = Raster::new([columns, rows], dvec2(west, south + rows * cell.y), cell)
        .map_err(|cause| (None, cause))?;

    let gap = get("nodata_value").unwrap_or(USUAL_GAP) as f32;
    let (mut has_points, mut has_commas) = (false, false);
    let values = words.map(|(line, word)| {
        has_points |= word.contains('.') && !word.contains('#');
        has_commas |= word.contains(',');
        if has_points && has_commas {
            const MIXED: &str = "its cells have both points and commas; part them with spaces, and leave out marks for thousands";
            return Err((Some(line), MIXED.into()));
        }
        value((line, word)).map(|value| if value as f32 == gap { f32::NAN } else { value as f32 })
    });
    let values: Vec<f32> = values.take(raster.cells() + 1).collect::<Result<_, _>>()?;
    if values.len() != raster.cells() {
        let count = if values.len() > raster.cells() {
            "more".into()
        } else {
            format!("only {}", values.len())
        };
        return Err((
            None,
            format!("its header promises {columns} by {rows} numbers, and it has {count}"),
        ));
    }
    Ok(Raster { values, marks_gaps: get("nodata_value").is_some(), ..raster })
}

/// The unit of the grid that a `.prj` file describes, in well-known text or in Esri's older form.
pub(super) fn unit_of_projection(text: &str) -> Option<Unit> {
    let text = text.to_lowercase();
    let is_projected = text.contains("projcs") || text.contains("projcrs");
    if text.contains("pseudo-mercator") || text.contains("web_mercator") {
        Some(Unit::Mercator)
    } else if !is_projected
        && ["geogcs", "geogcrs", "geographic"].iter().any(|word| text.contains(word))
    {
        Some(Unit::Degrees)
    } else {
        // A projection's own unit is its last, but for that of any heights.
        let (_, unit) = text
            .split("vert")
            .next()
            .filter(|_| is_projected)
            .unwrap_or(&text)
            .rsplit_once("unit")?;
        let factor = unit.split([',', ']']).nth(1).and_then(|factor| factor.trim().parse().ok());
        factor
            .map(Unit::Length)
            .or_else(|| unit.split_whitespace().nth(1).and_then(|word| Unit::parse(word).ok()))
    }
}
