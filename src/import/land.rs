//! Reading the files of a request into one grid of heights, fuels and canopies.

use super::extent::Extent;
use super::overlay::Overlay;
use super::raster::{self, Raster, Role};
use super::request::Request;
use super::{canopy_grid, filling, fuel_grid, fuel_table, height_grid};
use crate::files::BadInput;
use crate::world::landscape::{Canopy, Grids, NO_FUEL, Survey};

/// Fuel gets a note if it has more cells than this along one of the elevation's.
const NOTED_FINENESS: f64 = 1.5;

/// Each grid has a value for each cell, in rows.
pub(super) struct Land {
    pub survey: Survey,
    pub heights: Vec<f32>,
    /// The codes of standard models.
    pub fuels: Vec<u8>,
    /// Empty if no file has a canopy.
    pub canopies: Vec<Option<Canopy>>,
}

impl Land {
    pub fn grids(&self) -> Grids<'_> {
        Grids { heights: &self.heights, fuels: &self.fuels, canopies: &self.canopies }
    }

    /// `progress` is told the share that is done.
    pub fn read(
        request: &Request,
        notes: &mut Vec<String>,
        mut progress: impl FnMut(f32),
    ) -> Result<Self, BadInput> {
        let table = request.codes.as_deref().map(fuel_table::read).transpose()?.unwrap_or_default();
        let elevation = raster::open(&request.elevation)?;
        let fuel_file = request.fuel.as_deref().map(raster::open).transpose()?;
        let bad = |cause| elevation.bad(cause);
        let roles = elevation.roles(Role::Elevation, notes)?;
        let whole = Extent::of(&elevation, request, notes).map_err(bad)?;
        let extent = whole.landscape(request.square, notes).map_err(bad)?;
        let mut survey = extent.survey(notes).map_err(bad)?;
        let own = Overlay::new(&elevation, whole.system.as_ref(), &extent, &survey)
            .ok_or_else(|| bad("its coordinates are too large for the size of its cells".into()))?;
        let other = match &fuel_file {
            Some(fuel) => Some((
                lay_fuel(fuel, &whole, &extent, &survey, notes)?,
                fuel.roles(Role::Fuel, notes)?,
            )),
            None => None,
        };
        // What the fuel's file has comes before what the elevation's has.
        let sources: Vec<_> =
            other.iter().map(|(overlay, roles)| (overlay, roles)).chain([(&own, &roles)]).collect();

        let band = roles.band(Role::Elevation).expect("a file has the role that it was given for");
        let unit_metres = height_grid::unit_metres(&own, band, request.heights, whole.unit, notes)?;
        let mut heights = height_grid::read(&own, band, unit_metres, &mut survey, notes)?;
        progress(0.4);
        let mut fuels = None;
        if let Some((overlay, band)) =
            sources.iter().find_map(|(overlay, roles)| Some((overlay, roles.band(Role::Fuel)?)))
        {
            let codes = overlay.nearest(band)?;
            if other.is_some() && codes.iter().all(|code| code.is_nan()) {
                return Err(overlay
                    .raster
                    .bad(format!("it has no fuel anywhere on the elevation; {SAME_AREA}")));
            }
            fuels = Some(
                fuel_grid::standard(&codes, &table, notes)
                    .map_err(|cause| overlay.raster.bad(cause))?,
            );
        }
        progress(0.6);

        let gaps: Vec<bool> = heights.iter().map(|height| height.is_nan()).collect();
        filling::fill_gaps(&mut heights, survey.size());
        // A mean of heights may round to just outside them.
        let (lowest, highest) = (survey.lowest_metres as f32, survey.highest_metres as f32);
        heights.iter_mut().for_each(|height| *height = height.clamp(lowest, highest));
        let fuels = fuels.unwrap_or_else(|| {
            notes.push(
                "There is no fuel file, so fuel is guessed from the slope of the land.".into(),
            );
            let guesses = fuel_grid::guessed(&heights, &survey).into_iter().zip(gaps);
            guesses.map(|(fuel, is_gap)| if is_gap { NO_FUEL } else { fuel }).collect()
        });
        progress(0.8);

        let mut canopies =
            sources.iter().map(|(overlay, roles)| canopy_grid::read(overlay, roles, &fuels, notes));
        let canopies = canopies.find_map(Result::transpose).transpose()?;
        notes.extend(canopies.is_none().then(|| canopy_grid::NO_CANOPY.into()));
        Ok(Self { survey, heights, fuels, canopies: canopies.unwrap_or_default() })
    }
}

const SAME_AREA: &str = "download both for the same area";

/// `elevation` is the whole of its file, and `extent` is the landscape's.
fn lay_fuel<'a>(
    fuel: &'a Raster,
    elevation: &Extent,
    extent: &Extent,
    survey: &Survey,
    notes: &mut Vec<String>,
) -> Result<Overlay<'a>, BadInput> {
    const REPROJECT: &str = "reproject it to match the elevation in a GIS program";
    let (own, flaw) = (fuel.reference.system.as_ref(), &fuel.reference.flaw);
    match (own, &elevation.system, flaw) {
        (_, Some(_), Some(flaw)) => return Err(fuel.bad(format!("{flaw}; {REPROJECT}"))),
        (Some(own), Some(other), _) if !own.can_reach(other) => {
            return Err(fuel.bad(format!("it is not known how its datum lies against the elevation's; {REPROJECT}")));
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
    let overlay = Overlay::new(fuel, system, extent, survey).ok_or_else(|| {
        let place =
            Extent { grid: fuel.grid, system: system.cloned(), unit: elevation.unit }.whereabouts();
        fuel.bad(format!(
            "it{place} does not overlap the elevation{}; {SAME_AREA}",
            extent.whereabouts()
        ))
    })?;
    notes.extend((overlay.fineness() > NOTED_FINENESS).then(|| {
        let metres = survey.cell_metres[0].max(survey.cell_metres[1]);
        format!("The fuel has finer cells than the elevation, so a road or a river under {metres:.0} m wide may have gaps. Finer elevation keeps them.")
    }));
    Ok(overlay)
}
