//! A projection as text, in a `.prj` file or among GDAL's metadata.

use super::arcinfo;
use super::reference::Reference;

pub fn read_prj(text: &str) -> Reference {
    let text = text.trim();
    let code = text.to_uppercase().strip_prefix("EPSG:").and_then(|code| code.trim().parse().ok());
    match code {
        Some(code) => Reference::from_code(code),
        None if text.is_empty() => Reference::default(),
        None if text.contains('[') => Reference::from_wkt(text),
        None => arcinfo::read(text),
    }
}
