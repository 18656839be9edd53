//! Writes a single-band GeoTIFF, with its projection in GeoKeys as numbered by OGC 19-008r4.

use std::io::{self, Cursor};
use std::path::Path;

use tiff::TiffResult;
use tiff::encoder::colortype::{ColorType, Gray32Float, GrayI32};
use tiff::encoder::{Compression, DeflateLevel, TiffEncoder, TiffValue};
use tiff::tags::Tag;

use super::grid::{Grid, NO_DATA, Values};
use super::seal::Seal;
use crate::platform::storage::write_atomically;

const MODEL_TYPE_KEY: u16 = 1024;
const RASTER_TYPE_KEY: u16 = 1025;
const GEODETIC_CRS_KEY: u16 = 2048;
const PROJECTED_CRS_KEY: u16 = 3072;
const PROJECTED_CITATION_KEY: u16 = 3073;
const PROJECTED: u16 = 1;
const GEOGRAPHIC: u16 = 2;
const PIXEL_IS_AREA: u16 = 1;
const USER_DEFINED: u16 = 32767;

/// The code of the whole coordinate system, which is the last thing in its text.
fn epsg_code(projection: &str) -> Option<u16> {
    let plain = projection.replace(|letter: char| letter.is_whitespace() || letter == '"', "");
    let code = plain.strip_suffix("]]")?.rsplit_once(",AUTHORITY[EPSG,")?.1;
    code.parse().ok().filter(|code| *code < USER_DEFINED)
}

/// The directory of keys, and the text that it points into.
fn geo_keys(projection: &str) -> TiffResult<(Vec<u16>, String)> {
    let number = |key, value| [key, 0, 1, value];
    let is_geographic = projection.trim_start().starts_with("GEOGCS");
    let (model, system, text) = match epsg_code(projection) {
        Some(code) if is_geographic => (GEOGRAPHIC, number(GEODETIC_CRS_KEY, code), String::new()),
        Some(code) => (PROJECTED, number(PROJECTED_CRS_KEY, code), String::new()),
        // This is how ArcGIS stores a system that has no code, and GDAL reads it too.
        None => {
            let is_unfit = |letter: char| letter == '|' || !(' '..='~').contains(&letter);
            let text = format!("ESRI PE String = {}|", projection.trim().replace(is_unfit, " "));
            let place = Tag::GeoAsciiParamsTag.to_u16();
            (USER_DEFINED, [PROJECTED_CITATION_KEY, place, text.len().try_into()?, 0], text)
        }
    };
    let keys = [number(MODEL_TYPE_KEY, model), number(RASTER_TYPE_KEY, PIXEL_IS_AREA), system];
    let version_and_count = [1, 1, 0, keys.len() as u16];
    Ok(([&version_and_count, keys.as_flattened()].concat(), text))
}

fn encode(grid: &Grid) -> TiffResult<Vec<u8>> {
    match &grid.values {
        Values::Whole(values) => encode_as::<GrayI32>(grid, values),
        Values::Real(values) => encode_as::<Gray32Float>(grid, values),
    }
}

fn encode_as<C: ColorType>(grid: &Grid, values: &[C::Inner]) -> TiffResult<Vec<u8>>
where
    [C::Inner]: TiffValue,
{
    let Grid { size, north_west, cell, projection, .. } = grid;
    let (mut file, (keys, text)) = (Cursor::new(Vec::new()), geo_keys(projection)?);
    let mut encoder =
        TiffEncoder::new(&mut file)?.with_compression(Compression::Deflate(DeflateLevel::Fast));
    let mut image = encoder.new_image::<C>(size.x, size.y)?;
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[cell.x, cell.y, 0.0][..])?;
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, north_west.x, north_west.y, 0.0][..])?;
    tags.write_tag(Tag::GeoKeyDirectoryTag, &keys[..])?;
    if !text.is_empty() {
        tags.write_tag(Tag::GeoAsciiParamsTag, &*text)?;
    }
    tags.write_tag(Tag::GdalNodata, &*NO_DATA.to_string())?;
    image.write_data(values)?;
    Ok(file.into_inner())
}

pub(super) fn save(grid: &Grid, path: &Path) -> io::Result<()> {
    write_atomically(path, &Seal::Tiff.put_on(encode(grid).map_err(io::Error::other)?))
}

#[cfg(test)]
mod tests {
    use bevy::math::{dvec2, uvec2};
    use tiff::decoder::{Decoder, DecodingResult};

    use super::*;

    #[test]
    fn only_the_code_of_the_whole_system_is_taken() {
        let base = r#"GEOGCS["NAD83",UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4269"]]"#;
        let own = format!(r#"PROJCS["Local",{base},UNIT["metre",1,AUTHORITY["EPSG","9001"]]]"#);
        assert_eq!(
            geo_keys(base).unwrap().0[4..],
            [1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4269]
        );
        let (keys, text) = geo_keys(&own).unwrap();
        assert_eq!(text, format!("ESRI PE String = {own}|"));
        assert_eq!(keys[12..], [3073, 34737, text.len() as u16, 0]);
    }

    #[test]
    fn a_grid_reads_back_with_its_values_and_its_place() {
        let values = vec![0, 1, 2, NO_DATA.into(), 86_400, 5];
        let grid = Grid {
            size: uvec2(3, 2),
            north_west: dvec2(500_000.5, 4_200_000.0),
            cell: dvec2(30.0, 20.0),
            projection: r#"PROJCS["UTM 11N", AUTHORITY["EPSG", "32611"]]"#.into(),
            values: Values::Whole(values.clone()),
        };
        let mut file =
            Decoder::new(Cursor::new(Seal::Tiff.put_on(encode(&grid).unwrap()))).unwrap();
        assert_eq!(file.get_tag_f64_vec(Tag::ModelPixelScaleTag).unwrap(), [30.0, 20.0, 0.0]);
        assert_eq!(file.get_tag_f64_vec(Tag::ModelTiepointTag).unwrap()[3..5], [500_000.5, 4.2e6]);
        assert!(
            file.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap().ends_with(&[3072, 0, 1, 32611])
        );
        assert!(matches!(file.read_image(), Ok(DecodingResult::I32(all)) if all == values));
    }
}
