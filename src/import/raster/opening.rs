//! Opens a raster. The format is recognised from the file's first bytes, and not from its name.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use super::dataset::Raster;
use super::{ascii, geotiff, lcp, sidecars};
use crate::files::{BadInput, check_size, text};

/// A terabyte. Only the part that is wanted is held in memory.
const MAX_FILE_BYTES: u64 = 1 << 40;
/// A pipe is copied to a temporary file first, since a grid is read more than once.
const MAX_PIPED_BYTES: u64 = 2 << 30;
/// Enough of a file to tell what it is.
const START_BYTES: u64 = 512;

pub fn open(path: &Path) -> Result<Raster, BadInput> {
    let unreadable = |error| BadInput::unreadable(path, error);
    check_size(path, MAX_FILE_BYTES)?;
    let (mut file, mut start) = (File::open(path).map_err(unreadable)?, Vec::new());
    (&mut file).take(START_BYTES).read_to_end(&mut start).map_err(unreadable)?;
    let open_as = if geotiff::is_tiff(&start) {
        geotiff::open
    } else if lcp::is_lcp(&start) {
        |path: &Path, file| with_sidecars(lcp::open(path, file)?)
    } else if text::decode(&start).is_some_and(|start| ascii::is_grid(&start)) {
        |path: &Path, file| with_sidecars(ascii::open(path, file)?)
    } else if start.starts_with(b"PK\x03\x04") {
        let cause = "this is a zip file; unpack it, and import the .tif, .asc or .lcp file in it";
        return Err(BadInput::in_file(path, cause));
    } else {
        return Err(BadInput::in_file(
            path,
            "this is not a GeoTIFF, an Esri ASCII grid or an LCP file",
        ));
    };
    open_as(path, rewound(file, &start).map_err(unreadable)?)
}

/// Returns the file positioned at its start. A pipe cannot seek, so it is copied, with the bytes
/// that were already read from it, to a temporary file.
fn rewound(mut file: File, start: &[u8]) -> io::Result<File> {
    if !file.metadata()?.is_file() {
        let mut copy = tempfile::tempfile()?;
        if io::copy(&mut start.chain(file).take(MAX_PIPED_BYTES), &mut copy)? == MAX_PIPED_BYTES {
            return Err(io::Error::other("a pipe may hold 2 GB; save it as a file"));
        }
        file = copy;
    }
    file.rewind().map(|()| file)
}

/// Adds the projection, metadata and mask from sidecars, for formats that cannot hold them.
fn with_sidecars(mut raster: Raster) -> Result<Raster, BadInput> {
    let auxiliary = sidecars::auxiliary(&raster.path, &mut raster.bands)?;
    let reference =
        sidecars::projection(&raster.path)?.or(auxiliary.reference).or(raster.reference);
    Ok(Raster { reference, mask: geotiff::mask_beside(&raster.path, raster.grid.size)?, ..raster })
}
