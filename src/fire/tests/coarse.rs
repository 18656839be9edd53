//! Tests fire in coarse (16 m) cells. It must spread as fast as in fine cells, stop at narrow
//! rivers and dug lines, and arrive at the same times whether or not anyone is near.

use proptest::prelude::*;

use super::*;
use crate::fire::COARSE_METRES;

const START: Cell = Cell::new(8, 8);

#[test]
fn fire_keeps_its_rate_through_coarse_and_fine_cells_and_takes_few_tiles() {
    let (velocity, start) = (vec2(3.0, 1.0), Cell::new(8, 8));
    let rate = metres_per_second(SHORT_GRASS, velocity);
    let mut field = unlit(Wide(level(SHORT_GRASS)), velocity);
    let at = |metres: f32| {
        start.offset(
            (velocity.normalize().x * metres) as i64,
            (velocity.normalize().y * metres) as i64,
        )
    };
    for cell in at(500.0).disc(60).filter(|cell| cell.x % 16 == 0 && cell.z % 16 == 0) {
        field.add_water(cell, 0);
    }
    field.ignite(start);
    run(&mut field, 120, 1100.0 / rate);
    for metres in [300.0, 500.0, 1000.0] {
        let ratio = field.arrival(at(metres)).unwrap().as_secs_f32() * rate / metres;
        assert!((0.96..1.06).contains(&ratio), "{metres}: {ratio}");
    }
    assert!(field.tiles().count() <= 7 * 7 && field.cell(at(300.0)).has_burnt);
    let regions: Vec<RegionKey> = field.take_changed_regions().collect();
    let coarse = regions.iter().flat_map(|region| field.arrivals(*region)).flatten().count() as i64;
    assert!((coarse * COARSE_METRES.pow(2)).abs_diff(field.cells_burnt() as i64) < 2000);
}

/// Grass with a straight river, whose near bank is `metres` from [`START`] along `across`.
fn river(code: u8, across: Vec2, metres: f32, width: f32) -> impl Fn(Cell) -> Ground + Copy {
    move |cell| match (metres..metres + width).contains(&from_start(cell).dot(across)) {
        true => Ground::default(),
        false => level(code)(cell),
    }
}

fn from_start(cell: Cell) -> Vec2 {
    vec2((cell.x - START.x) as f32, (cell.z - START.z) as f32)
}

proptest! {
    #![proptest_config(crate::seeded(12))]
    #[test]
    fn a_narrow_river_holds_with_nobody_near_unless_flames_reach_over_it(
        degrees in 0f32..360.0, metres in 70f32..102.0, width in 3f32..6.0,
    ) {
        let across = Vec2::from_angle(degrees.to_radians());
        for (code, is_crossed) in [(SHORT_GRASS, false), (CHAPARRAL, true)] {
            let mut field = unlit(Wide(river(code, across, metres, width)), across * 3.0);
            field.ignite(START);
            run(&mut field, 10, 200.0 / metres_per_second(code, across * 3.0));
            let reach = START.disc(220).filter(|cell| field.arrival(*cell).is_some());
            let reach = reach.map(|cell| from_start(cell).dot(across)).fold(0.0, f32::max);
            prop_assert!(reach > metres - 2.0 && (reach > metres + width) == is_crossed, "{}", reach);
        }
    }

    #[test]
    fn watchers_change_no_time_of_arrival(
        velocity in [-4f32..4.0, -4f32..4.0], degrees in 0f32..360.0,
        places in prop::collection::vec((-3i64..3, -3i64..3, 0u8..3), 6),
    ) {
        let banks = river(SHORT_GRASS, Vec2::from_angle(degrees.to_radians()), 50.0, 4.0);
        let ground = move |cell: Cell| match (cell.x.div_euclid(45) + cell.z.div_euclid(70)) % 3 {
            0 if banks(cell) != Ground::default() => level(145)(cell),
            _ => banks(cell),
        };
        let [mut alone, mut watched] = [(); 2].map(|()| unlit(Wide(ground), velocity.into()));
        for (x, z, radius) in places {
            watched.keep_fine_near([(TileKey { x, z }, radius)]);
            for field in [&mut alone, &mut watched] {
                field.ignite(START.offset(x * 9, z * 9));
                run(field, 20, 150.0);
            }
        }
        prop_assert!(alone.cells_burnt() > 1000 && alone.cells_burnt() == watched.cells_burnt());
        prop_assert!(START.disc(150).all(|cell| alone.arrival(cell) == watched.arrival(cell)));
    }
}

/// A fire in grass whose head has gone 400 m along x, to the middle of a coarse cell, and 6 m more.
fn far_from_its_start() -> (FireField, f32) {
    let (mut field, rate) = (
        unlit(Wide(level(SHORT_GRASS)), Vec2::X * 2.0),
        metres_per_second(SHORT_GRASS, Vec2::X * 2.0),
    );
    field.ignite(START);
    run(&mut field, 10, 406.0 / rate);
    (field, rate)
}

fn ahead(metres: i64) -> Cell {
    START.offset(metres, 0)
}

