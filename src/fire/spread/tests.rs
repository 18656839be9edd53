use std::time::Duration;

use bevy::math::{IVec2, Vec2, vec2};
use proptest::prelude::*;

use super::conditions::Rates;
use super::legs::{Lanes, Legs};
use super::pace::{Pace, Plot};
use crate::fire::{COARSE_METRES, Cell, Conditions, FireField, FuelModel, Ground, MaterialId};
use crate::fire::{Materials, RegionKey, Terrain, TileKey, Weather, Wind};
use crate::rng::Stream;

const SHORT_GRASS: u8 = 102;
const CHAPARRAL: u8 = 4;
const ORIGIN: Cell = Cell::new(0, 0);

fn model(code: u8) -> FuelModel {
    FuelModel::from_code(code).unwrap()
}

fn wind(velocity: Vec2) -> Conditions {
    Wind::new(velocity.x, velocity.y).into()
}

/// Ground that may be coarse wherever nobody is near.
struct Wide<F>(F);

impl<F: Fn(Cell) -> Ground + Send + Sync + 'static> Terrain for Wide<F> {
    fn ground(&self, cell: Cell) -> Ground {
        self.0(cell)
    }

    fn may_be_coarse(&self, _: TileKey) -> bool {
        true
    }
}

fn level(code: u8) -> impl Fn(Cell) -> Ground + Copy {
    move |_| Ground::wild(model(code), Vec2::ZERO)
}

/// Patches of several fuels and of rock, on slopes that vary.
fn mosaic(cell: Cell) -> Ground {
    let gradient = vec2((cell.x % 41) as f32, (cell.z % 29) as f32) / 80.0;
    let code =
        [1, 102, 145, 0, 122, 4, 104][(cell.x / 5 * 3 + cell.z / 7 * 5).rem_euclid(7) as usize];
    FuelModel::from_code(code).map_or_else(Ground::default, |fuel| Ground::wild(fuel, gradient))
}

fn unlit(terrain: impl Terrain, velocity: Vec2) -> FireField {
    let mut field = FireField::with_fuel_models(terrain, Materials::default());
    field.set_conditions(wind(velocity));
    field
}

fn run(field: &mut FireField, steps: u32, seconds: f32) {
    let weather = Weather { embers: false, ..Weather::default() };
    field.set_step_duration(Duration::from_secs_f32(seconds / steps as f32));
    for _ in 0..steps {
        field.step(&weather, 0, None);
        (0..9).for_each(|_| field.catch_up());
    }
}

fn metres_per_second(code: u8, velocity: Vec2) -> f32 {
    model(code).head_fire(wind(velocity), Vec2::ZERO).unwrap().metres_per_minute / 60.0
}

fn burnt(field: &FireField, radius: i64) -> impl Iterator<Item = Vec2> {
    let cells = ORIGIN.disc(radius).filter(|cell| field.arrival(*cell).is_some());
    cells.map(|cell| vec2(cell.x as f32, cell.z as f32))
}

fn bytes(field: &FireField) -> Vec<u8> {
    let mut bytes = Vec::new();
    field.save(&mut bytes).unwrap();
    bytes
}

#[test]
fn rates_shapes_and_flames_are_those_that_another_program_computes() {
    // Fuel, wind, slope and dead moisture; then what pyretechnics 2024.11.7 gives.
    let rows = [
        ((1, 0.0, 0.0, 6), [1.4, 1.0, 0.335]),
        ((1, 8.0, 0.0, 6), [90.6, 2.33, 2.28]),
        ((4, 2.0, 0.4, 3), [35.4, 1.66, 7.42]),
        ((9, 4.0, 0.2, 12), [5.54, 2.5, 1.13]),
        ((13, 1.0, 0.6, 6), [6.06, 1.68, 3.42]),
        ((102, 4.0, 0.0, 6), [11.7, 2.46, 1.24]),
        ((124, 6.0, 0.2, 6), [9.81, 4.24, 2.58]),
        ((145, 2.0, 0.0, 12), [6.34, 1.5, 1.6]),
        ((165, 0.0, 0.4, 3), [1.38, 1.16, 1.64]),
        ((186, 6.0, 0.6, 6), [9.38, 4.83, 1.66]),
        ((204, 4.0, 0.0, 3), [55.6, 2.46, 7.1]),
    ];
    for ((code, speed, slope, percent), expected) in rows {
        let conditions =
            Conditions { dead_moisture_permille: 10 * percent, ..wind(Vec2::X * speed) };
        let head = model(code).head_fire(conditions, Vec2::X * slope).unwrap();
        let found = [head.metres_per_minute, head.length_to_breadth, head.flame_metres];
        assert!(
            found.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 0.03),
            "{code}: {found:?}"
        );
    }
    let sodden = Conditions { dead_moisture_permille: 120, ..Conditions::default() };
    assert_eq!(model(1).head_fire(sodden, Vec2::ZERO), None);
    assert_eq!((FuelModel::all().count(), FuelModel::from_code(91)), (53, None));
}

