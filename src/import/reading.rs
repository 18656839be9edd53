//! Opening a grid by what is in its file, whatever that is called.

use std::io::Read;
use std::path::Path;

use super::raster::Raster;
use super::{ascii, geotiff, lcp};
use crate::files::{BadInput, text};

const MAX_FILE_BYTES: u64 = 2 << 30;
/// Enough of a file to tell what it is.
const START_BYTES: u64 = 512;

pub(super) fn read(path: &Path) -> Result<Raster, BadInput> {
    let bad = |cause: String| BadInput::new(path.display(), cause);
    let unreadable = |error| bad(format!("cannot read it: {error}"));
    let ((mut source, _), mut file) = (text::open(path, MAX_FILE_BYTES)?, Vec::new());
    (&mut source).take(START_BYTES).read_to_end(&mut file).map_err(unreadable)?;
    let is_tiff = matches!(*file, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]);
    if file.starts_with(b"PK\x03\x04") {
        return Err(bad(
            "this is a zip file; unpack it, and import the .tif, .asc or .lcp file in it".into(),
        ));
    } else if !is_tiff
        && !lcp::is_lcp(&file)
        && !text::decode(&file).is_some_and(|start| ascii::is_grid(&start))
    {
        return Err(bad("this is not a GeoTIFF, an Esri ASCII grid or an LCP file".into()));
    }
    source.read_to_end(&mut file).map_err(unreadable)?;
    if is_tiff {
        return geotiff::read(file).map_err(bad);
    } else if lcp::is_lcp(&file) {
        return lcp::read(&file).map_err(bad);
    }
    let text = text::decode(&file)
        .ok_or_else(|| bad("it starts as an ASCII grid, but is not all text".into()))?;
    drop(file);
    let raster = ascii::read(&text).map_err(|(line, cause)| match line {
        Some(line) => BadInput::new(format!("{}:{line}", path.display()), cause),
        None => bad(cause),
    })?;
    let projection =
        ["prj", "PRJ"].iter().find_map(|end| text::read(&path.with_extension(end)).ok());
    Ok(Raster { unit: projection.and_then(|text| ascii::unit_of_projection(&text)), ..raster })
}