#[test]
fn one_who_comes_near_finds_the_front_where_it_was_and_moving_on() {
    let (mut field, rate) = far_from_its_start();
    field.keep_fine_near([(TileKey::locate(ahead(400)).0, 3)]);
    run(&mut field, 12, 0.0);
    let state = |field: &FireField, x| field.cell(ahead(x));
    assert!((320..404).all(|x| state(&field, x).has_burnt) && !state(&field, 408).has_burnt);
    assert!((403..407).any(|x| state(&field, x).is_burning) && !state(&field, 380).is_burning);
    for metres in 407..440 {
        run(&mut field, 2, 1.0 / rate);
        assert!(state(&field, metres - 2).is_burning && !state(&field, metres + 2).has_burnt);
    }
}

#[test]
fn a_watched_front_leaves_fine_cells_for_coarse_ones_without_a_jump() {
    let rate = metres_per_second(SHORT_GRASS, Vec2::X * 2.0);
    let mut field = unlit(Wide(level(SHORT_GRASS)), Vec2::X * 2.0);
    field.keep_fine_near([(TileKey::default(), 2)]);
    field.ignite(START);
    run(&mut field, 10, 10.0 / rate);
    for metres in 11..60 {
        run(&mut field, 2, 1.0 / rate);
        let head = (0..80).take_while(|x| field.cell(ahead(*x)).has_burnt).last().unwrap();
        assert!(head.abs_diff(metres) <= 1, "{head} for {metres}");
    }
}

#[test]
fn a_line_dug_just_ahead_of_a_coarse_fire_holds_it() {
    for metres in [409, 413, 421, 424, 440] {
        let (mut field, rate) = far_from_its_start();
        for (x, z) in (0..3).flat_map(|x| (-400..400).map(move |z| (x, z))) {
            field.replace(ahead(metres + x).offset(0, z), MaterialId::BARE);
        }
        run(&mut field, 20, 150.0 / rate);
        assert!(field.arrival(ahead(metres - 1)).is_some(), "{metres}");
        assert!((3..100).all(|x| field.arrival(ahead(metres + x)).is_none()), "{metres}");
    }
}

#[test]
fn one_spadeful_by_a_coarse_fire_hardly_changes_it() {
    for metres in [380, 404, 412, 450] {
        let ((mut dug, rate), (mut left, _)) = (far_from_its_start(), far_from_its_start());
        dug.replace(ahead(metres).offset(0, 5), MaterialId::BARE);
        [&mut dug, &mut left].into_iter().for_each(|field| run(field, 20, 200.0 / rate));
        let [a, b] = [&dug, &left].map(|field| field.arrival(ahead(560)).unwrap().as_secs_f32());
        assert!((a - b).abs() * rate < 4.0, "{metres}: {a} for {b}");
        assert!(dug.cells_burnt().abs_diff(left.cells_burnt()) < left.cells_burnt() / 50);
    }
}

#[test]
fn fire_never_shows_on_the_far_bank_of_a_wide_river() {
    /// It is trusted to have no barrier under 17 m wide.
    struct Smooth<F>(F);
    impl<F: Fn(Cell) -> Ground + Send + Sync + 'static> Terrain for Smooth<F> {
        fn ground(&self, cell: Cell) -> Ground {
            self.0(cell)
        }
        fn may_be_coarse(&self, _: TileKey) -> bool {
            true
        }
        fn has_narrow_barrier(&self, _: TileKey) -> bool {
            false
        }
    }
    for degrees in [0f32, 20.0, 45.0, 200.0] {
        let across = Vec2::from_angle(degrees.to_radians());
        let mut field = unlit(Smooth(river(SHORT_GRASS, across, 60.0, 17.0)), across);
        field.keep_fine_near([(TileKey::default(), 4)]);
        field.ignite(START);
        run(&mut field, 40, 150.0 / metres_per_second(SHORT_GRASS, across));
        for cell in START.disc(100) {
            let at = from_start(cell);
            let (metres, aside) = (at.dot(across), at.dot(across.perp()).abs());
            let has_burnt = field.cell(cell).has_burnt;
            assert!(!has_burnt || metres < 60.0, "{degrees}: {cell:?}");
            assert!(
                has_burnt || !(0.0..52.0).contains(&metres) || aside > 15.0,
                "{degrees}: {cell:?}"
            );
        }
    }
}

#[test]
fn tiles_that_were_only_watched_are_freed_once_left_and_are_ash_again_on_return() {
    let (ash, dug) = (ahead(150), ahead(220));
    let seconds = 300.0 / metres_per_second(SHORT_GRASS, Vec2::X * 2.0);
    let watch = |field: &mut FireField| field.keep_fine_near([(TileKey::locate(ash).0, 3)]);
    let mut field = unlit(Wide(level(SHORT_GRASS)), Vec2::X * 2.0);
    watch(&mut field);
    field.ignite(START);
    run(&mut field, 100, seconds * 2.0);
    field.replace(dug, MaterialId::BARE);
    assert!(field.tiles().count() > 20);
    field.keep_fine_near([]);
    run(&mut field, 300, seconds);
    assert!(field.tiles().eq([TileKey::locate(dug).0]) && field.cell(ash).has_burnt);
    assert_eq!(field.cell(dug).material, MaterialId::BARE);

    watch(&mut field);
    run(&mut field, 20, 0.0);
    let is_ash = |cell| field.cell(cell).has_burnt && !field.cell(cell).is_burning;
    assert!(field.tile(TileKey::locate(ash).0).is_some() && ash.disc(40).all(is_ash));
}
