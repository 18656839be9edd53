//! Tests of identifying a raster's bands, and of importing fuel and canopy.

use super::fixtures::*;
use super::tiff_file::TiffFile;
use crate::import::Request;
use crate::world::landscape::Canopy;

const PINES: Canopy = Canopy {
    cover_percent: 45,
    height_decimetres: 305,
    base_height_decimetres: 12,
    bulk_density_hundredths: 16,
};
/// One cell of a landscape, in the order of an LCP file and the units of LANDFIRE.
const IN_LCP_ORDER: [f32; 8] = [800.0, 5.0, 270.0, 165.0, 45.0, 305.0, 12.0, 16.0];

fn unnamed(values: &[f32]) -> TiffFile {
    let file = TiffFile::new(1, &values.chunks(1).collect::<Vec<_>>());
    TiffFile { format: super::tiff_file::FLOAT, bits: 32, ..file }
}

fn named(bands: &[(&str, f32)]) -> TiffFile {
    let names: Vec<_> =
        bands.iter().enumerate().map(|(n, band)| (n, "description", band.0)).collect();
    unnamed(&bands.iter().map(|band| band.1).collect::<Vec<_>>()).described(&names)
}

#[test]
fn bands_are_found_by_name_or_else_by_their_order_in_any_unit() {
    let backwards = |names: [&str; 8]| {
        named(&names.into_iter().zip(IN_LCP_ORDER).rev().collect::<Vec<_>>()).bytes()
    };
    let in_metres = [800.0, 5.0, 270.0, 165.0, 45.0, 30.5, 1.2, 0.16];
    let files = [
        unnamed(&IN_LCP_ORDER).bytes(),
        backwards([
            "US_ELEV2020",
            "US_SLPD2020",
            "US_ASP2020",
            "US_220F40_22",
            "US_220CC_22",
            "US_220CH_22",
            "US_220CBH_22",
            "US_220CBD_22",
        ]),
        backwards([
            "Elevation",
            "Slope",
            "Aspect",
            "Fuel models",
            "Canopy cover",
            "Canopy height",
            "Canopy base height",
            "Canopy bulk density",
        ]),
        unnamed(&IN_LCP_ORDER)
            .described(&[(5, "scale", "0.1"), (6, "unittype", "meters * 10")])
            .bytes(),
        unnamed(&in_metres).bytes(),
        lcp(&[IN_LCP_ORDER.map(|value| value as i16); 3], [0, 0, 2, 0, 1, 3, 3, 3]),
        // Feet, tenths of a foot, and thousandths of a pound in a cubic foot.
        lcp(&[[800, 5, 270, 165, 45, 100, 39, 10]; 3], [0, 0, 2, 0, 1, 2, 4, 4]),
    ];
    for (number, file) in files.into_iter().enumerate() {
        let land = land(file);
        assert_eq!(
            (land.heights[0], land.fuels[0], land.canopies[0]),
            (800.0, 165, Some(PINES)),
            "{number}"
        );
    }
}

#[test]
fn two_named_bands_are_enough_and_the_forty_models_come_before_the_thirteen() {
    let file = named(&[("US_FBFM13", 4.0), ("US_FBFM40", 145.0), ("US_ELEV", 800.0)]);
    let (land, notes) = read(&TestFolder::new().request(file.bytes())).unwrap();
    assert!(land.fuels == [145] && land.heights == [800.0] && land.canopies.is_empty());
    assert!(
        notes.contains("a typical canopy is assumed over timber fuels")
            && !notes.contains("guessed")
    );
}

#[test]
fn a_file_whose_bands_are_all_something_else_is_refused() {
    let folder = TestFolder::new();
    let file = named(&[("US_ASP", 270.0), ("US_FBFM40", 102.0)]).bytes();
    assert_refused(&folder.request(file), "no band of elevation, only `US_ASP`, `US_FBFM40`");
    let fuel = Some(folder.file("fuel", named(&[("US_CC", 5.0)]).bytes()));
    assert_refused(&Request { fuel, ..folder.request(unnamed(&[9.0]).bytes()) }, "no band of fuel");
}

#[test]
fn the_canopy_comes_from_whichever_file_has_it() {
    let folder = TestFolder::new();
    let of = |elevation: &[f32], fuel: &[f32]| {
        let fuel = Some(folder.file("fuel", unnamed(fuel).bytes()));
        let (land, notes) =
            read(&Request { fuel, ..folder.request(unnamed(elevation).bytes()) }).unwrap();
        assert!(!notes.contains("typical"), "{notes}");
        (land.heights[0], land.fuels[0], land.canopies[0])
    };
    assert_eq!(of(&[9.0], &IN_LCP_ORDER), (9.0, 165, Some(PINES)));
    assert_eq!(of(&IN_LCP_ORDER, &[183.0]), (800.0, 183, Some(PINES)));
}

#[test]
fn a_cover_in_classes_with_no_crowns_gets_a_typical_height_and_a_gap_gets_none() {
    let file = lcp(&[3, 0, -9999].map(|class| [800, 0, 0, 9, class]), [0; 5]);
    let (land, notes) = read(&TestFolder::new().request(file)).unwrap();
    let kept =
        land.canopies.iter().map(|cell| cell.map(|own| (own.cover_percent, own.height_decimetres)));
    assert_eq!(kept.collect::<Vec<_>>(), [Some((65, 180)), Some((0, 0)), None]);
    assert!(
        notes.contains("height of 18 m is assumed") && notes.contains("1 cells have no canopy")
    );
}

#[test]
fn gaps_guesses_and_unknown_codes_are_told() {
    let folder = TestFolder::new();
    let mut request = folder.request(grid(30, &["5 -9999", "7 9"]));
    let told = read(&request).unwrap().1;
    assert!(
        told.contains("1 of 4 cells have no height") && told.contains("fuel is guessed"),
        "{told}"
    );
    request.fuel = Some(folder.file("fuel", grid(30, &["1 77", "77 1"])));
    let told = read(&request).unwrap().1;
    assert!(
        told.contains("do not burn: 77 (2 cells)")
            && !told.contains("guessed")
            && !told.contains("finer"),
        "{told}"
    );
    request.fuel = Some(folder.file("fuel", grid(15, &["1 1 1 1"; 4])));
    assert!(read(&request).unwrap().1.contains("The fuel has finer cells than the elevation"));
}
