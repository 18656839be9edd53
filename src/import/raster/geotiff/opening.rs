//! Opens a GeoTIFF, and works out its position and its bands from its tags and its sidecar files.
//! Where those disagree, the priority is GDAL's: an `.aux.xml` file, then the TIFF, then a world
//! file.

use std::fs::File;
use std::path::Path;

use bevy::math::{DAffine2, DVec2, UVec2, dvec2};
use tiff::tags::Tag;

use super::blocks::Image;
use super::tags::Tiff;
use crate::files::{BadInput, shell_word};
use crate::import::projection::GeoKeys;
use crate::import::raster::band::Band;
use crate::import::raster::dataset::{BandReader, Raster};
use crate::import::raster::grid::Grid;
use crate::import::raster::{metadata, sidecars};

const GDAL_METADATA: u16 = 42_112;
/// The values of `PhotometricInterpretation` for RGB and YCbCr.
const COLOUR_PHOTOMETRICS: [u32; 2] = [2, 6];
/// The values of `ExtraSamples` for an alpha band.
const ALPHA_SAMPLES: [u64; 2] = [1, 2];
/// The `NewSubfileType` of an image that is the mask of the first.
const FULL_SIZE_MASK: u32 = 4;
const NOT_DATA: &str = "it is a colour picture of a map, not the numbers; download the data itself";

