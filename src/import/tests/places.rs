//! Tests of georeferencing. The expected values come from GDAL 3.6's `gdaltransform`.

use bevy::math::{DVec2, dvec2, uvec2};

use super::fixtures::*;
use super::tiff_file::Values::*;
use super::tiff_file::*;
use crate::import::{Request, Square, Unit};
use crate::world::map::cells;

/// A point on a map; its longitude and latitude; the metres that 400 units, or 0.004 degrees, are across
/// and up there; and how far north is to the right of up.
type Figures = ([f64; 2], [f64; 2], [f64; 2], f64);

const WEB_MERCATOR: Figures =
    ([1_669_792.0, 8_399_738.0], [14.999_997, 60.0], [200.5, 200.17], 0.0);
const BRITAIN: Figures = ([336_129.0, 567_727.0], [-2.999_996, 54.999_999], [400.13; 2], 0.82);
const OWN_ALBERS: Figures =
    ([-941_215.0, 1_829_472.0], [-121.000_005, 38.999_997], [403.74, 396.3], 6.76);
const ON_NAD27: Figures = ([500_079.0, 4_427_559.0], [-117.000_003, 40.000_004], [400.16; 2], 0.0);
const BY_CODE: [(u16, Figures); 11] = [
    (3857, WEB_MERCATOR),
    (3395, ([1_669_792.0, 8_362_699.0], [14.999_997, 60.000_002], [200.5; 2], 0.0)),
    (5070, ([-2_151_913.0, 2_412_902.0], [-122.500_004, 41.999_998], [402.42, 397.61], 16.16)),
    (5070, ([1_840_313.0, 2_606_630.0], [-72.600_001, 44.399_999], [400.97, 399.03], -14.17)),
    (2227, ([6_416_622.0, 2_004_913.0], [-120.999_999, 37.5], [121.93; 2], 0.31)),
    (32_755, ([322_038.0, 5_903_258.0], [145.000_002, -37.0], [400.0; 2], -1.2)),
    (27_700, BRITAIN),
    (3035, ([2_792_105.0, 2_060_927.0], [-7.999_998, 40.0], [401.38, 398.72], 12.49)),
    (3413, ([690_507.0, -1_480_798.0], [-20.000_014, 74.999_999], [405.41; 2], -25.0)),
    (2053, ([0.0, 2_876_835.0], [29.0, -26.000_004], [400.0; 2], 180.0)),
    (26_711, ON_NAD27),
];
const ESRI_BRITAIN: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]"#;
const ESRI_WEB_MERCATOR: &str = r#"PROJCS["Web",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Mercator_Auxiliary_Sphere"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",0.0],PARAMETER["Auxiliary_Sphere_Type",0.0],UNIT["Meter",1.0]]"#;

/// Forty cells a side round a point, with no keys. A height is its column plus 100 times its row.
fn round_about([east, north]: [f64; 2], cell: f64) -> TiffFile {
    let heights: Vec<f32> = cells(uvec2(40, 40)).map(|at| (1 + at.x + 100 * at.y) as f32).collect();
    TiffFile::new(40, &[&heights])
        .at([east - 20.0 * cell, north + 20.0 * cell], cell)
        .without(&[34_735])
}

fn square([east, north]: [f64; 2], side_km: f64) -> Option<Square> {
    Some(Square { middle_degrees: dvec2(east, north), side_km })
}

/// The size is within 0.1%, north is within 0.01 degrees, and the place is within half a cell.
#[track_caller]
fn assert_agrees(request: Request, (point, degrees, metres, north): Figures) {
    let survey = read(&request).unwrap().0.survey;
    let turn = (survey.north_degrees - north + 180.0).rem_euclid(360.0) - 180.0;
    let is_sized = (survey.metres() / DVec2::from(metres)).abs_diff_eq(DVec2::ONE, 1e-3);
    assert!(is_sized && turn.abs() < 0.01 && survey.projection.is_some(), "{survey:?}");
    let part =
        read(&Request { square: square(degrees, metres[0] / 4000.0), ..request }).unwrap().0.survey;
    let middle = part.source_corner[0] + part.source_cell[0] * f64::from(part.columns) / 2.0;
    let top = part.source_corner[1] - part.source_cell[1] * f64::from(part.rows / 2);
    assert!(part.columns == 10 && dvec2(middle, top).abs_diff_eq(point.into(), 1e-6), "{part:?}");
}

#[test]
fn a_code_gives_the_size_on_the_ground_true_north_and_the_place() {
    for (code, figures) in BY_CODE {
        let file = round_about(figures.0, 10.0).keys(&[(1024, 1.0), (3072, code.into())]);
        assert_agrees(TestFolder::new().request(file.bytes()), figures);
    }
    // The second counts its longitudes to 360.
    for east in [-121.0, 239.0] {
        let file = round_about([east, 39.0], 1e-4).keys(&[(1024, 2.0), (2048, 4269.0)]);
        let figures = ([east, 39.0], [-121.0, 39.0], [346.51, 444.06], 0.0);
        assert_agrees(TestFolder::new().request(file.bytes()), figures);
    }
}

