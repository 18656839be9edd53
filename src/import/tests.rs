use std::io::Cursor;
use std::sync::Arc;

use bevy::math::dvec2;
use tiff::encoder::{Compression, TiffEncoder, TiffValue, colortype};
use tiff::tags::Tag;

use super::*;
use crate::files::BadInput;
use crate::fire::Cell;
use crate::fuzzing::{fuzz, in_file};
use crate::position::WorldPosition;
use crate::sim::Scenario;
use crate::world::landscape::{Landscape, Sampler};
use crate::world::{Catalogue, ChunkKey, Cover, ground_position};

/// Three columns and two rows, from the north-west.
const HEIGHTS: [i16; 6] = [1000, 1010, 1020, 1100, 1110, 1120];
const METRES: [u16; 12] = [1, 1, 0, 2, 1024, 0, 1, 1, 3076, 0, 1, 9001];

struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> std::path::PathBuf {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
        self.0.path().join(name)
    }

    fn request(&self, elevation: impl AsRef<[u8]>) -> Request {
        let (elevation, out) = (self.file("land", elevation), self.0.path().join("out"));
        Request { elevation, out, ..Request::default() }
    }
}

fn imported(elevation: impl AsRef<[u8]>) -> Result<Imported, BadInput> {
    import(&Desk::new().request(elevation), |_| {})
}

fn tiff<Kind: colortype::ColorType>(
    values: &[Kind::Inner],
    (cell, north): (f64, f64),
    keys: &[u16],
) -> Vec<u8>
where
    [Kind::Inner]: TiffValue,
{
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap().with_compression(Compression::Lzw);
    let mut image = encoder.new_image::<Kind>(3, 2).unwrap();
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[cell, cell, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 0.0, north, 0.0][..]).unwrap();
    tags.write_tag(Tag::GeoKeyDirectoryTag, keys).unwrap();
    image.write_data(values).unwrap();
    file.into_inner()
}

fn lcp() -> Vec<u8> {
    let mut file = vec![0; 7316];
    (file[0], file[4], file[4164], file[4168]) = (20, 20, 3, 2);
    for (at, value) in [(4188, 60.0f64), (4208, 30.0), (4216, 30.0)] {
        file[at..at + 8].copy_from_slice(&value.to_le_bytes());
    }
    file.extend(
        HEIGHTS.iter().flat_map(|height| [*height, 0, 0, 102, 0]).flat_map(i16::to_le_bytes),
    );
    file
}

fn grid(cell: u32, rows: &[&str]) -> String {
    let (columns, count) = (rows[0].split(' ').count(), rows.len());
    format!(
        "ncols {columns}\nnrows {count}\nxllcorner 0\nyllcorner 0\ncellsize {cell}\n{}\n",
        rows.join("\n")
    )
}

#[test]
fn every_format_gives_the_same_grid() {
    let plain = grid(30, &["1000 1010 1020", "1100 1110 1120"]);
    let odd = format!(
        "\u{feff}{}",
        plain.to_uppercase().replace('\n', "\r\n\r\n").replace("1010", "1010,0")
    );
    let files = [
        plain.into_bytes(),
        odd.into_bytes(),
        grid(30, &["1000 1010 1020", "1100 1110 1120"]).replace(' ', ";").into_bytes(),
        lcp(),
        tiff::<colortype::GrayI16>(&HEIGHTS, (30.0, 60.0), &METRES),
        tiff::<colortype::Gray64Float>(&HEIGHTS.map(f64::from), (30.0, 60.0), &METRES),
    ];
    for file in files {
        let raster = reading::read(&Desk::new().file("land", file)).unwrap();
        assert_eq!(raster.values, HEIGHTS.map(f32::from));
        assert_eq!((raster.corner, raster.cell), (dvec2(0.0, 60.0), dvec2(30.0, 30.0)));
    }
}

/// Eight planes of 20 by 20 bytes, in tiles of 16. A value is its plane, column and row added up.
fn planar_tiles() -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut tags = encoder.image_directory().unwrap();
    let tile = |n: u8| {
        (0..=255)
            .map(|at| n / 4 + n % 2 * 16 + at % 16 + n / 2 % 2 * 16 + at / 16)
            .collect::<Vec<u8>>()
    };
    let offsets: Vec<u32> = (0..32).map(|n| tags.write_data(&*tile(n)).unwrap() as u32).collect();
    tags.write_tag(Tag::TileOffsets, &*offsets).unwrap();
    tags.write_tag(Tag::TileByteCounts, &[256u32; 32][..]).unwrap();
    tags.write_tag(Tag::BitsPerSample, &[8u16; 8][..]).unwrap();
    tags.write_tag(Tag::ModelPixelScaleTag, &[30.0f64; 3][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0f64; 6][..]).unwrap();
    let shorts = [
        (Tag::ImageWidth, 20u16),
        (Tag::ImageLength, 20),
        (Tag::TileWidth, 16),
        (Tag::TileLength, 16),
        (Tag::SamplesPerPixel, 8),
        (Tag::PlanarConfiguration, 2),
        (Tag::PhotometricInterpretation, 1),
    ];
    shorts.into_iter().for_each(|(tag, value)| tags.write_tag(tag, value).unwrap());
    tags.finish().unwrap();
    file.into_inner()
}

