//! A temporary folder to import in, and small rasters to put there.

use std::path::PathBuf;

use crate::files::BadInput;
use crate::import::Request;
use crate::import::layers::Layers;

pub struct TestFolder(pub tempfile::TempDir);

impl TestFolder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
        self.0.path().join(name)
    }

    /// The elevation is called `land`, so `land.prj` is its projection.
    pub fn request(&self, elevation: impl AsRef<[u8]>) -> Request {
        let (elevation, out) = (self.file("land", elevation), self.0.path().join("out"));
        Request { elevation, out, ..Request::default() }
    }
}

/// All of an import but the packing and the map, with its notes.
pub fn read(request: &Request) -> Result<(Layers, String), BadInput> {
    let mut notes = Vec::new();
    Layers::read(request, &mut notes, |_| {}).map(|land| (land, notes.join("\n")))
}

#[track_caller]
pub fn land(elevation: impl AsRef<[u8]>) -> Layers {
    read(&TestFolder::new().request(elevation)).unwrap().0
}

#[track_caller]
pub fn assert_refused(request: &Request, cause: &str) {
    let error = read(request).err().map(|error| error.to_string()).unwrap_or_default();
    assert!(error.contains(cause), "expected `{cause}`, and got `{error}`");
}

/// An Esri ASCII grid.
pub fn grid(cell: u32, rows: &[&str]) -> String {
    let (columns, count) = (rows[0].split(' ').count(), rows.len());
    format!(
        "ncols {columns}\nnrows {count}\nxllcorner 0\nyllcorner 0\ncellsize {cell}\n{}\n",
        rows.join("\n")
    )
}

/// An LCP file of 30 m cells in rows of three. `units` are the codes of its bands' units.
pub fn lcp<const BANDS: usize>(cells: &[[i16; BANDS]], units: [u8; BANDS]) -> Vec<u8> {
    let (mut file, rows) = (vec![0; 7316], cells.len() as u8 / 3);
    (file[0], file[4], file[4164], file[4168]) = (if BANDS == 8 { 21 } else { 20 }, 20, 3, rows);
    for (at, value) in [(4188, 30.0 * f64::from(rows)), (4208, 30.0), (4216, 30.0)] {
        file[at..at + 8].copy_from_slice(&value.to_le_bytes());
    }
    units.into_iter().enumerate().for_each(|(band, unit)| file[4224 + 2 * band] = unit);
    file.extend(cells.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
    file
}

/// As ArcGIS writes a zone of UTM on NAD83.
pub fn esri_utm(zone: i32) -> String {
    format!(
        r#"PROJCS["NAD_1983_UTM_Zone_{zone}N",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",{}],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#,
        zone * 6 - 183
    )
}