#[test]
fn a_fire_grows_as_its_ellipse_in_any_direction() {
    for (speed, degrees) in [0.0, 2.0, 5.5, 9.0]
        .into_iter()
        .flat_map(|speed| [0f32, 4.0, 23.0, 132.0, 251.0].map(|to| (speed, to)))
    {
        let toward = Vec2::from_angle(degrees.to_radians());
        let head = model(CHAPARRAL).head_fire(wind(toward * speed), Vec2::ZERO).unwrap();
        let mut field = unlit(level(CHAPARRAL), toward * speed);
        field.ignite(ORIGIN);
        run(&mut field, 20, 80.0 * 60.0 / head.metres_per_minute);
        let reach = |way: Vec2| burnt(&field, 90).map(|at| at.dot(way)).fold(0.0, f32::max);
        let breadth = reach(toward.perp()) + reach(-toward.perp());
        let ratio = (reach(toward) + reach(-toward)) / breadth / head.length_to_breadth;
        assert!((76.0..81.0).contains(&reach(toward)), "{speed} {degrees}: {}", reach(toward));
        assert!(
            (0.95..1.1).contains(&ratio) || head.length_to_breadth > 7.0,
            "{speed} {degrees}: {ratio}"
        );
    }
}

#[test]
fn wind_and_slope_add_as_vectors() {
    let mut field = unlit(|_| Ground::wild(model(SHORT_GRASS), vec2(0.0, 0.5)), Vec2::X * 1.2);
    field.ignite(ORIGIN);
    run(&mut field, 20, 400.0);
    let head = burnt(&field, 120).max_by(|a, b| a.length().total_cmp(&b.length())).unwrap();
    assert!((30.0..60.0).contains(&head.to_angle().to_degrees()), "{head}");
}

#[test]
fn arrivals_do_not_depend_on_the_steps_the_order_of_lighting_or_the_twin() {
    let sparks = [ORIGIN, Cell::new(31, -9), Cell::new(-20, 15)];
    let [mut a, mut b, mut c] = [(); 3].map(|()| unlit(mosaic, vec2(2.0, -1.0)));
    for (field, order) in [(&mut a, [0, 1, 2]), (&mut b, [2, 0, 1]), (&mut c, [0, 1, 2])] {
        order.into_iter().for_each(|n| field.ignite(sparks[n]));
    }
    run(&mut a, 64, 256.0);
    run(&mut b, 2, 256.0);
    c.set_step_duration(Duration::from_secs(4));
    (0..64).for_each(|_| c.step_scalar(&Weather { embers: false, ..Weather::default() }, 0));
    assert!(a.cells_burnt() > 3000 && a.cells_burnt() == burnt(&a, 250).count() as u64);
    assert!(ORIGIN.disc(150).all(|cell| a.arrival(cell) == b.arrival(cell)));
    assert!(bytes(&a) == bytes(&c));
}

proptest! {
    #![proptest_config(crate::seeded(200))]
    #[test]
    fn the_lanes_give_the_integers_bits_and_no_crossing_is_free(
        fuel in 0usize..53, velocity in [-40f32..40.0, -40f32..40.0], slope in [-3f32..3.0, -3f32..3.0],
        dead in 0u16..120, ways in prop::collection::vec([-64i32..=64, 1i32..=64], 1..40),
    ) {
        let rates = Rates::new(Conditions { dead_moisture_permille: dead, ..wind(velocity.into()) });
        let pace = Pace::new(&rates, Plot::new(FuelModel::all().nth(fuel).unwrap(), slope.into())).unwrap();
        let mut legs = Legs::default();
        let ways = ways.into_iter().flat_map(|way| [IVec2::from(way), -IVec2::from(way)]);
        ways.for_each(|way| legs.push(&pace, way));
        let [one, many] = [Lanes::One, Lanes::Many].map(|lanes| legs.time(lanes).to_vec());
        prop_assert!(one == many && one.iter().all(|time| *time > 0.0));
    }
}

