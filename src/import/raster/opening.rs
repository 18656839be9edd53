//! Opening a grid by what is in its file, whatever that is called.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use super::source::Raster;
use super::{ascii, geotiff, lcp, sidecars};
use crate::files::{BadInput, open_file, text};

/// A terabyte. Only the part that is wanted is held in memory.
const MAX_FILE_BYTES: u64 = 1 << 40;
/// A pipe is copied to a temporary file first, since a grid is read more than once.
const MAX_PIPED_BYTES: u64 = 2 << 30;
/// Enough of a file to tell what it is.
const START_BYTES: u64 = 512;

pub fn open(path: &Path) -> Result<Raster, BadInput> {
    let bad = |cause: &str| BadInput::new(path.display(), cause);
    let unreadable = |error| bad(&format!("cannot read it: {error}"));
    let (mut file, mut start) = (open_file(path, MAX_FILE_BYTES)?.into_inner(), Vec::new());
    (&mut file).take(START_BYTES).read_to_end(&mut start).map_err(unreadable)?;
    let open_as = if geotiff::is_tiff(&start) {
        geotiff::open
    } else if lcp::is_lcp(&start) {
        |path: &Path, file| with_sidecars(lcp::open(path, file)?)
    } else if text::decode(&start).is_some_and(|start| ascii::is_grid(&start)) {
        |path: &Path, file| with_sidecars(ascii::open(path, file)?)
    } else if start.starts_with(b"PK\x03\x04") {
        return Err(bad(
            "this is a zip file; unpack it, and import the .tif, .asc or .lcp file in it",
        ));
    } else {
        return Err(bad("this is not a GeoTIFF, an Esri ASCII grid or an LCP file"));
    };
    open_as(path, rewound(file, &start).map_err(unreadable)?)
}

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

/// For the formats that have no place for a projection.
fn with_sidecars(mut raster: Raster) -> Result<Raster, BadInput> {
    let auxiliary = sidecars::auxiliary(&raster.path, &mut raster.bands)?;
    let reference =
        sidecars::projection(&raster.path)?.or(auxiliary.reference).or(raster.reference);
    Ok(Raster { reference, mask: geotiff::mask_beside(&raster.path, raster.grid.size)?, ..raster })
}
