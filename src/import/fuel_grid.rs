//! A fuel model for each cell of the elevation: from a file, or guessed.

use std::collections::BTreeMap;

use bevy::math::{DVec2, UVec2, dvec2};

use super::fuel_table::Codes;
use crate::world::landscape::{NO_FUEL, Survey, is_known_fuel};
use crate::world::map::cells;

/// More different codes than this are some other kind of map.
const MAX_CODES: usize = 256;
const MAX_LISTED: usize = 20;

/// With a note for whatever will not burn for want of a code.
pub(super) fn standard(
    codes: &[f32],
    table: &Codes,
    notes: &mut Vec<String>,
) -> Result<Vec<u8>, String> {
    let (mut unknown, mut gaps, mut fuels) =
        (BTreeMap::<i64, usize>::new(), 0, Vec::with_capacity(codes.len()));
    for &code in codes {
        let known = table
            .get(&(code as i64))
            .copied()
            .or(u8::try_from(code as i64).ok().filter(|code| is_known_fuel(*code)));
        match known {
            _ if code.is_nan() => gaps += 1,
            None => *unknown.entry(code as i64).or_default() += 1,
            Some(_) => {}
        }
        if unknown.len() > MAX_CODES || code.fract().abs() > 0.0 {
            return Err(
                "its numbers are not the codes of fuel models; use LANDFIRE's FBFM40 or FBFM13"
                    .into(),
            );
        }
        fuels.push(known.filter(|_| !code.is_nan()).unwrap_or(NO_FUEL));
    }
    if !unknown.is_empty() {
        let listed: Vec<String> = unknown
            .iter()
            .take(MAX_LISTED)
            .map(|(code, cells)| format!("{code} ({cells} cells)"))
            .collect();
        let more = if unknown.len() > MAX_LISTED { ", and more" } else { "" };
        notes.push(format!(
            "Unknown fuel codes do not burn: {}{more}. Map them with `--codes FILE`.",
            listed.join(", ")
        ));
    }
    notes.extend(
        (gaps > 0).then(|| format!("{gaps} cells have no fuel in the file, and do not burn.")),
    );
    Ok(fuels)
}

/// The ground's rise for each metre east and south, at a cell.
pub(super) fn gradient(heights: &[f32], size: UVec2, cell_metres: DVec2, cell: UVec2) -> DVec2 {
    let height =
        |cell: UVec2| f64::from(heights[cell.y as usize * size.x as usize + cell.x as usize]);
    // Over some tens of metres, so that a fine survey's furrows do not count.
    let reach = (15.0 / cell_metres).ceil().as_uvec2();
    let (first, last) = (cell.saturating_sub(reach), (cell + reach).min(size - 1));
    let rise = dvec2(
        height(cell.with_x(last.x)) - height(cell.with_x(first.x)),
        height(cell.with_y(last.y)) - height(cell.with_y(first.y)),
    );
    rise / ((last - first).max(UVec2::ONE).as_dvec2() * cell_metres)
}

/// Sea, crags, woods on slopes that face north, shrubs on other steep ones, and grass elsewhere.
pub(super) fn guessed(heights: &[f32], survey: &Survey) -> Vec<u8> {
    let (size, cell_metres) = (survey.size(), DVec2::from(survey.cell_metres));
    let south = DVec2::from_angle(survey.north_degrees.to_radians()).rotate(DVec2::Y);
    let has_land = heights.iter().any(|height| *height > 0.0);
    let guess = |(cell, height): (UVec2, &f32)| match gradient(heights, size, cell_metres, cell) {
        rise if has_land && *height <= 0.0 && rise.length() < 0.01 => 98,
        rise if rise.length() > 0.9 => 99,
        rise if rise.dot(south) > 0.1 => 183,
        rise if rise.length() > 0.2 => 122,
        _ => 102,
    };
    cells(size).zip(heights).map(guess).collect()
}