#[test]
fn tiles_that_overhang_the_edge_are_read_from_each_plane() {
    let raster = reading::read(&Desk::new().file("land", planar_tiles())).unwrap();
    let plane =
        |band: u16| (0..400).map(|at| f32::from(band + at % 20 + at / 20)).collect::<Vec<_>>();
    assert_eq!((raster.values, raster.fuels), (plane(0), Some(plane(3))));
}

#[test]
fn how_a_geotiff_asks_to_be_shown_changes_no_height() {
    // The tag, its type and its count.
    const PHOTOMETRIC: [u8; 8] = [6, 1, 3, 0, 1, 0, 0, 0];
    let heights = HEIGHTS.map(f32::from);
    let floats = tiff::<colortype::Gray32Float>(&heights, (30.0, 60.0), &METRES);
    let shorts = tiff::<colortype::GrayI16>(&HEIGHTS, (30.0, 60.0), &METRES);
    for mut file in [floats, shorts] {
        let value = file.windows(8).position(|entry| entry == PHOTOMETRIC).unwrap() + 8;
        // Zero is white, zero is black, and a table of colours.
        for shown in [0, 1, 3] {
            file[value] = shown;
            assert_eq!(reading::read(&Desk::new().file("land", &file)).unwrap().values, heights);
        }
    }
}

#[test]
fn cells_in_feet_and_in_degrees_become_metres() {
    let survey = |cell, keys: &[u16]| {
        imported(tiff::<colortype::GrayI16>(&HEIGHTS, (cell, 60.0), keys)).unwrap().survey
    };
    let feet = survey(100.0, &[1, 1, 0, 1, 3076, 0, 1, 9002]);
    assert!(
        (feet.cell_metres[0] - 30.48).abs() < 1e-6 && (feet.lowest_metres - 304.8).abs() < 1e-3
    );
    // At 60 degrees north, WGS 84 has 55.80 km in a degree east and 111.41 km in a degree north.
    let [east, north] = survey(0.001, &[1, 1, 0, 1, 1024, 0, 1, 2]).cell_metres;
    assert!((east - 55.80).abs() < 0.01 && (north - 111.41).abs() < 0.01, "{east} {north}");
}

#[test]
fn the_first_row_is_north_and_fuel_on_a_finer_grid_covers_the_ground() {
    let desk = Desk::new();
    // Towns and water get no bumps, so their heights are the survey's own.
    let request = Request {
        fuel: Some(desk.file("fuel", grid(50, &["91 91 14 14"; 4]))),
        codes: Some(desk.file("codes", "Ours,Theirs\r\n14 = 98 # lake")),
        ..desk.request(grid(100, &["3000 3000", "3010 3010"]))
    };
    let scenario = import(&request, |_| {}).unwrap().scenario;
    let text = std::fs::read_to_string(&scenario).unwrap();
    let store = Scenario::open(&scenario, &text, Arc::clone(Catalogue::bundled())).unwrap().store();
    let ground = |x, z| {
        let cell = Cell::new(x, z);
        let (key, index) = ChunkKey::locate(cell);
        let height = store.ground(ground_position(cell)) - WorldPosition::default();
        (height.y, store.chunk(key).cover[index / 64][index % 32 / 2])
    };
    assert_eq!(
        [ground(-50, -50), ground(50, 50)],
        [(3000.0, Cover::Cobbles), (3010.0, Cover::Water)]
    );
}

