//! Tests of the files that an import writes, and of opening them again.

use std::sync::Arc;

use super::fixtures::*;
use crate::fire::Cell;
use crate::fuzzing::in_file;
use crate::import::{Request, import};
use crate::position::WorldPosition;
use crate::sim::Scenario;
use crate::world::landscape::{Borders, Canopy, Landscape, Sampler};
use crate::world::{Catalogue, ChunkKey, Cover, ground_position};

/// A landscape file of version 1. It has 70 by 3 cells of 30 m, whose heights are 1,000 m plus
/// their column plus ten times their row. The west half is a town, and the east half is water.
pub const VERSION_1: &[u8] = include_bytes!("../../../tests/fixtures/version-1.bbland");

/// Six cells with a canopy, in rows of three.
fn woods() -> Vec<u8> {
    lcp(&[[1000, 0, 0, 165, 45, 305, 12, 16]; 6], [0, 0, 2, 0, 1, 3, 3, 3])
}

pub fn baked_woods() -> Vec<u8> {
    let folder = TestFolder::new();
    import(&folder.request(woods()), |_| {}).unwrap();
    std::fs::read(folder.0.path().join("out/landscape.bbland")).unwrap()
}

#[test]
fn the_first_row_is_north_and_fuel_on_a_finer_grid_covers_the_ground() {
    let folder = TestFolder::new();
    // Towns and water get no bumps, so their heights are the survey's own.
    let request = Request {
        fuel: Some(folder.file("fuel", grid(50, &["91 91 14 14"; 4]))),
        codes: Some(folder.file("codes", "Ours,Theirs\r\n14 = 98 # lake")),
        ..folder.request(grid(100, &["3000 3000", "3010 3010"]))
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
fn nothing_is_overwritten() {
    let folder = TestFolder::new();
    let request = folder.request(woods());
    std::fs::create_dir(&request.out).unwrap();
    let mine = folder.file("out/scenario.toml", "mine");
    assert!(import(&request, |_| {}).unwrap_err().to_string().contains("this file exists"));
    assert_eq!(std::fs::read_to_string(mine).unwrap(), "mine");
    assert_eq!(std::fs::read_dir(&request.out).unwrap().count(), 1);
}

#[test]
fn an_import_that_was_killed_can_be_run_again_and_keeps_a_different_landscape() {
    let folder = TestFolder::new();
    let request = folder.request(woods());
    let scenario = import(&request, |_| {}).unwrap().scenario;
    std::fs::remove_file(&scenario).unwrap();
    let other = Request { elevation: folder.file("other", grid(30, &["1 2"])), ..request.clone() };
    assert!(import(&other, |_| {}).unwrap_err().to_string().contains("this file exists"));
    assert!(import(&request, |_| {}).is_ok() && scenario.exists());
}

#[test]
fn the_canopy_is_baked_and_goes_into_a_session() {
    let opened = Landscape::open(in_file(&baked_woods()).path()).unwrap();
    let pines = Canopy {
        cover_percent: 45,
        height_decimetres: 305,
        base_height_decimetres: 12,
        bulk_density_hundredths: 16,
    };
    let canopies = |landscape: &Landscape| {
        [0, 500].map(|x| {
            Sampler::new(landscape, 1).fuel_and_canopy(Cell::new(x, 0), Borders::Natural).1
        })
    };
    assert!(opened.used_since(0).is_empty() && canopies(&opened) == [Some(pines), None]);
    let stored = Landscape::from_packed(opened.survey.clone(), opened.used_since(0));
    assert_eq!(canopies(&stored), [Some(pines), None]);
}

#[test]
fn a_landscape_of_version_1_opens_whole_and_so_do_its_tiles_in_a_session() {
    let check = |landscape: &Landscape| {
        let mut sampler = Sampler::new(landscape, 1);
        for (x, height, fuel) in [(-975, 1012.0, 91), (975, 1077.0, 98)] {
            let place = Cell::new(x, 0);
            assert_eq!((sampler.height(place), sampler.fuel(place)), (height, fuel));
            assert_eq!(sampler.fuel_and_canopy(place, Borders::Natural).1, None);
        }
    };
    let opened = Landscape::open(in_file(VERSION_1).path()).unwrap();
    assert_eq!((opened.survey.north_degrees, &opened.survey.projection), (0.0, &None));
    check(&opened);
    check(&Landscape::from_packed(opened.survey.clone(), opened.used_since(0)));
}

#[test]
fn damage_to_any_byte_of_a_tile_is_refused() {
    // Version 1 has no checksum of its survey, which ends at the first closing brace.
    let tiles = VERSION_1.iter().position(|byte| *byte == b'}').unwrap();
    for (whole, first) in [(VERSION_1.to_vec(), tiles), (baked_woods(), 12)] {
        for at in (first..whole.len()).step_by(3) {
            let mut damaged = whole.clone();
            damaged[at] ^= 0x5b;
            let error = Landscape::open(in_file(&damaged).path()).unwrap_err();
            assert!(error.contains("damaged or cut short; import the landscape again"), "{at}");
        }
    }
}

#[test]
fn a_landscape_that_is_open_outlives_a_change_to_its_file() {
    let file = in_file(VERSION_1);
    let opened = Landscape::open(file.path()).unwrap();
    std::fs::write(file.path(), vec![0; VERSION_1.len()]).unwrap();
    assert_eq!(Sampler::new(&opened, 1).height(Cell::new(975, 0)), 1077.0);
}
