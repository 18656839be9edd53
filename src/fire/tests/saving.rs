//! Tests of snapshots, of saving and loading a fire, and of freeing its tiles.

use super::*;
use crate::rng::Stream;

#[test]
fn a_snapshot_and_a_saved_field_burn_on_alike_and_damage_is_refused() {
    let mut field = unlit(Wide(mosaic), vec2(3.0, 1.0));
    field.keep_fine_near([(TileKey::default(), 1)]);
    ORIGIN.disc(3).for_each(|cell| field.ignite(cell));
    run(&mut field, 20, 400.0);
    let (snapshot, saved) = (field.clone(), bytes(&field));
    let mut loaded = FireField::load(Wide(mosaic), &saved[..]).unwrap();
    let mut restored = field.clone();
    run(&mut restored, 5, 900.0);
    restored.take_changed_regions().for_each(drop);
    restored.restore(&snapshot);
    assert!(restored.take_changed_regions().count() > 0);
    for field in [&mut field, &mut loaded, &mut restored] {
        run(field, 20, 600.0);
    }
    assert!(field.cells_burnt() > snapshot.cells_burnt() + 5000);
    assert!(bytes(&field) == bytes(&loaded) && bytes(&field) == bytes(&restored));
    for at in (0..saved.len()).step_by(1999) {
        let mut changed = saved.clone();
        changed[at] ^= 0x40;
        assert!(FireField::load(Wide(mosaic), &changed[..]).is_err(), "at {at}");
    }
}

#[test]
fn freed_tiles_are_as_new() {
    let mut field = unlit(Wide(level(SHORT_GRASS)), Vec2::ZERO);
    field.keep_fine_near([(TileKey::default(), 0)]);
    field.ignite(ORIGIN);
    run(&mut field, 20, 20_000.0);
    field.retain_tiles(|key| key.x < 0);
    assert!(burnt(&field, 60).all(|at| at.x < 0.0) && field.arrival(Cell::new(-20, 0)).is_some());
    assert!(field.front().iter().all(|cell| cell.x < 0));
}

#[test]
fn a_loaded_field_that_counts_too_little_as_burnt_can_be_refined() {
    let mut field = unlit(Wide(level(SHORT_GRASS)), vec2(3.0, 0.0));
    field.ignite(Cell::new(16, 16));
    run(&mut field, 20, 900.0);
    field.wildland.as_mut().unwrap().spread.square_metres_burnt = 0;
    field.add_water(Cell::new(48, 16), 1);
    assert!(field.cells_burnt() < 1_000_000);
}

#[test]
fn damaged_fields_never_panic() {
    let mut wild = unlit(Wide(mosaic), vec2(3.0, 1.0));
    let mut plain = FireField::new(|_| Ground::flat(MaterialId::THATCH));
    let unsummed = [&mut wild, &mut plain].map(|field| {
        field.keep_fine_near([(TileKey::default(), 0)]);
        field.ignite(Cell::new(16, 16));
        run(field, 3, 5.0);
        bytes(field).split_last_chunk::<8>().unwrap().0.to_vec()
    });
    crate::fuzzing::fuzz(&unsummed, |bytes| {
        let words = bytes.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word));
        let sum = words.fold(Stream::default(), Stream::with).to_bits();
        let file = [bytes, &sum.to_le_bytes()].concat();
        let Ok(mut field) = FireField::load(Wide(mosaic), &file[..]) else { return false };
        (0..2).for_each(|_| field.step(&Weather::default(), 0, None));
        true
    });
}

/// The values are those that the release which wrote it gave.
#[test]
fn a_field_of_version_2_opens_whole_and_burns_on_in_its_own_wind() {
    let saved = include_bytes!("../../../tests/fixtures/fire-2.bin");
    let mut field = FireField::load(Wide(level(SHORT_GRASS)), &saved[..]).unwrap();
    let millis = |field: &FireField, x| field.arrival(Cell::new(x, 240)).unwrap().as_millis();
    assert_eq!(
        (field.cells_burnt(), field.elapsed().as_secs(), millis(&field, 240)),
        (47, 80, 62_062)
    );
    field.keep_fine_near([]);
    run(&mut field, 100, 400.0);
    assert_eq!(millis(&field, 254), 170_671);
    run(&mut field, 400, 400.0);
    assert_eq!(field.cell(Cell::new(227, 230)).material, MaterialId::BARE);
}

#[test]
fn a_clone_assigned_over_a_field_reports_every_tile_and_region_that_differs() {
    let mut field = unlit(Wide(level(SHORT_GRASS)), Vec2::X * 3.0);
    field.keep_fine_near([(TileKey::default(), 3)]);
    field.ignite(Cell::new(16, 16));
    let take = |field: &mut FireField| -> (Vec<TileKey>, Vec<RegionKey>) {
        (field.take_changed_tiles().collect(), field.take_changed_regions().collect())
    };
    let snapshots = [40.0, 500.0].map(|seconds| {
        run(&mut field, 10, seconds);
        take(&mut field);
        field.clone()
    });
    for snapshot in snapshots.iter().rev() {
        run(&mut field, 10, 5000.0);
        let (tiles, regions) = (Vec::from_iter(field.tiles()), take(&mut field).1);
        assert!(tiles.len() > snapshot.tiles().count() && regions.len() > 1);
        field = snapshot.clone();
        let changed = take(&mut field);
        assert!(tiles.iter().all(|key| changed.0.contains(key)));
        assert!(regions.iter().all(|key| changed.1.contains(key)));
        assert_eq!(take(&mut field), (vec![], vec![]));
    }
    field = snapshots[1].clone();
    field.resume_changes();
    assert_eq!(take(&mut field), (vec![], vec![]));
}