/// Whether a head fire gets past x = 20, once `obstruct` has been done to a band that begins there.
fn crosses(code: u8, speed: f32, width: i64, obstruct: fn(&mut FireField, Cell)) -> bool {
    let mut field = unlit(level(code), Vec2::X * speed);
    let seconds_a_metre = 1.0 / metres_per_second(code, Vec2::X * speed);
    field.ignite(ORIGIN);
    // By now fire is on its way to cells beyond the band.
    run(&mut field, 6, 18.5 * seconds_a_metre);
    (-60..60)
        .flat_map(|z| (20..20 + width).map(move |x| Cell::new(x, z)))
        .for_each(|cell| obstruct(&mut field, cell));
    run(&mut field, 10, 40.0 * seconds_a_metre);
    field.arrival(Cell::new(24 + width, 0)).is_some()
}

#[test]
fn a_firebreak_holds_if_it_is_wider_than_one_and_a_half_flames() {
    for (code, speed) in [(SHORT_GRASS, 1.0), (SHORT_GRASS, 4.0), (CHAPARRAL, 2.0)] {
        let flames = model(code).head_fire(wind(Vec2::X * speed), Vec2::ZERO).unwrap().flame_metres;
        let (leapt, dig) = ((1.5 * flames) as i64, |field: &mut FireField, cell| {
            field.replace(cell, MaterialId::BARE)
        });
        assert!(
            crosses(code, speed, leapt, dig) && !crosses(code, speed, leapt + 1, dig),
            "{code} {flames}"
        );
    }
}

#[test]
fn water_stops_grass_but_not_chaparral() {
    let soak = |field: &mut FireField, cell| field.add_water(cell, 18_000);
    assert!(!crosses(SHORT_GRASS, 3.0, 4, soak) && crosses(CHAPARRAL, 3.0, 12, soak));
    for (code, is_put_out) in [(SHORT_GRASS, true), (CHAPARRAL, false)] {
        let mut field = unlit(level(code), Vec2::X * 3.0);
        field.add_heat(ORIGIN, 5000);
        run(&mut field, 4, 4.0 / metres_per_second(code, Vec2::X * 3.0));
        let alight: Vec<Cell> =
            ORIGIN.disc(9).filter(|cell| field.cell(*cell).is_burning).collect();
        for _ in 0..3 {
            alight.iter().for_each(|cell| soak(&mut field, *cell));
            run(&mut field, 1, 0.0);
        }
        let before = field.cells_burnt();
        run(&mut field, 10, 300.0);
        assert_eq!(field.cells_burnt() == before && field.front().is_empty(), is_put_out, "{code}");
    }
}

#[test]
fn fire_does_not_slip_through_a_diagonal_line() {
    let grass = level(186);
    let mut field = unlit(
        move |cell: Cell| if cell.x + cell.z == 6 { Ground::default() } else { grass(cell) },
        Vec2::ONE,
    );
    field.ignite(ORIGIN);
    run(&mut field, 10, 3600.0);
    assert!(field.cells_burnt() > 200 && burnt(&field, 80).all(|at| at.element_sum() < 6.0));
}

#[test]
fn the_head_follows_a_change_of_wind_and_loses_nothing_to_small_ones() {
    let (east, south) = (vec2(4.0, 0.9), vec2(0.0, 4.0));
    let mut field = unlit(level(SHORT_GRASS), east);
    field.ignite(ORIGIN);
    for step in 0..120 {
        field.set_conditions(wind(east * (1.0 + (step % 2) as f32 / 200.0)));
        run(&mut field, 1, 0.5 / metres_per_second(SHORT_GRASS, east));
    }
    let reach = |field: &FireField, way: Vec2| {
        burnt(field, 130).map(|at| at.dot(way.normalize())).fold(0.0, f32::max)
    };
    let before = [east, south].map(|way| reach(&field, way));
    assert!((57.0..61.0).contains(&before[0]), "{before:?}");
    field.set_conditions(wind(south));
    run(&mut field, 10, 40.0 / metres_per_second(SHORT_GRASS, south));
    assert!((37.0..42.0).contains(&(reach(&field, south) - before[1])), "{}", reach(&field, south));

    field.set_conditions(Conditions { dead_moisture_permille: 400, ..wind(south) });
    assert!(field.front().is_empty());
}