pub fn is_tiff(start: &[u8]) -> bool {
    matches!(start, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

/// What the TIFF itself holds, before any sidecar is read.
struct Contents {
    image: Image,
    mask: Option<Image>,
    bands: Vec<Band>,
    keys: GeoKeys,
    to_map: Option<DAffine2>,
    has_control_points: bool,
}

pub fn open(path: &Path, file: File) -> Result<Raster, BadInput> {
    let error = |cause: String| BadInput::in_file(path, cause);
    let Contents { mut image, mask, mut bands, keys, to_map, has_control_points } =
        contents(path, &file).map_err(error)?;
    let auxiliary = sidecars::auxiliary(path, &mut bands)?;
    let to_map = match auxiliary.to_map.or(to_map) {
        Some(to_map) => to_map,
        None if has_control_points => {
            let (from, to) = (shell_word(path), shell_word(&path.with_extension("warped.tif")));
            let cause = "it is placed by control points, and not by the size of its cells";
            return Err(error(format!("{cause}; convert it with: gdalwarp {from} {to}")));
        }
        None => sidecars::world_file(path)?.ok_or_else(|| {
            error("it is a plain TIFF, which does not say how large its cells are; download a GeoTIFF".into())
        })?,
    };
    let grid = Grid::new(image.size.as_dvec2(), to_map).map_err(error)?;
    let mut reference = auxiliary.reference.or(keys.reference());
    if reference.system.is_none() {
        reference = reference.or(sidecars::projection(path)?);
    }
    let mask = match mask {
        Some(mask) => Some(Box::new(mask) as Box<dyn BandReader>),
        None => mask_beside(path, grid.size)?,
    };
    image.sparse_value = bands[0].no_data.unwrap_or(0.0) as f32;
    Ok(Raster { path: path.into(), grid, reference, bands, pixels: Box::new(image), mask })
}

fn contents(path: &Path, file: &File) -> Result<Contents, String> {
    let mut tiff = Tiff::new(file)?;
    let photometric = tiff.integer(0, Tag::PhotometricInterpretation)?;
    if photometric.is_some_and(|kind| COLOUR_PHOTOMETRICS.contains(&kind)) {
        return Err(NOT_DATA.into());
    }
    let (image, mut mask) = (Image::new(path, file, &mut tiff, 0)?, None);
    for index in 1..tiff.images() {
        if mask.is_none() && tiff.integer(index, Tag::NewSubfileType)? == Some(FULL_SIZE_MASK) {
            mask = Some(Image::new(path, file, &mut tiff, index)?)
                .filter(|mask| mask.size == image.size);
        }
    }

    let directory: Vec<u16> =
        tiff.integers(0, Tag::GeoKeyDirectoryTag)?.into_iter().map(|word| word as u16).collect();
    let doubles = tiff.floats(Tag::GeoDoubleParamsTag)?;
    let keys = GeoKeys::new(&directory, &doubles, tiff.text(Tag::GeoAsciiParamsTag)?);
    let (scale, ties) =
        (tiff.floats(Tag::ModelPixelScaleTag)?, tiff.floats(Tag::ModelTiepointTag)?);
    let to_map = geotransform(&scale, &ties, &tiff.floats(Tag::ModelTransformationTag)?);
    let to_corner = DVec2::splat(if keys.is_pixel_a_point() { -0.5 } else { 0.0 });
    let to_map = to_map.map(|to_map| to_map * DAffine2::from_translation(to_corner));

    let mut bands = bands(&mut tiff, image.bands)?;
    // With a vertical system, the z of the scale and of the tie point apply to the heights.
    if let ([band], &[_, _, times], &[_, _, stored, _, _, height]) = (&mut *bands, &*scale, &*ties)
        && keys.has_vertical_system()
        && times != 0.0
        && (band.scale, band.offset) == (None, None)
    {
        (band.scale, band.offset) = (Some(times), Some(height - stored * times));
    }
    Ok(Contents { image, mask, bands, keys, to_map, has_control_points: ties.len() > 6 })
}

/// The transform from cells to the map: from a scale and a tie point, or else from a matrix.
fn geotransform(scale: &[f64], ties: &[f64], matrix: &[f64]) -> Option<DAffine2> {
    match (scale, ties, matrix) {
        (&[x, y, ..], &[column, row, _, east, north, ..], _) => {
            let corner = dvec2(east - column * x, north + row * y);
            Some(DAffine2::from_cols(dvec2(x, 0.0), dvec2(0.0, -y), corner))
        }
        (_, _, &[xx, yx, _, east, xy, yy, _, north, ..]) => {
            Some(DAffine2::from_cols(dvec2(xx, xy), dvec2(yx, yy), dvec2(east, north)))
        }
        _ => None,
    }
}

fn bands(tiff: &mut Tiff, count: usize) -> Result<Vec<Band>, String> {
    let no_data = tiff.text(Tag::GdalNodata)?.trim().replace(',', ".").parse().ok();
    let mut bands = vec![Band { no_data, ..Band::default() }; count];
    let extras = tiff.integers(0, Tag::ExtraSamples)?;
    for (band, kind) in bands.iter_mut().skip(1).rev().zip(extras.iter().rev()) {
        band.is_alpha = ALPHA_SAMPLES.contains(kind);
    }
    let xml = tiff.text(Tag::from_u16_exhaustive(GDAL_METADATA))?;
    if !xml.trim().is_empty() {
        metadata::read_tag(&xml, &mut bands).map_err(|cause| cause + "; download it again")?;
    }
    Ok(bands)
}

/// Opens the `.msk` sidecar of a raster in any format, which GDAL writes as a TIFF.
pub fn mask_beside(grid: &Path, size: UVec2) -> Result<Option<Box<dyn BandReader>>, BadInput> {
    let path = sidecars::find(grid, &["msk"]).filter(|path| path.with_extension("") == grid);
    let Some(path) = path else { return Ok(None) };
    let read = || {
        let file = File::open(&path).map_err(|error| format!("cannot read it: {error}"))?;
        let mask = Image::new(&path, &file, &mut Tiff::new(&file)?, 0)?;
        let other = "this mask is not the size of its grid; delete it, if it is left from another";
        if mask.size == size { Ok(mask) } else { Err(other.to_owned()) }
    };
    Ok(Some(Box::new(read().map_err(|cause| BadInput::in_file(&path, cause))?)))
}
