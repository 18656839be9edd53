//! Tests that the same heights are imported, whichever format they are stored in.

use std::io::Cursor;

use bevy::math::{URect, uvec2};
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use super::fixtures::*;
use super::tiff_file::Values::*;
use super::tiff_file::*;
use crate::import::{Request, Unit, raster};
use crate::world::map::cells;

/// Three columns and two rows, from the north-west.
const HEIGHTS: [f32; 6] = [1000.0, 1010.0, 1020.0, 1100.0, 1110.0, 1120.0];

fn hill() -> TiffFile {
    TiffFile::new(3, &[&HEIGHTS]).at([0.0, 60.0], 30.0)
}

fn big_tiff() -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new_big(&mut file).unwrap();
    let mut image = encoder.new_image::<colortype::Gray32Float>(3, 2).unwrap();
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[30.0, 30.0, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 0.0, 60.0, 0.0][..]).unwrap();
    image.write_data(&HEIGHTS).unwrap();
    file.into_inner()
}

#[test]
fn every_format_and_placing_gives_the_same_grid() {
    let plain = grid(30, &["1000 1010 1020", "1100 1110 1120"]);
    let odd = plain.to_uppercase().replace('\n', "\r\n\r\n").replace("1010", "1010,0");
    let turned = |order: [usize; 6], [xx, east, yy, north]: [f64; 4]| {
        let mut matrix = vec![xx, 0.0, 0.0, east, 0.0, yy, 0.0, north];
        matrix.resize(16, 0.0);
        let file = TiffFile::new(3, &[&order.map(|index| HEIGHTS[index])]);
        file.without(&[SCALE, TIE_POINT]).tag(MATRIX, Doubles(matrix)).bytes()
    };
    let smaller_copy = TiffFile::new(1, &[&[7.0]]).tag(254, Longs(vec![1]));
    let files = [
        plain.replace(' ', ";").into_bytes(),
        plain.into_bytes(),
        format!("\u{feff}{odd}").into_bytes(),
        lcp(&HEIGHTS.map(|height| [height as i16, 0, 0, 102, 0]), [0; 5]),
        big_tiff(),
        TiffFile { next: Some(smaller_copy.into()), ..hill() }.bytes(),
        // Zero is white, and a table of colours.
        hill().tag(262, Shorts(vec![0])).bytes(),
        hill().tag(262, Shorts(vec![3])).bytes(),
        // A pixel is a point.
        hill().at([15.0, 45.0], 30.0).keys(&[(1025, 2.0)]).bytes(),
        // South is up, and then west is right.
        turned([3, 4, 5, 0, 1, 2], [30.0, 0.0, 30.0, 0.0]),
        turned([2, 1, 0, 5, 4, 3], [-30.0, 90.0, -30.0, 60.0]),
    ];
    for (number, file) in files.into_iter().enumerate() {
        let land = land(file);
        assert_eq!(land.heights, HEIGHTS, "{number}");
        assert_eq!((land.survey.source_corner, land.survey.source_cell), ([0.0, 60.0], [30.0; 2]));
    }
}

#[test]
fn a_window_of_any_band_is_read_from_every_layout_of_tiff() {
    let value = |band: u32, cell: bevy::math::UVec2| (band * 9 + cell.x * 7 % 50 + cell.y) as f32;
    let bands = [0, 1, 2]
        .map(|band| cells(uvec2(37, 21)).map(|cell| value(band, cell)).collect::<Vec<_>>());
    let (window, folder) = (URect::new(14, 9, 37, 19), TestFolder::new());
    let expected: Vec<f32> = cells(window.size()).map(|cell| value(1, window.min + cell)).collect();
    let numbers = [
        (UNSIGNED, 8, 2),
        (UNSIGNED, 12, 1),
        (SIGNED, 16, 2),
        (SIGNED, 64, 1),
        (FLOAT, 32, 3),
        (FLOAT, 64, 2),
    ];
    for (number, (format, bits, predictor)) in numbers.into_iter().enumerate() {
        for (shape, compression) in (number..).zip(COMPRESSIONS) {
            let file = TiffFile {
                format,
                bits,
                compression,
                predictor: if [1, 32_773].contains(&compression) { 1 } else { predictor },
                tile: (shape & 1 == 0).then_some(uvec2(16, 16)),
                is_planar: shape & 2 == 0,
                is_big_endian: shape & 4 == 0,
                ..TiffFile::new(37, &bands.each_ref().map(Vec::as_slice))
            };
            let raster = raster::open(&folder.file("land", file.bytes())).unwrap();
            assert_eq!(raster.read(1, window).unwrap(), expected, "{format} {bits} {compression}");
        }
    }
}