#[test]
fn wild_fire_lights_a_house_and_the_house_lights_the_fuel_beyond() {
    let ground = |cell: Cell| match (cell.x, cell.z) {
        (10..16, -3..3) => Ground::flat(MaterialId::THATCH),
        (10..16, _) => Ground::default(),
        _ => level(SHORT_GRASS)(cell),
    };
    let mut field = unlit(ground, Vec2::X * 2.0);
    field.ignite(ORIGIN);
    run(&mut field, 400, 400.0);
    assert!(field.cell(Cell::new(12, 0)).has_burnt && field.arrival(Cell::new(18, 0)).is_some());
}

#[test]
fn a_creeping_front_stays_alight() {
    let mut field = unlit(level(186), Vec2::ZERO);
    field.ignite(ORIGIN);
    run(&mut field, 600, 900.0);
    let front = field.front();
    assert!(front.len() > 12 && front.iter().all(|cell| field.cell(*cell).is_burning));
    assert!(field.cell(ORIGIN).has_burnt && !field.cell(ORIGIN).is_burning);
}

#[test]
fn fire_keeps_its_rate_through_coarse_and_fine_cells_and_only_the_fine_take_tiles() {
    let (velocity, start) = (vec2(3.0, 1.0), Cell::new(8, 8));
    let rate = metres_per_second(SHORT_GRASS, velocity);
    let mut field = unlit(Wide(level(SHORT_GRASS)), velocity);
    let at = |metres: f32| {
        start.offset(
            (velocity.normalize().x * metres) as i64,
            (velocity.normalize().y * metres) as i64,
        )
    };
    field.keep_fine_near([(TileKey::locate(at(500.0)).0, 2)]);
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

#[test]
fn one_who_comes_near_finds_the_front_where_it_was_and_moving_on() {
    let (velocity, start) = (Vec2::X * 2.0, Cell::new(8, 8));
    let rate = metres_per_second(SHORT_GRASS, velocity);
    let mut field = unlit(Wide(level(SHORT_GRASS)), velocity);
    field.ignite(start);
    run(&mut field, 10, 406.0 / rate);
    field.keep_fine_near([(TileKey::locate(start.offset(400, 0)).0, 3)]);
    run(&mut field, 12, 0.0);
    let state = |field: &FireField, x| field.cell(start.offset(x, 0));
    assert!((320..404).all(|x| state(&field, x).has_burnt) && !state(&field, 408).has_burnt);
    assert!((403..407).any(|x| state(&field, x).is_burning) && !state(&field, 380).is_burning);
    run(&mut field, 30, 30.0 / rate);
    assert!(state(&field, 433).has_burnt && !state(&field, 439).has_burnt);
}

#[test]
fn burnt_out_tiles_are_freed_once_left_and_the_fire_is_no_different() {
    let (velocity, start) = (Vec2::X * 2.0, Cell::new(8, 8));
    let (ash, dug) = (start.offset(150, 0), start.offset(220, 0));
    let seconds = 300.0 / metres_per_second(SHORT_GRASS, velocity);
    let watch = |field: &mut FireField| field.keep_fine_near([(TileKey::locate(ash).0, 3)]);
    let mut watched = unlit(Wide(level(SHORT_GRASS)), velocity);
    watch(&mut watched);
    watched.ignite(start);
    // Until all that is watched is fine, or the two would differ by that.
    run(&mut watched, 400, seconds * 2.0);
    watched.replace(dug, MaterialId::BARE);
    let mut left = watched.clone();
    left.keep_fine_near([]);
    for field in [&mut watched, &mut left] {
        run(field, 600, seconds);
    }
    let has_tile = |field: &FireField, cell| field.tile(TileKey::locate(cell).0).is_some();
    assert!(has_tile(&watched, ash) && !has_tile(&left, ash) && left.cell(ash).has_burnt);
    assert!(left.tiles().count() < watched.tiles().count() / 2, "{left:?} {watched:?}");
    assert_eq!(left.cell(dug).material, MaterialId::BARE);
    let coarse = |field: &FireField| field.arrivals(RegionKey::default()).collect::<Vec<_>>();
    assert!(left.cells_burnt() == watched.cells_burnt() && coarse(&left) == coarse(&watched));

    watch(&mut left);
    run(&mut left, 20, 0.0);
    let is_ash = |cell| left.cell(cell).has_burnt && !left.cell(cell).is_burning;
    assert!(has_tile(&left, ash) && ash.disc(40).all(is_ash));
    assert_eq!(left.cells_burnt(), watched.cells_burnt());
}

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
    field.keep_fine_near([(TileKey::default(), 4)]);
    run(&mut field, 5, 1.0);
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
