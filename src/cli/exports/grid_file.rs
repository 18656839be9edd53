//! Saves a raster in the format that its file's name asks for.

use std::path::{Path, PathBuf};

use super::checks::check_replaceable;
use super::grid::Grid;
use super::seal::Seal;
use super::{ascii_grid, geotiff};
use crate::files::BadInput;

/// Where a grid is to go.
#[derive(Clone, Copy)]
pub struct GridFile<'a> {
    pub path: &'a Path,
    /// Its name in a message, such as "grid of arrivals".
    pub what: &'static str,
}

impl GridFile<'_> {
    fn is_geotiff(self) -> bool {
        let is_tiff = |end: &str| ["tif", "tiff"].contains(&&*end.to_lowercase());
        self.path.extension().is_some_and(|end| is_tiff(&end.to_string_lossy()))
    }

    /// The .prj that is written with it, if one is.
    pub fn projection_path(self) -> Option<PathBuf> {
        ascii_grid::projection_path(self.path).filter(|_| !self.is_geotiff())
    }

    pub fn check(self) -> Result<(), BadInput> {
        check_replaceable(self.path, self.what, || match self.is_geotiff() {
            true => Seal::Tiff.is_on(self.path),
            false => ascii_grid::is_ours(self.path),
        })?;
        self.projection_path().map_or(Ok(()), |path| {
            check_replaceable(&path, "grid's projection", || Seal::Text.is_on(&path))
        })
    }

    /// Saves a grid, or reports why it could not be made.
    pub fn save(self, grid: Result<Grid, String>) -> Result<(), BadInput> {
        let bad =
            |cause| BadInput::new(self.path.display(), format!("cannot save the grid: {cause}"));
        let grid = grid.map_err(bad)?;
        self.check()?;
        let save = if self.is_geotiff() { geotiff::save } else { ascii_grid::save };
        save(&grid, self.path).map_err(|error| bad(error.to_string()))
    }
}