#[test]
fn gaps_guesses_and_unknown_codes_are_told() {
    let desk = Desk::new();
    let mut request = desk.request(grid(30, &["5 -9999", "7 9"]));
    let told = import(&request, |_| {}).unwrap().notes.join("\n");
    assert!(
        told.contains("1 of 4 cells have no height") && told.contains("fuel is guessed"),
        "{told}"
    );
    (request.fuel, request.out) =
        (Some(desk.file("fuel", grid(30, &["1 77", "77 1"]))), desk.0.path().join("other"));
    let told = import(&request, |_| {}).unwrap().notes.join("\n");
    assert!(told.contains("do not burn: 77 (2 cells)") && !told.contains("guessed"), "{told}");
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let whole = tiff::<colortype::GrayI16>(&HEIGHTS, (30.0, 60.0), &METRES);
    let mut overlong = whole.clone();
    let scale = whole.windows(5).position(|entry| entry == [0x0e, 0x83, 12, 0, 3]).unwrap();
    overlong[scale + 7] = 1;
    let cases = [
        (overlong, "far too short"),
        (grid(30, &["-9999 -9999"]).into_bytes(), "only gaps"),
        (grid(30, &["1 2", "3"]).into_bytes(), "it has only 3"),
        (grid(30, &["1 x"]).into_bytes(), "land:6: `x` is not a number"),
        (grid(30, &["999.5 1,100"]).into_bytes(), "land:6: its cells have both points and commas"),
        (grid(30, &["14000 1"]).into_bytes(), "`--heights feet`"),
        (b"ncols 90000\nnrows 90000\ncellsize 1\n1".to_vec(), "limit"),
        (b"PK\x03\x04".to_vec(), "unpack it"),
        (lcp()[..7320].to_vec(), "cut short"),
        (whole[..whole.len() / 2].to_vec(), "damaged"),
    ];
    for (file, cause) in cases {
        let error = imported(file).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn nothing_is_overwritten() {
    let desk = Desk::new();
    let request = desk.request(lcp());
    std::fs::create_dir(&request.out).unwrap();
    let mine = desk.file("out/scenario.toml", "mine");
    assert!(import(&request, |_| {}).unwrap_err().to_string().contains("this file exists"));
    assert_eq!(std::fs::read_to_string(mine).unwrap(), "mine");
    assert_eq!(std::fs::read_dir(&request.out).unwrap().count(), 1);
}

#[test]
fn an_import_that_was_killed_can_be_run_again_and_keeps_a_different_landscape() {
    let desk = Desk::new();
    let request = desk.request(lcp());
    let scenario = import(&request, |_| {}).unwrap().scenario;
    std::fs::remove_file(&scenario).unwrap();
    let other = Request { elevation: desk.file("other", grid(30, &["1 2"])), ..request.clone() };
    assert!(import(&other, |_| {}).unwrap_err().to_string().contains("this file exists"));
    assert!(import(&request, |_| {}).is_ok() && scenario.exists());
}

/// All of an import but the packing and the map, which take long and read nothing of the file.
fn survey(bytes: &[u8]) -> bool {
    let file = in_file(bytes);
    let request = Request { elevation: file.path().into(), ..Request::default() };
    baking::read_ground(&request, &mut Vec::new(), |_| {}).is_ok()
}

#[test]
fn damaged_geotiffs_never_panic() {
    let degrees = [1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 2, 4099, 0, 1, 9002];
    let floats = tiff::<colortype::Gray32Float>(&HEIGHTS.map(f32::from), (0.001, 60.0), &degrees);
    let shorts = tiff::<colortype::GrayI16>(&HEIGHTS, (30.0, 60.0), &METRES);
    fuzz(&[shorts, floats, planar_tiles()], survey);
}

#[test]
fn damaged_lcp_files_never_panic() {
    fuzz(&[lcp()], survey);
}

#[test]
fn damaged_ascii_grids_never_panic() {
    let odd = "NCOLS 2\nnrows 2\nxllcenter 0,5\nyllcenter 45\ndx 0.001\ndy 0.002\nnodata_value -1\n-1 NaN\n3 4";
    fuzz(&[&*grid(30, &["1000 1010 1020", "1100 -9999 1120"]), odd], survey);
}

#[test]
fn damaged_fuel_tables_and_projections_never_panic() {
    let projection =
        r#"PROJCS["a",GEOGCS["b",UNIT["Degree",0.017]],UNIT["Foot_US",0.3048],VERTCS["c"]]"#;
    fuzz(
        &["Ours;Theirs\n14 = 102 # lake\n\"-3\",98", projection, "Projection UTM\nUnits FEET"],
        |bytes| {
            let text = crate::files::text::decode(bytes).unwrap_or_default();
            ascii::unit_of_projection(&text).is_some()
                | fuel_table::read(in_file(bytes).path()).is_ok()
        },
    );
}

#[test]
fn damaged_landscapes_never_panic() {
    let desk = Desk::new();
    import(&desk.request(lcp()), |_| {}).unwrap();
    fuzz(&[std::fs::read(desk.0.path().join("out/landscape.bbland")).unwrap()], |bytes| {
        let file = in_file(bytes);
        let Ok(landscape) = Landscape::open(file.path()) else { return false };
        let mut sampler = Sampler::new(&landscape, 1);
        sampler.chunk(ChunkKey::default());
        sampler.read_horizon(Cell::new(0, 0));
        true
    });
}
