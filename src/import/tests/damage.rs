//! Tests that none of the importer's parsers panics on a damaged file.

use bevy::math::uvec2;

use super::baked::{VERSION_1, baked_woods};
use super::fixtures::*;
use super::tiff_file::*;
use crate::fire::Cell;
use crate::fuzzing::{fuzz, in_file};
use crate::import::layers::fuel_table;
use crate::import::raster;
use crate::world::ChunkKey;
use crate::world::landscape::{Landscape, Sampler};

const HEIGHTS: [f32; 6] = [1000.0, 1010.0, 1020.0, 1100.0, 1110.0, 1120.0];
/// A sparse file of a few bytes may rightly hold more cells than the fuzzer has memory for.
const MAX_CELLS: u64 = 1_000_000;

fn reads(folder: &TestFolder, elevation: &[u8]) -> bool {
    let request = folder.request(elevation);
    raster::open(&request.elevation).is_ok_and(|raster| raster.grid.cells() <= MAX_CELLS)
        && read(&request).is_ok()
}

fn reads_alone(elevation: &[u8]) -> bool {
    reads(&TestFolder::new(), elevation)
}

fn reads_beside(name: &str, bytes: &[u8], elevation: TiffFile) -> bool {
    let folder = TestFolder::new();
    folder.file(name, bytes);
    reads(&folder, &elevation.bytes())
}

fn hill() -> TiffFile {
    TiffFile::new(3, &[&HEIGHTS])
}

#[test]
fn damaged_geotiffs_never_panic() {
    let degrees = hill().at([0.0, 60.0], 0.001).keys(&[(1024, 2.0), (1025, 2.0), (4099, 9002.0)]);
    let mask = TiffFile { format: UNSIGNED, bits: 1, ..TiffFile::new(3, &[&[1.0; 6]]) };
    let mask = Some(mask.tag(254, Values::Longs(vec![4])).into());
    let albers = hill().keys(&[(2048, 4269.0), (3075, 11.0), (3078, 29.5), (3079, 45.5)]);
    let planes = TiffFile::new(3, &[&HEIGHTS[..]; 8]).described(&[(0, "scale", "0.5")]);
    let mut files = vec![
        TiffFile { format: FLOAT, bits: 32, predictor: 3, ..degrees }.bytes(),
        TiffFile { next: mask, ..albers }.bytes(),
        TiffFile { tile: Some(uvec2(16, 16)), is_planar: true, predictor: 2, ..planes }.bytes(),
    ];
    files.extend(COMPRESSIONS.map(|compression| TiffFile { compression, ..hill() }.bytes()));
    fuzz(&files, reads_alone);
}

#[test]
fn damaged_lcp_files_never_panic() {
    let crowns = lcp(&[[900, 0, 0, 9, 3, 20, 2, 1]; 6], [1, 0, 0, 0, 0, 1, 1, 1]);
    fuzz(&[lcp(&[[1000, 0, 0, 102, 0]; 6], [0; 5]), crowns], reads_alone);
}

#[test]
fn damaged_ascii_grids_never_panic() {
    let odd = "NCOLS 2\nnrows 2\nxllcenter 0,5\nyllcenter 45\ndx 0.001\ndy 0.002\nnodata_value -1\n-1 NaN\n3 4";
    fuzz(&[&*grid(30, &["1000 1010 1020", "1100 -9999 1120"]), odd], reads_alone);
}

#[test]
fn damaged_fuel_tables_never_panic() {
    let tables = ["Ours;Theirs\n14 = 102 # lake\n-3;98", "14,102,\"a \u{e9}\nb\"\n\n15,98,3"];
    fuzz(&tables, |bytes| fuel_table::read(in_file(bytes).path()).is_ok());
}

#[test]
fn damaged_projections_never_panic() {
    let compound = format!(r#"COMPD_CS["a",{},VERT_CS["c",UNIT["foot",0.3048]]]"#, esri_utm(11));
    let old =
        "Projection TRANSVERSE\nDatum NAD27\nUnits FEET\nParameters\n1\n-117 30 0\n9 0 0\n0\n0";
    fuzz(&[&compound, old, "Projection UTM\nZone 11", "EPSG:5070"], |bytes| {
        reads_beside("land.prj", bytes, hill().without(&[34_735]))
    });
}

#[test]
fn damaged_auxiliary_files_never_panic() {
    let xml = r#"<PAMDataset><SRS>EPSG:26911</SRS><GeoTransform>5e5,30,2,4e6,2,-30</GeoTransform>
        <PAMRasterBand band="1"><Scale>2</Scale><MDI key="units">ft</MDI></PAMRasterBand></PAMDataset>"#;
    fuzz(&[xml], |bytes| reads_beside("land.aux.xml", bytes, hill()));
}

#[test]
fn damaged_world_files_never_panic() {
    fuzz(&["30\n0\n0\n-30\n500015\n4199985\n", "20 9 9 -20 5e5 4e6"], |bytes| {
        reads_beside("land.tfw", bytes, hill().without(&[SCALE, TIE_POINT]))
    });
}

#[test]
fn damaged_landscapes_never_panic() {
    fuzz(&[VERSION_1, &baked_woods()], |bytes| {
        let file = in_file(bytes);
        let Ok(landscape) = Landscape::open(file.path()) else { return false };
        let mut sampler = Sampler::new(&landscape, 1);
        sampler.chunk(ChunkKey::default());
        sampler.read_horizon(Cell::new(0, 0));
        true
    });
}
