//! Parses the text of a `.prj` file, or of a projection in GDAL's metadata. It may be an EPSG code,
//! well-known text or Arc/Info's form.

use super::arcinfo;
use super::reference::SpatialReference;

pub fn read_prj(text: &str) -> SpatialReference {
    let text = text.trim();
    let code = text.to_uppercase().strip_prefix("EPSG:").and_then(|code| code.trim().parse().ok());
    match code {
        Some(code) => SpatialReference::from_code(code),
        None if text.is_empty() => SpatialReference::default(),
        None if text.contains('[') => SpatialReference::from_wkt(text),
        None => arcinfo::read(text),
    }
}
