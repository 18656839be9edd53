//! An open file of cells, whatever its format.

use std::path::PathBuf;

use bevy::math::URect;

use super::band::Band;
use super::grid::Grid;
use super::roles::{Role, Roles};
use crate::files::BadInput;
use crate::import::projection::Reference;

/// What each format provides.
pub trait Pixels {
    /// The numbers of a window as they are stored, in rows. It holds little more than them in memory.
    fn read(&self, band: usize, window: URect) -> Result<Vec<f32>, BadInput>;
}

pub struct Raster {
    pub path: PathBuf,
    pub grid: Grid,
    pub reference: Reference,
    /// There is at least one.
    pub bands: Vec<Band>,
    pub(super) pixels: Box<dyn Pixels>,
    /// It is 0 where the bands have a gap.
    pub(super) mask: Option<Box<dyn Pixels>>,
}

impl Raster {
    pub fn bad(&self, cause: impl std::fmt::Display) -> BadInput {
        BadInput::new(self.path.display(), cause)
    }

    pub fn roles(&self, wanted: Role, notes: &mut Vec<String>) -> Result<Roles, BadInput> {
        Roles::of(&self.bands, wanted, notes).map_err(|cause| self.bad(cause))
    }

    fn alpha(&self) -> Option<usize> {
        self.bands.iter().position(|band| band.is_alpha)
    }

    /// Whether it has any way of saying where a band has gaps.
    pub fn marks_gaps(&self, band: usize) -> bool {
        self.bands[band].gap.is_some() || self.mask.is_some() || self.alpha().is_some()
    }

    /// The values of a window, in rows, with their scale and offset applied. A gap is NaN.
    pub fn read(&self, band: usize, window: URect) -> Result<Vec<f32>, BadInput> {
        let Band { gap, scale, offset, .. } = self.bands[band];
        let (gap, scale, offset) =
            (gap.map(|gap| gap as f32), scale.unwrap_or(1.0), offset.unwrap_or(0.0));
        let mut values = self.pixels.read(band, window)?;
        for value in &mut values {
            let scaled = (f64::from(*value) * scale + offset) as f32;
            *value = if Some(*value) == gap { f32::NAN } else { scaled };
        }
        let mask = self.mask.as_ref().map(|mask| (mask, band));
        for (pixels, band) in
            mask.into_iter().chain(self.alpha().map(|alpha| (&self.pixels, alpha)))
        {
            let cells = values.iter_mut().zip(pixels.read(band, window)?);
            cells.filter(|(_, shown)| *shown == 0.0).for_each(|(value, _)| *value = f32::NAN);
        }
        Ok(values)
    }
}
