//! The landscape of the last mission, which is generated from noise and so needs no file.
//!
//! A valley runs from west to east between two ranges. Grass covers its floor, brush its sunny side
//! and timber its shaded one, and a river runs along the south of the floor.

use bevy::math::{DVec2, dvec2, uvec2};

use super::survey::Survey;
use super::tile::Grids;
use super::tile_cache::Landscape;
use crate::world::map::{cell_at, cells, smoothstep};
use crate::world::noise::Noise;

/// What a scenario's `landscape` says in place of a file's name.
const NAME: &str = "bundled:mountain";
const SIDE_CELLS: u32 = 256;
const CELL_METRES: f64 = 24.0;
/// The altitude of the valley's floor.
const FLOOR_METRES: f64 = 1100.0;
/// About how far the crests rise above the floor.
const RANGE_METRES: f64 = 820.0;
/// The distances from the valley's centre line to the edge of its flat floor, and to the crests.
const VALLEY_METRES: [f64; 2] = [90.0, 2300.0];
/// How far the river is south of the centre line, and half its width.
const RIVER_METRES: [f64; 2] = [130.0, 15.0];
const TREE_LINE_METRES: f64 = 1830.0;

/// Codes of Scott and Burgan's models.
const SHORT_GRASS: u8 = 102;
const GRASS_AND_SHRUB: u8 = 122;
const DRY_SHRUB: u8 = 142;
const TIMBER_AND_SHRUB: u8 = 165;
const PINE_LITTER: u8 = 188;
const WATER: u8 = 98;
const BARE: u8 = 99;

/// The height in metres and the fuel code at a point.
fn height_and_fuel([bends, spurs, gullies, patches]: [Noise; 4], at: DVec2) -> (f32, u8) {
    let cell = cell_at(at);
    let south =
        at.y - bends.at(cell_at(dvec2(at.x, 0.0))) * 420.0 * smoothstep(250.0, 1200.0, at.x.abs());
    let up = smoothstep(VALLEY_METRES[0], VALLEY_METRES[1], south.abs());
    let crests = 0.75 - spurs.at(cell).abs() * 1.3 + gullies.at(cell) * 0.22;
    let height = FLOOR_METRES + at.x * 0.02 + RANGE_METRES * up * (0.72 + 0.5 * crests);
    let patch = patches.at(cell);
    let fuel = match south + patch * 150.0 * smoothstep(150.0, 400.0, south.abs()) {
        _ if (south - RIVER_METRES[0]).abs() < RIVER_METRES[1] => WATER,
        _ if height + patch * 120.0 > TREE_LINE_METRES => BARE,
        ..-900.0 if patch > 0.0 => TIMBER_AND_SHRUB,
        ..-650.0 => DRY_SHRUB,
        ..-220.0 => GRASS_AND_SHRUB,
        ..260.0 => SHORT_GRASS,
        _ if patch > 0.1 => TIMBER_AND_SHRUB,
        _ => PINE_LITTER,
    };
    (height as f32, fuel)
}

impl Landscape {
    /// The landscape that comes with the game under this name, if there is one.
    pub fn bundled(name: &str) -> Option<Self> {
        name.eq_ignore_ascii_case(NAME).then(mountain)
    }
}

fn mountain() -> Landscape {
    let noises = [("bends", 2600), ("spurs", 1500), ("gullies", 420), ("patches", 330)]
        .map(|(purpose, wavelength)| Noise::new(0, purpose, wavelength));
    let mut survey = Survey {
        columns: SIDE_CELLS,
        rows: SIDE_CELLS,
        cell_metres: [CELL_METRES; 2],
        lowest_metres: 0.0,
        highest_metres: 0.0,
        source_corner: [-1.0, 1.0].map(|side| side * CELL_METRES * f64::from(SIDE_CELLS / 2)),
        source_cell: [CELL_METRES; 2],
        ..Survey::default()
    };
    let (heights, fuels): (Vec<f32>, Vec<u8>) = cells(uvec2(SIDE_CELLS, SIDE_CELLS))
        .map(|cell| height_and_fuel(noises, survey.place_of(cell)))
        .unzip();
    survey.lowest_metres = heights.iter().copied().fold(f32::MAX, f32::min).into();
    survey.highest_metres = heights.iter().copied().fold(f32::MIN, f32::max).into();
    let grids = Grids { heights: &heights, fuels: &fuels, canopies: &[] };
    Landscape::from_grids(survey, grids)
}
