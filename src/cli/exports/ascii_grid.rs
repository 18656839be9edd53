//! Writes a raster as an Esri ASCII grid, with its projection in a .prj file beside it.
//!
//! The format has no room for a comment, and its readers differ in what they pass over. So the grid
//! is left plain, and its checksum goes at the end of the .prj, under that file's own seal.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::grid::{Grid, NO_DATA, Values};
use super::seal::{Seal, blanks, checksum_of};
use crate::platform::storage::{destination, is_stream, write_together};

/// A pipe has nowhere beside it.
pub(super) fn projection_path(grid: &Path) -> Option<PathBuf> {
    let file = if grid.is_symlink() { destination(grid) } else { grid.to_owned() };
    (!is_stream(grid)).then(|| file.with_extension("prj"))
}

pub(super) fn is_ours(grid: &Path) -> bool {
    let vouches = |projection: PathBuf| {
        let (_, tail) = checksum_of(&projection, blanks(0).len() + Seal::Text.length())?;
        io::Result::Ok(tail.starts_with(&blanks(checksum_of(grid, 0)?.0)))
    };
    let projection = projection_path(grid).filter(|path| path.is_file() && Seal::Text.is_on(path));
    projection.is_some_and(|projection| vouches(projection).unwrap_or(false))
}

fn encode(Grid { size, north_west, cell, values, .. }: &Grid) -> io::Result<Vec<u8>> {
    let (mut text, south) = (Vec::new(), north_west.y - cell.y * f64::from(size.y));
    writeln!(text, "ncols {}\nnrows {}", size.x, size.y)?;
    writeln!(text, "xllcorner {}\nyllcorner {south}", north_west.x)?;
    // The format has only square cells. GDAL, and so QGIS, reads these two keys for others.
    match (cell.x / cell.y - 1.0).abs() < 1e-9 {
        true => writeln!(text, "cellsize {}", cell.x)?,
        false => writeln!(text, "dx {}\ndy {}", cell.x, cell.y)?,
    }
    writeln!(text, "NODATA_value {NO_DATA}")?;
    match values {
        Values::Whole(values) => write_rows(&mut text, values, size.x)?,
        Values::Real(values) => write_rows(&mut text, values, size.x)?,
    }
    Ok(text)
}

fn write_rows(text: &mut Vec<u8>, values: &[impl Display], columns: u32) -> io::Result<()> {
    let after = |count: u32| if count.is_multiple_of(columns) { '\n' } else { ' ' };
    (1..).zip(values).try_for_each(|(count, value)| write!(text, "{value}{}", after(count)))
}

pub(super) fn save(grid: &Grid, path: &Path) -> io::Result<()> {
    let text = encode(grid)?;
    let words = [grid.projection.trim().as_bytes(), &blanks(crc32fast::hash(&text))].concat();
    match projection_path(path) {
        Some(beside) => write_together(&[(&beside, &Seal::Text.put_on(words)), (path, &text)]),
        None => write_together(&[(path, &text)]),
    }
}
