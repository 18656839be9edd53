//! Reads the files of a request into [`Layers`]: one grid each of heights, fuels and canopy.

use bevy::math::{DVec2, UVec2};

use super::{canopy, fuel_table, fuels, gap_filling, heights};
use crate::files::BadInput;
use crate::import::extent::Extent;
use crate::import::raster::{self, Raster, Role};
use crate::import::request::Request;
use crate::import::resampling::Resampler;
use crate::world::Cover;
use crate::world::landscape::{Canopy, Grids, NO_FUEL, Survey, cover_of_fuel};
use crate::world::map::grid_index;

/// The user gets a note if more than this many cells of the fuel span one cell of the elevation.
const NOTED_FINENESS: f64 = 1.5;
const IMPRECISE: &str = "its coordinates are too large for the size of its cells";
const SAME_AREA: &str = "download both for the same area";

/// A landscape before it is packed. Each grid has a value for each cell, in row-major order.
pub struct Layers {
    pub survey: Survey,
    pub heights: Vec<f32>,
    /// The codes of standard models.
    pub fuels: Vec<u8>,
    /// Empty if no file has a canopy.
    pub canopies: Vec<Option<Canopy>>,
}

impl Layers {
    pub fn grids(&self) -> Grids<'_> {
        Grids { heights: &self.heights, fuels: &self.fuels, canopies: &self.canopies }
    }

    /// The cover of a cell. Beyond the edge, that of the edge continues.
    pub fn cover(&self, cell: UVec2) -> Cover {
        let size = self.survey.size();
        cover_of_fuel(self.fuels[grid_index(cell.min(size - 1), size)])
    }

    /// The ground's rise for each metre east and south, at a cell.
    pub fn gradient(&self, cell: UVec2) -> DVec2 {
        fuels::gradient(&self.heights, &self.survey, cell)
    }

    /// `progress` is called with the share that is done.
    pub fn read(
        request: &Request,
        notes: &mut Vec<String>,
        mut progress: impl FnMut(f32),
    ) -> Result<Self, BadInput> {
        let table = request.codes.as_deref().map(fuel_table::read).transpose()?.unwrap_or_default();
        let elevation = raster::open(&request.elevation)?;
        let fuel_file = request.fuel.as_deref().map(raster::open).transpose()?;
        let error = |cause| elevation.error(cause);
        let roles = elevation.roles(Role::Elevation, notes)?;
        let whole = Extent::of(&elevation, request, notes).map_err(error)?;
        let extent = whole.landscape(request.square, notes).map_err(error)?;
        let mut survey = extent.survey(notes).map_err(error)?;
        let own = Resampler::new(&elevation, whole.system.as_ref(), &extent, &survey);
        let own = own.ok_or_else(|| elevation.error(IMPRECISE))?;
        let mut other = None;
        if let Some(fuel) = &fuel_file {
            let resampler = fuel_resampler(fuel, &whole, &extent, &survey, notes)?;
            other = Some((resampler, fuel.roles(Role::Fuel, notes)?));
        }
        let band = roles.band(Role::Elevation).expect("a file has the role that it was given for");
        let unit_metres = heights::unit_metres(&own, band, request.heights, whole.unit, notes)?;
        let mut heights = heights::read(&own, band, unit_metres, &mut survey, notes)?;
        progress(0.4);
        // A band in the fuel's file takes priority over the same band in the elevation's.
        let sources: Vec<_> = other.into_iter().chain([(own, roles)]).collect();
        let fuel_band = sources
            .iter()
            .find_map(|(resampler, roles)| Some((resampler, roles.band(Role::Fuel)?)));
        let mut fuels = None;
        if let Some((resampler, band)) = fuel_band {
            let (raster, codes) = (resampler.raster, resampler.nearest(band)?);
            if fuel_file.is_some() && codes.iter().all(|code| code.is_nan()) {
                let cause = format!("it has no fuel anywhere on the elevation; {SAME_AREA}");
                return Err(raster.error(cause));
            }
            fuels = Some(fuels::from_codes(&codes, &table, notes).map_err(|it| raster.error(it))?);
        }
        progress(0.6);

        let gaps: Vec<bool> = heights.iter().map(|height| height.is_nan()).collect();
        gap_filling::fill_gaps(&mut heights, survey.size());
        // A mean of heights may round to just outside them.
        let (lowest, highest) = (survey.lowest_metres as f32, survey.highest_metres as f32);
        heights.iter_mut().for_each(|height| *height = height.clamp(lowest, highest));
        let fuels = fuels.unwrap_or_else(|| {
            notes.push(fuels::GUESSED.into());
            let guesses = fuels::guess_from_slope(&heights, &survey).into_iter().zip(gaps);
            guesses.map(|(fuel, is_gap)| if is_gap { NO_FUEL } else { fuel }).collect()
        });
        progress(0.8);

        let mut canopies =
            sources.iter().map(|(resampler, roles)| canopy::read(resampler, roles, &fuels, notes));
        let canopies = canopies.find_map(Result::transpose).transpose()?;
        notes.extend(canopies.is_none().then(|| canopy::NO_CANOPY.into()));
        Ok(Self { survey, heights, fuels, canopies: canopies.unwrap_or_default() })
    }
}

/// Checks that a separate fuel file can be laid over the landscape, and prepares to do so.
/// `elevation` is the extent of the whole elevation file, and `extent` that of the landscape.
fn fuel_resampler<'a>(
    fuel: &'a Raster,
    elevation: &Extent,
    extent: &Extent,
    survey: &Survey,
    notes: &mut Vec<String>,
) -> Result<Resampler<'a>, BadInput> {
    const REPROJECT: &str = "reproject it to match the elevation in a GIS program";
    let (own, error) = (fuel.reference.system.as_ref(), &fuel.reference.error);
    match (own, &elevation.system, error) {
        (_, Some(_), Some(error)) => return Err(fuel.error(format!("{error}; {REPROJECT}"))),
        (Some(own), Some(other), _) if !own.has_known_shift_to(other) => {
            return Err(fuel.error(format!("it is not known how its datum lies against the elevation's; {REPROJECT}")));
        }
        (Some(own), Some(other), _) if own.is_on_nad27() != other.is_on_nad27() => notes.push(
            "One file is on NAD27, which is placed by its mean over the 48 states. The fuel may be about 10 m out there, and more elsewhere.".into(),
        ),
        (Some(_), None, _) | (None, Some(_), _) => notes.push(
            "Only one of the two files has a projection, so their coordinates are taken to be the same.".into(),
        ),
        _ => {}
    }
    let system = own.or(elevation.system.as_ref());
    let resampler = Resampler::new(fuel, system, extent, survey).ok_or_else(|| {
        let place = Extent { grid: fuel.grid, system: system.cloned(), unit: elevation.unit }
            .location_hint();
        let wanted = extent.location_hint();
        fuel.error(format!("it{place} does not overlap the elevation{wanted}; {SAME_AREA}"))
    })?;
    notes.extend((resampler.fineness() > NOTED_FINENESS).then(|| {
        let metres = survey.cell_metres[0].max(survey.cell_metres[1]);
        format!("The fuel has finer cells than the elevation, so a road or a river under {metres:.0} m wide may have gaps. Finer elevation keeps them.")
    }));
    Ok(resampler)
}
