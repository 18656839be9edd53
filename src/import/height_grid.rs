//! A height in metres for each cell of the landscape.

use super::extent::rounded;
use super::overlay::Overlay;
use super::unit::Unit;
use crate::files::BadInput;
use crate::files::text::quote;
use crate::world::landscape::Survey;

/// Warping a map leaves zeros round it. No shore rises from the sea to this at once.
const LOWEST_INLAND: f32 = 200.0;
/// A number up to this may be a height in feet. Those above it are marks for gaps, such as 32,767.
const MAX_FEET: f64 = 30_000.0;

/// The metres in one unit of a band's heights. `given` is `--heights`, and `cells` is the grid's unit.
pub(super) fn unit_metres(
    overlay: &Overlay,
    band: usize,
    given: Option<Unit>,
    cells: Unit,
    notes: &mut Vec<String>,
) -> Result<f64, BadInput> {
    let (raster, band) = (overlay.raster, &overlay.raster.bands[band]);
    let (metres, guess) = match (given, band.unit_size.or(raster.reference.height_metres), cells) {
        (Some(Unit::Length(metres)), ..) | (None, Some(metres), _) => return Ok(metres),
        (Some(Unit::Degrees), ..) => return Err(raster.bad("heights can be in metres or feet")),
        (None, None, Unit::Length(foot)) if cells.is_like(Unit::FEET) => {
            (foot, "Its cells are in feet, so its heights are taken as feet too.".into())
        }
        _ if band.unit_name.is_empty() => return Ok(1.0),
        _ => (
            1.0,
            format!("Its heights are in {}, which is taken as metres.", quote(&band.unit_name)),
        ),
    };
    notes.push(guess + " `--heights` changes that.");
    Ok(metres)
}

/// Heights that cannot be true become gaps, which are NaN. It gives `survey` the range of the rest.
pub(super) fn read(
    overlay: &Overlay,
    band: usize,
    unit_metres: f64,
    survey: &mut Survey,
    notes: &mut Vec<String>,
) -> Result<Vec<f32>, BadInput> {
    let (raster, mut heights) = (overlay.raster, overlay.read(band)?);
    let has_false_sea = !raster.marks_gaps(band)
        && heights.iter().all(|height| *height == 0.0 || *height > LOWEST_INLAND)
        && heights.iter().any(|height| *height > 0.0);
    for height in &mut heights {
        let metres = f64::from(*height) * unit_metres;
        if metres > *Survey::HEIGHT_METRES.end() && metres < MAX_FEET {
            return Err(raster
                .bad("it rises above 9,000 m; if its heights are in feet, give `--heights feet`"));
        }
        let is_true = Survey::HEIGHT_METRES.contains(&metres) && !(has_false_sea && metres == 0.0);
        *height = if is_true { metres as f32 } else { f32::NAN };
    }
    let heights = overlay.interpolated(heights);

    let (cells, gaps) = (heights.len(), heights.iter().filter(|height| height.is_nan()).count());
    if gaps == cells {
        return Err(
            raster.bad("it has no heights, only gaps; download an area that the survey covers")
        );
    }
    notes.extend((gaps > 0).then(|| {
        format!("{gaps} of {cells} cells have no height, and are filled from those round them.")
    }));
    survey.lowest_metres = rounded(heights.iter().copied().fold(f32::MAX, f32::min).into(), 4);
    survey.highest_metres = rounded(heights.iter().copied().fold(f32::MIN, f32::max).into(), 4);
    Ok(heights)
}
