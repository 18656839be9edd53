//! Finds and reads the sidecar files that GIS programs keep beside a raster: `.prj`, `.aux.xml` and
//! world files. One that exists and cannot be read is an error, since the raster would be misread
//! without it.

use std::path::{Path, PathBuf};

use bevy::math::{DAffine2, DVec2, dvec2};

use super::band::Band;
use super::metadata::{self, Auxiliary};
use crate::files::{BadInput, read_bytes, text};
use crate::import::projection::{SpatialReference, read_prj};

/// An `.aux.xml` file may hold a histogram, and a table of every class of vegetation.
const MAX_BYTES: u64 = 64 << 20;
const NEXT_STEP: &str = "download it again, or move it away if the grid does not need it";

/// Finds a sidecar with one of these extensions, in either letter case. That of `hills.tif` may be
/// `hills.prj` or `hills.tif.prj`.
pub(super) fn find(grid: &Path, ends: &[&str]) -> Option<PathBuf> {
    let ends = ends.iter().flat_map(|end| [end.to_lowercase(), end.to_uppercase()]);
    let mut names =
        ends.flat_map(|end| [grid.with_added_extension(&end), grid.with_extension(&end)]);
    names.find(|name| name != grid && name.is_file())
}

fn is_empty(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.len() == 0)
}

fn read<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<T, BadInput> {
    if is_empty(path) {
        return Err(BadInput::in_file(path, format!("the file is empty; {NEXT_STEP}")));
    }
    let text = text::decode(&read_bytes(path, MAX_BYTES)?).ok_or(text::NOT_TEXT.into());
    let parsed = text.and_then(|text| parse(&text));
    parsed.map_err(|cause| BadInput::in_file(path, format!("{cause}; {NEXT_STEP}")))
}

pub(super) fn projection(grid: &Path) -> Result<SpatialReference, BadInput> {
    // An empty `.prj` names no projection, and the import says so.
    let Some(path) = find(grid, &["prj"]).filter(|path| !is_empty(path)) else {
        return Ok(SpatialReference::default());
    };
    let reference = read(&path, |text| Ok(read_prj(text)))?;
    let error = reference.error.map(|error| format!("in {}, {error}", path.display()));
    Ok(SpatialReference { error, ..reference })
}

/// Reads the `.aux.xml` file, if there is one, and applies what it says of each band to `bands`.
pub(super) fn auxiliary(grid: &Path, bands: &mut [Band]) -> Result<Auxiliary, BadInput> {
    // `hills.aux.xml` would belong to another raster, so only `hills.tif.aux.xml` counts.
    let path =
        find(grid, &["aux.xml"]).filter(|path| path.with_extension("").with_extension("") == grid);
    let read = |path: PathBuf| read(&path, |xml| metadata::read_auxiliary(xml, bands));
    path.map_or_else(|| Ok(Auxiliary::default()), read)
}

/// Reads a world file, which has six numbers: the steps to the next column and row, and the centre
/// of the first cell.
pub(super) fn world_file(grid: &Path) -> Result<Option<DAffine2>, BadInput> {
    let parse = |text: &str| {
        let numbers = text.split_whitespace().map(|word| text::number(word, -1e15, 1e15));
        let numbers: Vec<f64> = numbers.collect::<Result<_, _>>()?;
        let [xx, xy, yx, yy, east, north] = numbers[..] else {
            return Err(format!("a world file has six numbers, and this has {}", numbers.len()));
        };
        let middles = DAffine2::from_cols(dvec2(xx, xy), dvec2(yx, yy), dvec2(east, north));
        Ok(middles * DAffine2::from_translation(DVec2::splat(-0.5)))
    };
    find(grid, &["tfw", "tifw", "tiffw", "wld"]).map(|path| read(&path, parse)).transpose()
}
