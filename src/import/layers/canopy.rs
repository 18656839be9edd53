//! Reads the four bands of tree canopy, and converts them to LANDFIRE's units.

use crate::files::BadInput;
use crate::import::raster::{Role, Roles};
use crate::import::resampling::Resampler;
use crate::world::landscape::{Canopy, NO_FUEL};

pub(super) const NO_CANOPY: &str = "There are no bands of canopy, so a typical canopy is assumed over timber fuels: 50% cover, 18 m tall, with branches from 2 m. Whether fire reaches the crowns is then a guess.";
/// Fills in for missing bands where a file has only the cover, as some LCP files do.
const TYPICAL: Canopy = Canopy {
    cover_percent: 50,
    height_decimetres: 180,
    base_height_decimetres: 20,
    bulk_density_hundredths: 10,
};
/// The middles of FARSITE's classes of cover: none, 1 to 20%, 21 to 50%, 51 to 80%, and more.
const CLASS_PERCENTS: [f32; 5] = [0.0, 10.0, 35.0, 65.0, 90.0];
/// No tree is taller. A greater number marks a gap.
const MAX_DECIMETRES: f32 = 1200.0;

/// Whether the values are all from 0 to 1, and not all whole.
fn are_fractions(values: &[f32]) -> bool {
    values.iter().any(|value| *value > 0.0 && *value < 1.0)
        && !values.iter().any(|value| *value > 1.0)
}

/// Returns `None` if the file has no band of cover. A cell is `None` where any band has a gap.
pub(super) fn read(
    resampler: &Resampler,
    roles: &Roles,
    fuels: &[u8],
    notes: &mut Vec<String>,
) -> Result<Option<Vec<Option<Canopy>>>, BadInput> {
    let Some(cover) = roles.band(Role::CanopyCover) else { return Ok(None) };
    let bands = &resampler.raster.bands;
    let covers = resampler.nearest(cover)?;
    let to_percent = if are_fractions(&covers) { 100.0 } else { 1.0 };
    let of_cover = |value: f32| {
        let percent = match value {
            _ if !bands[cover].is_in_classes => value * to_percent,
            // FARSITE's other mark for open ground.
            99.0 => 0.0,
            _ => *CLASS_PERCENTS.get(value as usize).filter(|_| value >= 0.0)?,
        };
        let cover_percent = (0.0..=100.0).contains(&percent).then(|| percent.round() as u8)?;
        let typical = if cover_percent == 0 { Canopy::default() } else { TYPICAL };
        Some(Canopy { cover_percent, ..typical })
    };
    let mut canopies: Vec<_> = covers.into_iter().map(of_cover).collect();

    // Each band has its role, its default for the note, and the unit that it is stored in.
    type Setter = fn(&mut Canopy, f32);
    let parts: [(Role, &str, f64, Setter); 3] = [
        (Role::CanopyBulkDensity, "bulk density of 0.1 kg/m3", 0.01, |own, n| {
            own.bulk_density_hundredths = n as u8
        }),
        (Role::CanopyHeight, "height of 18 m", 0.1, |own, n| own.height_decimetres = n as u16),
        (Role::CanopyBaseHeight, "base height of 2 m", 0.1, |own, n| {
            own.base_height_decimetres = n as u16
        }),
    ];
    let mut is_in_metres = false;
    for (role, typical, stored_unit, set) in parts {
        let Some(band) = roles.band(role) else {
            notes.push(format!(
                "A band of the canopy is missing, so a typical {typical} is assumed."
            ));
            continue;
        };
        // A band with a scale is in metres or kilograms, even if it names no unit.
        let (values, unit) =
            (resampler.nearest(band)?, bands[band].unit_size.or(bands[band].scale.map(|_| 1.0)));
        if role == Role::CanopyBulkDensity && unit.is_none() && are_fractions(&values) {
            notes.push(
                "The canopy's bulk density is in kg/m3, so its heights are taken as metres.".into(),
            );
            is_in_metres = true;
        }
        let factor =
            unit.or(is_in_metres.then_some(1.0)).map_or(1.0, |unit| unit / stored_unit) as f32;
        // No forest is denser than a byte can say, so more than that marks a gap.
        let most = if role == Role::CanopyBulkDensity { u8::MAX.into() } else { MAX_DECIMETRES };
        for (cell, value) in canopies.iter_mut().zip(values) {
            match (cell.as_mut(), (value * factor).round()) {
                (Some(canopy), value) if (0.0..=most).contains(&value) => set(canopy, value),
                (Some(Canopy { cover_percent: 0, .. }), _) => {}
                _ => *cell = None,
            }
        }
    }
    let is_missed = |(canopy, fuel): &(&Option<Canopy>, &u8)| canopy.is_none() && **fuel != NO_FUEL;
    let gaps = canopies.iter().zip(fuels).filter(is_missed).count();
    notes.extend((gaps > 0).then(|| {
        format!("{gaps} cells have no canopy in the file, so a typical one is assumed where their fuel is timber.")
    }));
    Ok(Some(canopies))
}
