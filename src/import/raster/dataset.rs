//! An open raster, whatever its format. It applies each band's scale, offset and masks to the
//! numbers that the format's reader gives.

use std::path::PathBuf;

use bevy::math::URect;

use super::band::Band;
use super::grid::Grid;
use super::roles::{Role, Roles};
use crate::files::BadInput;
use crate::import::projection::SpatialReference;

/// The reader that each format provides.
pub trait BandReader {
    /// Reads a window's stored numbers in row-major order, using little other memory.
    fn read(&self, band: usize, window: URect) -> Result<Vec<f32>, BadInput>;
}

pub struct Raster {
    pub path: PathBuf,
    pub grid: Grid,
    pub reference: SpatialReference,
    /// There is at least one.
    pub bands: Vec<Band>,
    pub(super) pixels: Box<dyn BandReader>,
    /// A band that is 0 where the others have no data.
    pub(super) mask: Option<Box<dyn BandReader>>,
}

impl Raster {
    /// An error that names this raster's file.
    pub fn error(&self, cause: impl std::fmt::Display) -> BadInput {
        BadInput::in_file(&self.path, cause)
    }

    pub fn roles(&self, wanted: Role, notes: &mut Vec<String>) -> Result<Roles, BadInput> {
        Roles::of(&self.bands, wanted, notes).map_err(|cause| self.error(cause))
    }

    fn alpha(&self) -> Option<usize> {
        self.bands.iter().position(|band| band.is_alpha)
    }

    /// Whether the file can mark a band's gaps, with a no-data value, a mask or an alpha band.
    pub fn marks_gaps(&self, band: usize) -> bool {
        self.bands[band].no_data.is_some() || self.mask.is_some() || self.alpha().is_some()
    }

    /// Reads a window's values in row-major order, with scale and offset applied. A gap is NaN.
    pub fn read(&self, band: usize, window: URect) -> Result<Vec<f32>, BadInput> {
        let Band { no_data, scale, offset, .. } = self.bands[band];
        let (no_data, scale, offset) =
            (no_data.map(|no_data| no_data as f32), scale.unwrap_or(1.0), offset.unwrap_or(0.0));
        let mut values = self.pixels.read(band, window)?;
        for value in &mut values {
            let scaled = (f64::from(*value) * scale + offset) as f32;
            *value = if Some(*value) == no_data { f32::NAN } else { scaled };
        }
        let mask = self.mask.as_ref().map(|mask| (mask, band));
        let alpha = self.alpha().map(|alpha| (&self.pixels, alpha));
        for (pixels, band) in mask.into_iter().chain(alpha) {
            let cells = values.iter_mut().zip(pixels.read(band, window)?);
            cells.filter(|(_, shown)| *shown == 0.0).for_each(|(value, _)| *value = f32::NAN);
        }
        Ok(values)
    }
}
