//! GeoTIFF. The `tiff` crate reads the numbers, and the tags here are those of OGC 19-008r4.

use std::io::Cursor;

use bevy::math::{DVec2, dvec2};
use tiff::TiffError;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::raster::{FOOT_METRES, LANDSCAPE_BANDS, Raster, Unit};
use super::tiff_header::Header;

const MAX_UNPACKED_BYTES: usize = 2 << 30;
/// Neither LZW nor Deflate packs tighter than this.
const MAX_EXPANSION: usize = 3000;
const TOO_SHORT: &str = "the TIFF is far too short for the size that it claims; download it again";

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const PROJECTED_SYSTEM: u16 = 3072;
const LINEAR_UNITS: u16 = 3076;
const VERTICAL_UNITS: u16 = 4099;
const USER_DEFINED: u16 = 32_767;
const WEB_MERCATOR: u16 = 3857;

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

fn cause(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(what) => format!(
            "this kind of TIFF is not read ({what}); save it with LZW, Deflate or no compression"
        ),
        TiffError::IoError(_) => "the TIFF is cut short or damaged; download it again".into(),
        TiffError::LimitsExceeded => {
            "the TIFF claims more data than the limit; download a smaller area".into()
        }
        other => format!("the TIFF is damaged: {other}"),
    }
}

/// The corner of its first cell, and the step to the next column and the next row.
fn placing(tiff: &mut Tiff) -> Result<(DVec2, DVec2), &'static str> {
    let mut numbers = |tag| tiff.get_tag_f64_vec(tag).unwrap_or_default();
    let tags = [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag, Tag::ModelTransformationTag]
        .map(&mut numbers);
    match (&*tags[0], &*tags[1], &*tags[2]) {
        (&[x, y, ..], &[column, row, _, east, north, ..], _) => {
            Ok((dvec2(east - column * x, north + row * y), dvec2(x, -y)))
        }
        (_, _, &[x, 0.0, _, east, 0.0, y, _, north, ..]) => Ok((dvec2(east, north), dvec2(x, y))),
        (_, _, [_, ..]) => Err("its grid is turned from north; save it again with north up"),
        _ => Err(
            "it is a plain TIFF, which does not say how large its cells are; download a GeoTIFF",
        ),
    }
}

/// By the EPSG code of a unit.
fn metres_in(unit: u16) -> Option<f64> {
    [(9001, 1.0), (9002, FOOT_METRES), (9003, 1200.0 / 3937.0), (9036, 1000.0)]
        .iter()
        .find(|(code, _)| *code == unit)
        .map(|known| known.1)
}

fn open(file: &[u8]) -> Result<Tiff<'_>, String> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_UNPACKED_BYTES;
    limits.intermediate_buffer_size = MAX_UNPACKED_BYTES;
    Ok(Decoder::new(Cursor::new(file)).map_err(cause)?.with_limits(limits))
}