#[test]
fn so_do_the_parts_of_a_projection_in_a_geotiff() {
    let albers = [
        (2048, 4269.0),
        (3075, 11.0),
        (3078, 29.5),
        (3079, 45.5),
        (3080, -110.0),
        (3081, 23.0),
        (3082, 500.0),
    ];
    let lambert = [
        (2050, 6269.0),
        (3075, 8.0),
        (3076, 9003.0),
        (3078, 33.0),
        (3079, 45.0),
        (3084, -96.0),
        (3085, 39.0),
        (3086, 3280.833),
    ];
    let zone = [(2057, 6_378_137.0), (2059, 298.257_222_101), (3074, 16_133.0)];
    let cases: [(&[(u16, f64)], Figures); 4] = [
        (&albers, OWN_ALBERS),
        (&lambert, ([-3_882_666.0, 662_206.0], [-110.000_001, 39.999_999], [122.57; 2], 8.83)),
        (&zone, ([395_391.0, 7_788_206.0], [14.000_003, -20.000_004], [400.11; 2], -0.34)),
        // A unit that is not the code's own.
        (
            &[(3072, 27_700.0), (3076, 9002.0)],
            (BRITAIN.0.map(|metres| metres / 0.3048), BRITAIN.1, [121.96; 2], 0.82),
        ),
    ];
    for (keys, figures) in cases {
        assert_agrees(
            TestFolder::new().request(round_about(figures.0, 10.0).keys(keys).bytes()),
            figures,
        );
    }
    // Esri's text is right where the keys beside it are those of the true Mercator.
    let file = round_about(WEB_MERCATOR.0, 10.0).keys(&[(2048, 4326.0), (3075, 7.0)]);
    let file = file.tag(34_737, Text(format!("H\u{f6}he|ESRI PE String = {ESRI_WEB_MERCATOR}|")));
    assert_agrees(TestFolder::new().request(file.bytes()), WEB_MERCATOR);
}

