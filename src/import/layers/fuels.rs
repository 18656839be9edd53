//! Gives each cell a standard fuel model: from the codes in a fuel band, or guessed from the slope
//! where there is no such band.

use std::collections::BTreeMap;

use bevy::math::{DVec2, UVec2, dvec2};

use super::fuel_table::Codes;
use crate::world::landscape::{NO_FUEL, Survey, is_known_fuel};
use crate::world::map::{cells, grid_index};

/// A band with more unknown codes than this is some other kind of map.
const MAX_CODES: usize = 256;
/// A note lists at most this many unknown codes.
const MAX_LISTED: usize = 20;
const NOT_FUEL: &str =
    "its numbers are not the codes of fuel models; use LANDFIRE's FBFM40 or FBFM13";
pub(super) const GUESSED: &str =
    "There is no fuel file, so fuel is guessed from the slope of the land.";

/// Converts a band's values to standard codes. `table` takes priority over the standard meanings.
/// Unknown codes and gaps do not burn, and are reported in `notes`.
pub(super) fn from_codes(
    codes: &[f32],
    table: &Codes,
    notes: &mut Vec<String>,
) -> Result<Vec<u8>, String> {
    let (mut unknown, mut gaps, mut fuels) =
        (BTreeMap::<i64, usize>::new(), 0, Vec::with_capacity(codes.len()));
    for &code in codes {
        let standard = u8::try_from(code as i64).ok().filter(|code| is_known_fuel(*code));
        let known = table.get(&(code as i64)).copied().or(standard);
        match known {
            _ if code.is_nan() => gaps += 1,
            None => *unknown.entry(code as i64).or_default() += 1,
            Some(_) => {}
        }
        if unknown.len() > MAX_CODES || code.fract().abs() > 0.0 {
            return Err(NOT_FUEL.into());
        }
        fuels.push(known.filter(|_| !code.is_nan()).unwrap_or(NO_FUEL));
    }
    if !unknown.is_empty() {
        let counts = unknown.iter().map(|(code, cells)| format!("{code} ({cells} cells)"));
        let listed = counts.take(MAX_LISTED).collect::<Vec<_>>().join(", ");
        let more = if unknown.len() > MAX_LISTED { ", and more" } else { "" };
        notes.push(format!(
            "Unknown fuel codes do not burn: {listed}{more}. Map them with `--codes FILE`."
        ));
    }
    if gaps > 0 {
        notes.push(format!("{gaps} cells have no fuel in the file, and do not burn."));
    }
    Ok(fuels)
}

/// The ground's rise for each metre east and south, at a cell.
pub(super) fn gradient(heights: &[f32], survey: &Survey, cell: UVec2) -> DVec2 {
    let (size, cell_metres) = (survey.size(), DVec2::from(survey.cell_metres));
    let height = |cell: UVec2| f64::from(heights[grid_index(cell, size)]);
    // Measuring over about 30 m keeps the furrows in a fine survey from counting as slopes.
    let reach = (15.0 / cell_metres).ceil().as_uvec2();
    let (first, last) = (cell.saturating_sub(reach), (cell + reach).min(size - 1));
    let rise = dvec2(
        height(cell.with_x(last.x)) - height(cell.with_x(first.x)),
        height(cell.with_y(last.y)) - height(cell.with_y(first.y)),
    );
    rise / ((last - first).max(UVec2::ONE).as_dvec2() * cell_metres)
}

/// Guesses water where it is flat at sea level, rock on cliffs, timber on slopes that face north,
/// shrubs on other steep slopes, and grass elsewhere.
pub(super) fn guess_from_slope(heights: &[f32], survey: &Survey) -> Vec<u8> {
    let south = DVec2::from_angle(survey.north_degrees.to_radians()).rotate(DVec2::Y);
    let has_land = heights.iter().any(|height| *height > 0.0);
    let guess = |(cell, height): (UVec2, &f32)| match gradient(heights, survey, cell) {
        rise if has_land && *height <= 0.0 && rise.length() < 0.01 => 98,
        rise if rise.length() > 0.9 => 99,
        rise if rise.dot(south) > 0.1 => 183,
        rise if rise.length() > 0.2 => 122,
        _ => 102,
    };
    cells(survey.size()).zip(heights).map(guess).collect()
}