pub(super) fn read(mut file: Vec<u8>) -> Result<Raster, String> {
    if Header(&mut file).has_overlong_tag() {
        return Err(TOO_SHORT.into());
    }
    Header(&mut file).drop_colors();
    let mut tiff = open(&file)?;
    let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let key = |id: u16| {
        keys.as_chunks()
            .0
            .iter()
            .skip(1)
            .find(|[key, place, _, _]| (*key, *place) == (id, 0))
            .map(|entry| entry[3])
    };

    let ((columns, rows), (mut first, step)) =
        (tiff.dimensions().map_err(cause)?, placing(&mut tiff)?);
    if key(RASTER_TYPE) == Some(2) {
        // The place that it gives is the middle of a cell.
        first -= step / 2.0;
    }
    let corner = dvec2(first.x, first.y.max(first.y + step.y * f64::from(rows)));
    let mut raster =
        Raster::new([columns.into(), rows.into()], corner, dvec2(step.x, step.y.abs()))?;
    raster.system =
        key(PROJECTED_SYSTEM).or(key(GEOGRAPHIC_SYSTEM)).filter(|code| *code != USER_DEFINED);
    raster.height_metres = key(VERTICAL_UNITS).and_then(metres_in);
    raster.unit = match (key(MODEL_TYPE), raster.system) {
        (Some(2), _) => Some(Unit::Degrees),
        (_, Some(WEB_MERCATOR)) => Some(Unit::Mercator),
        _ => key(LINEAR_UNITS).and_then(metres_in).map(Unit::Length),
    };

    let gap = tiff
        .get_tag_ascii_string(Tag::GdalNodata)
        .ok()
        .and_then(|text| text.trim().parse::<f64>().ok());
    let bands =
        tiff.find_tag_unsigned::<u16>(Tag::SamplesPerPixel).map_err(cause)?.map_or(1, usize::from);
    if tiff.find_tag_unsigned::<u16>(Tag::PhotometricInterpretation).map_err(cause)? == Some(2) {
        return Err(
            "it is a colour picture of a map, not the numbers; download the data itself".into()
        );
    }
    let (chunk_columns, chunk_rows) = tiff.chunk_dimensions();
    if tiff.get_chunk_type() == ChunkType::Tile {
        let whole = |cells: u32, tile| cells.checked_next_multiple_of(tile).unwrap_or(u32::MAX);
        Header(&mut file).resize([whole(columns, chunk_columns), whole(rows, chunk_rows)]);
        tiff = open(&file)?;
    }
    let claimed = tiff.image_buffer_layout().map_err(cause)?.complete_len;
    if claimed > MAX_UNPACKED_BYTES {
        return Err(cause(TiffError::LimitsExceeded));
    } else if claimed.max(raster.cells()) / MAX_EXPANSION > file.len() {
        return Err(TOO_SHORT.into());
    }
    let is_planar = tiff.find_tag_unsigned(Tag::PlanarConfiguration).map_err(cause)? == Some(2u16);
    let (across, down) = (columns.div_ceil(chunk_columns), rows.div_ceil(chunk_rows));
    let (width, cells) = (columns as usize, raster.cells());
    let mut read_band = |band: usize| {
        let (plane, first, stride) = if is_planar { (band as u32, 0, 1) } else { (0, band, bands) };
        let mut values = vec![f32::NAN; cells];
        for chunk in 0..across * down {
            let samples = tiff.read_chunk(plane * across * down + chunk).map_err(cause)?;
            let own = numbers(&samples, (first, stride), gap);
            let (west, north) =
                ((chunk % across * chunk_columns) as usize, chunk / across * chunk_rows);
            let count = (width - west).min(chunk_columns as usize);
            let mut lines = own.chunks_exact(chunk_columns as usize);
            for row in north..north.saturating_add(chunk_rows).min(rows) {
                let row = if step.y > 0.0 { rows - 1 - row } else { row } as usize;
                let line =
                    lines.next().ok_or("its numbers are smaller than a byte, which is not read")?;
                values[row * width + west..][..count].copy_from_slice(&line[..count]);
            }
        }
        Ok::<_, String>(values)
    };
    let [heights, fuels] = LANDSCAPE_BANDS;
    (raster.values, raster.fuels) =
        (read_band(heights)?, (bands >= 8).then(|| read_band(fuels)).transpose()?);
    Ok(Raster { marks_gaps: gap.is_some(), ..raster })
}

fn numbers(
    samples: &DecodingResult,
    (first, stride): (usize, usize),
    gap: Option<f64>,
) -> Vec<f32> {
    let gap = gap.map(|gap| gap as f32);
    let or_gap = |value: f32| if Some(value) == gap { f32::NAN } else { value };
    macro_rules! convert {
        ($($kind:ident)*) => {
            match samples {
                $(DecodingResult::$kind(all) => all.iter().skip(first).step_by(stride).map(|n| or_gap(*n as f32)).collect(),)*
                DecodingResult::F16(all) => all.iter().skip(first).step_by(stride).map(|n| or_gap(n.to_f32())).collect(),
                DecodingResult::F32(all) => all.iter().skip(first).step_by(stride).map(|n| or_gap(*n)).collect(),
            }
        };
    }
    convert!(U8 U16 U32 U64 I8 I16 I32 I64 F64)
}