#[test]
fn a_long_ascii_grid_is_read_alike_in_each_encoding_and_names_the_line_of_a_slip() {
    let row = |z: u32| {
        (0..150).map(|x| format!("\u{2212}{}", (x + z) % 400)).collect::<Vec<_>>().join(" ")
    };
    let rows: Vec<String> = (0..160).map(row).collect();
    let text = grid(30, &rows.iter().map(String::as_str).collect::<Vec<_>>()).replace('\n', "\r\n");
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let expected: Vec<f32> =
        cells(uvec2(150, 160)).map(|cell| -((cell.element_sum() % 400) as f32)).collect();
    for file in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert_eq!(land(file).heights, expected);
    }
    assert_refused(
        &TestFolder::new().request(text.replace("308", "30B")),
        "land:165: `-30B` is not",
    );
}

#[test]
fn heights_come_in_metres_whatever_names_their_unit_and_scale() {
    const US_FEET: f64 = 1000.0 * 1200.0 / 3937.0;
    let vertical = format!(
        r#"{},VERTCS["NAVD88",VDATUM["N"],UNIT["Foot_US",0.304800609601219]]"#,
        esri_utm(11)
    );
    let band = |inner: &str| {
        format!(r#"<PAMDataset><PAMRasterBand band="1">{inner}</PAMRasterBand></PAMDataset>"#)
    };
    let text = || grid(30, &["1000 1010"]).into_bytes();
    let none = || ("none", String::new());
    let cases = [
        (hill().keys(&[(3072, 26_910.0), (4096, 6360.0)]).bytes(), none(), US_FEET),
        (hill().keys(&[(3072, 26_910.0), (4096, 5703.0), (4099, 9002.0)]).bytes(), none(), 304.8),
        // Cells in feet, with heights that are in metres, and then with heights that are not named.
        (hill().keys(&[(3072, 2227.0), (4096, 5703.0)]).bytes(), none(), 1000.0),
        (hill().keys(&[(3072, 2227.0)]).bytes(), none(), US_FEET),
        (hill().described(&[(0, "unittype", "ft")]).bytes(), none(), 304.8),
        (hill().described(&[(0, "unittype", "centimeters")]).bytes(), none(), 10.0),
        (hill().described(&[(0, "scale", "0.1"), (0, "offset", "250")]).bytes(), none(), 350.0),
        (
            hill().keys(&[(4096, 5703.0)]).tag(SCALE, Doubles(vec![30.0, 30.0, 0.5])).bytes(),
            none(),
            500.0,
        ),
        (
            hill().bytes(),
            ("land.aux.xml", band("<Scale>2</Scale><UnitType>foot</UnitType>")),
            609.6,
        ),
        (text(), ("land.aux.xml", band("<Offset>5</Offset>")), 1005.0),
        (text(), ("land.prj", vertical), US_FEET),
        (
            text(),
            ("land.PRJ", "Projection UTM\r\nZone 11\r\nUnits METERS\r\nZunits FEET".into()),
            304.8,
        ),
        (lcp(&[[1000, 0, 0, 1, 0]; 3], [1, 0, 0, 0, 1]), none(), 304.8),
    ];
    for (number, (file, (name, beside), metres)) in cases.into_iter().enumerate() {
        let folder = TestFolder::new();
        folder.file(name, beside);
        let request = folder.request(file);
        let lowest = read(&request).unwrap().0.survey.lowest_metres;
        assert!((lowest - metres).abs() < 2e-4, "{number}: {lowest}");
    }
    let folder = TestFolder::new();
    let wrong = folder.request(hill().described(&[(0, "unittype", "ft")]).bytes());
    assert_eq!(read(&Request { heights: Some(Unit::METRES), ..wrong }).unwrap().0.heights, HEIGHTS);
}

#[test]
fn gaps_are_filled_however_they_are_marked() {
    let is_gap = |cell: bevy::math::UVec2| cell.x >= 16;
    let band = |no_data: f32, rest: f32| {
        cells(uvec2(20, 3))
            .map(|cell| if is_gap(cell) { no_data } else { rest })
            .collect::<Vec<_>>()
    };
    let pit = || TiffFile::new(20, &[&band(0.0, 120.0)]);
    let mask = TiffFile { format: UNSIGNED, bits: 1, ..TiffFile::new(20, &[&band(0.0, 1.0)]) };
    let inner = mask.clone().tag(254, Longs(vec![4])).tag(262, Shorts(vec![4]));
    let sparse = |compression| {
        let file = TiffFile::new(20, &[&band(f32::NAN, 120.0)]).tag(NO_DATA, Text("-7".into()));
        TiffFile { tile: Some(uvec2(16, 16)), compression, ..file }
    };
    let auxiliary = br#"<PAMDataset><PAMRasterBand band="1"><NoDataValue>0</NoDataValue></PAMRasterBand></PAMDataset>"#;
    let cases = [
        (pit().tag(NO_DATA, Text("0".into())), None),
        (TiffFile { next: Some(inner.into()), ..pit() }, None),
        (
            TiffFile::new(20, &[&band(0.0, 120.0), &band(0.0, 255.0)]).tag(338, Shorts(vec![2])),
            None,
        ),
        (sparse(1), None),
        (sparse(8), None),
        (pit(), Some(("land.msk", mask.bytes()))),
        (pit(), Some(("land.aux.xml", auxiliary.to_vec()))),
    ];
    for (number, (file, beside)) in cases.into_iter().enumerate() {
        let folder = TestFolder::new();
        beside.map(|(name, bytes)| folder.file(name, bytes));
        let (land, notes) = read(&folder.request(file.bytes())).unwrap();
        assert!(
            land.heights == [120.0; 60] && notes.contains("12 of 60 cells"),
            "{number}: {notes}"
        );
    }
}

#[test]
fn a_plain_tiff_is_placed_by_the_files_beside_it() {
    let folder = TestFolder::new();
    let request = folder.request(hill().without(&[SCALE, TIE_POINT, 34_735]).bytes());
    let placing = || {
        let survey = read(&request).unwrap().0.survey;
        (survey.source_corner, survey.cell_metres, survey.projection)
    };
    assert_refused(&request, "it is a plain TIFF");
    folder.file("land.tfw", "10\r\n0\r\n0\r\n-10\r\n500005\r\n");
    assert_refused(&request, "land.tfw: a world file has six numbers");
    folder.file("land.tfw", "9 0.2 95041.2 9501 9 85");
    assert_refused(&request, "so slanted or narrow");
    folder.file("land.tfw", "10\r\n0\r\n0\r\n-10\r\n500005,0\r\n4199995\r\n");
    folder.file("land.prj", esri_utm(11));
    assert_eq!(placing(), ([500_000.0, 4_200_000.0], [10.0; 2], Some(esri_utm(11))));
    let placed =
        format!("<SRS>{}</SRS><GeoTransform>4e5, 5, 0, 9, 0, -5</GeoTransform>", esri_utm(12));
    folder.file("land.aux.xml", format!("<PAMDataset>{placed}</PAMDataset>"));
    assert_eq!(placing(), ([400_000.0, 9.0], [5.0; 2], Some(esri_utm(12))));
}

#[test]
fn an_empty_file_beside_a_grid_is_named_since_its_scale_or_its_place_would_be_lost() {
    let plain = hill().without(&[SCALE, TIE_POINT]);
    for (name, grid) in [("land.aux.xml", hill()), ("land.tfw", plain), ("land.msk", hill())] {
        let folder = TestFolder::new();
        folder.file(name, "");
        assert_refused(&folder.request(grid.bytes()), name);
    }
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let whole = hill().bytes();
    let mut overlong = whole.clone();
    let scale = whole.windows(5).position(|entry| entry == [0x0e, 0x83, 12, 0, 3]).unwrap();
    overlong[scale + 7] = 1;
    let cases = [
        (overlong, "far too short"),
        (hill().tag(257, Shorts(vec![60_000])).bytes(), "far too short"),
        (
            TiffFile { compression: 34_887, ..hill() }.bytes(),
            "LERC, which is not read; convert it with: gdal_translate",
        ),
        (hill().tag(262, Shorts(vec![2])).bytes(), "a colour picture"),
        (hill().without(&[SCALE]).tag(TIE_POINT, Doubles(vec![1.0; 18])).bytes(), "gdalwarp"),
        (hill().tag(METADATA, Text("<a>".repeat(9000))).bytes(), "nested too deeply"),
        (grid(30, &["-9999 -9999"]).into_bytes(), "only gaps"),
        (grid(30, &["1 2", "3"]).into_bytes(), "it has only 3"),
        (grid(30, &["1 2", "3 4 5"]).into_bytes(), "it has more"),
        (grid(30, &["1 x"]).into_bytes(), "land:6: `x` is not a number"),
        (grid(30, &["999.5 1,100"]).into_bytes(), "land:6: its cells have both points and commas"),
        (grid(30, &["14000 1"]).into_bytes(), "`--heights feet`"),
        (
            b"ncols 90000\nnrows 90000\ncellsize 1\n1".to_vec(),
            "120 million; take a part with `--around",
        ),
        (b"ncols 900\nnrows 1\ncellsize 4000\n1".to_vec(), "3600 km across"),
        (b"PK\x03\x04".to_vec(), "unpack it"),
        (lcp(&[[1; 5]; 3], [0; 5])[..7320].to_vec(), "cut short"),
        (whole[..whole.len() / 2].to_vec(), "damaged"),
    ];
    for (file, cause) in cases {
        assert_refused(&TestFolder::new().request(file), cause);
    }
}
