//! Reads the elevation band as heights in metres, and marks those that cannot be real as gaps.

use crate::files::BadInput;
use crate::files::text::quote;
use crate::import::extent::rounded;
use crate::import::resampling::Resampler;
use crate::import::unit::Unit;
use crate::world::landscape::Survey;

/// Reprojecting a raster can leave zeros around it. They are taken as gaps, and not as sea, if
/// every other value is above this, since no shore rises so far at once.
const LOWEST_INLAND: f32 = 200.0;
/// A value that is too high for metres, but under this, is probably in feet. A greater one, such as
/// 32,767, marks a gap.
const MAX_FEET: f64 = 30_000.0;

/// The metres in one unit of a band's values. `given` is `--heights`, and `cells` is the unit of
/// the grid's coordinates.
pub(super) fn unit_metres(
    resampler: &Resampler,
    band: usize,
    given: Option<Unit>,
    cells: Unit,
    notes: &mut Vec<String>,
) -> Result<f64, BadInput> {
    let (raster, band) = (resampler.raster, &resampler.raster.bands[band]);
    let unit_name = quote(&band.unit_name);
    let (metres, guess) = match (given, band.unit_size.or(raster.reference.height_metres), cells) {
        (Some(Unit::Length(metres)), ..) | (None, Some(metres), _) => return Ok(metres),
        (Some(Unit::Degrees), ..) => return Err(raster.error("heights can be in metres or feet")),
        (None, None, Unit::Length(foot)) if cells.is_like(Unit::FEET) => {
            (foot, "Its cells are in feet, so its heights are taken as feet too.".into())
        }
        _ if band.unit_name.is_empty() => return Ok(1.0),
        _ => (1.0, format!("Its heights are in {unit_name}, which is taken as metres.")),
    };
    notes.push(guess + " `--heights` changes that.");
    Ok(metres)
}

/// Returns a height for each cell, with NaN for a gap, and stores their range in `survey`.
pub(super) fn read(
    resampler: &Resampler,
    band: usize,
    unit_metres: f64,
    survey: &mut Survey,
    notes: &mut Vec<String>,
) -> Result<Vec<f32>, BadInput> {
    let (raster, mut heights) = (resampler.raster, resampler.read(band)?);
    let has_zero_border = !raster.marks_gaps(band)
        && heights.iter().all(|height| *height == 0.0 || *height > LOWEST_INLAND)
        && heights.iter().any(|height| *height > 0.0);
    for height in &mut heights {
        let metres = f64::from(*height) * unit_metres;
        if metres > *Survey::HEIGHT_METRES.end() && metres < MAX_FEET {
            let cause = "it rises above 9,000 m; if its heights are in feet, give `--heights feet`";
            return Err(raster.error(cause));
        }
        let is_real =
            Survey::HEIGHT_METRES.contains(&metres) && !(has_zero_border && metres == 0.0);
        *height = if is_real { metres as f32 } else { f32::NAN };
    }
    let heights = resampler.interpolated(heights);

    let (cells, gaps) = (heights.len(), heights.iter().filter(|height| height.is_nan()).count());
    if gaps == cells {
        let cause = "it has no heights, only gaps; download an area that the survey covers";
        return Err(raster.error(cause));
    }
    notes.extend((gaps > 0).then(|| {
        format!("{gaps} of {cells} cells have no height above -500 m, and are filled from those round them.")
    }));
    survey.lowest_metres = rounded(heights.iter().copied().fold(f32::MAX, f32::min).into(), 4);
    survey.highest_metres = rounded(heights.iter().copied().fold(f32::MIN, f32::max).into(), 4);
    Ok(heights)
}