#[test]
fn so_does_a_prj_file_which_does_not_say_where_its_datum_is() {
    let albers = "Projection ALBERS\nDatum NAD83\nUnits METERS\nParameters\n 29 30 0.0 /* 1st standard parallel
        45 30 0.0\n-110 0 0.0\n23 0 0.0\n500.0 /* false easting (meters)\n0.0";
    let nad27 = esri_utm(11)
        .replace("1983", "1927")
        .replace("6378137.0,298.257222101", "6378206.4,294.9786982");
    for (text, figures) in [
        (ESRI_BRITAIN, BRITAIN),
        ("epsg:27700\n", BRITAIN),
        (ESRI_WEB_MERCATOR, WEB_MERCATOR),
        (albers, OWN_ALBERS),
        (&nad27, ON_NAD27),
        ("Projection UTM\nZone 11\nDatum NAD27\nUnits METERS\nParameters", ON_NAD27),
    ] {
        let folder = TestFolder::new();
        folder.file("land.prj", text);
        assert_agrees(folder.request(round_about(figures.0, 10.0).bytes()), figures);
    }
}

#[test]
fn a_projection_that_is_not_known_is_refused_unless_the_unit_is_given() {
    let folder = TestFolder::new();
    let request = folder.request(round_about([0.0; 2], 10.0).keys(&[(3072, 1234.0)]).bytes());
    assert_refused(&request, "EPSG:1234, is not known");
    let request = Request { cells: Some(Unit::FEET), ..request };
    let (land, notes) = read(&request).unwrap();
    assert!(
        land.survey.cell_metres == [3.048; 2] && notes.contains("top of its map is taken as north")
    );
    assert_refused(&Request { square: square([0.0; 2], 1.0), ..request }, "it has no projection");
    folder.file("land.prj", &ESRI_BRITAIN[..99]);
    assert_refused(
        &folder.request(grid(30, &["1 2"])),
        "land.prj, the text of its projection is damaged",
    );
}

#[test]
fn a_square_has_the_cells_round_its_middle_and_stops_at_the_edge() {
    let folder = TestFolder::new();
    let request = folder.request(round_about(BRITAIN.0, 10.0).keys(&[(3072, 27_700.0)]).bytes());
    let around = |degrees, side_km| Request { square: square(degrees, side_km), ..request.clone() };
    let (land, notes) = read(&around(BRITAIN.1, 0.02)).unwrap();
    assert!(land.heights == [1920.0, 1921.0, 2020.0, 2021.0] && !notes.contains("cut off"));
    let (land, notes) = read(&around(BRITAIN.1, 5.0)).unwrap();
    assert!(land.heights.len() == 1600 && notes.contains("is cut off"));
    assert_refused(
        &around([55.0, -3.0], 1.0),
        "55,-3 is not on it (its middle is -3.0000,55.0000)",
    );
}

#[test]
fn a_middle_is_read_as_people_type_it() {
    for typed in [
        "-114.2,46.7",
        " -114.2, 46.7",
        "\u{2212}114,2;46,7",
        "-114,2 46,7",
        "-114.2\u{b0}, 46.7\u{b0}",
    ] {
        assert_eq!(Square::parse_middle(typed), Ok(dvec2(-114.2, 46.7)), "{typed}");
    }
    for typed in ["46.7,-114.2", "7,5,46", "7", "7, 46, 3", "nan,1", ""] {
        assert!(Square::parse_middle(typed).is_err(), "{typed}");
    }
}

#[test]
fn fuel_in_another_projection_is_laid_where_it_belongs() {
    // Water to the west of the meridian through the elevation's middle, and grass to the east.
    let (_, (point, [east, north], ..)) = BY_CODE[2];
    let fuel = TiffFile::new(2, &[&[98.0, 102.0]]).at([east - 0.02, north + 0.01], 0.02);
    let folder = TestFolder::new();
    let request = Request {
        fuel: Some(folder.file("fuel", fuel.keys(&[(1024, 2.0), (2048, 4269.0)]).bytes())),
        ..folder.request(round_about(point, 30.0).keys(&[(3072, 5070.0)]).bytes())
    };
    // On the map that meridian leans 15.98 degrees to the right.
    let lean = 15.98f64.to_radians().tan();
    for (cell, fuel) in cells(uvec2(40, 40)).zip(read(&request).unwrap().0.fuels) {
        let at = cell.as_dvec2() - 19.5;
        let right = at.x + at.y * lean;
        assert!(right.abs() < 0.01 || fuel == if right < 0.0 { 98 } else { 102 }, "{cell}");
    }
}

#[test]
fn fuel_with_the_same_coordinates_in_another_place_is_refused() {
    let folder = TestFolder::new();
    let request = Request {
        fuel: Some(folder.file("fuel", grid(30, &["102 102"]))),
        ..folder.request(grid(30, &["1 2"]))
    };
    folder.file("land.prj", esri_utm(11));
    assert!(read(&request).unwrap().1.contains("Only one of the two files has a projection"));
    folder.file("fuel.prj", "EPSG:26911");
    assert_eq!(read(&request).unwrap().0.fuels, [102; 2]);
    folder.file("fuel.prj", esri_utm(13));
    assert_refused(&request, "does not overlap the elevation");
    folder.file("fuel.prj", ESRI_BRITAIN.replace("OSGB", "Nowhere"));
    assert_refused(&request, "how its datum lies");
}

#[test]
fn a_turned_grid_is_resampled_onto_an_upright_one() {
    let (across, corner) = (DVec2::from_angle(0.5) * 30.0, dvec2(500_000.0, 4_200_000.0));
    let slope = |point: DVec2| 900.0 + (point - corner).dot(dvec2(0.1, 0.05));
    let point = |at: DVec2| corner + across * at.x - across.perp() * at.y;
    let heights: Vec<f32> =
        cells(uvec2(20, 20)).map(|cell| slope(point(cell.as_dvec2() + 0.5)) as f32).collect();
    let mut matrix = vec![across.x, across.y, 0.0, corner.x, across.y, -across.x, 0.0, corner.y];
    matrix.resize(16, 0.0);
    let file =
        TiffFile::new(20, &[&heights]).without(&[SCALE, TIE_POINT]).tag(MATRIX, Doubles(matrix));
    let land = land(TiffFile { format: FLOAT, bits: 32, ..file }.bytes());
    assert_eq!(land.survey.size(), uvec2(27, 27));
    for cell in cells(uvec2(9, 9)).map(|cell| cell + 9) {
        let at =
            DVec2::from(land.survey.source_corner) + (cell.as_dvec2() + 0.5) * dvec2(30.0, -30.0);
        assert!(
            (f64::from(land.heights[(cell.y * 27 + cell.x) as usize]) - slope(at)).abs() < 0.01
        );
    }
}

#[test]
fn a_slanted_grid_is_resampled_onto_utm() {
    let file = round_about([-10_221_642.0, 4_447_802.0], 100.0);
    let folder = TestFolder::new();
    let request = folder.request(file.keys(&[(2057, 6_371_007.181), (3075, 24.0)]).bytes());
    let (land, _) = read(&Request { square: square([-120.0, 40.0], 0.5), ..request }).unwrap();
    assert!(land.survey.projection.is_some_and(|wkt| wkt.contains("UTM zone 11N")));
    // The middle of the source is between its heights of 1920, 1921, 2020 and 2021.
    assert!(
        land.heights.len() == 25 && (land.heights[12] - 1970.5).abs() < 2.0,
        "{:?}",
        land.heights
    );
}
