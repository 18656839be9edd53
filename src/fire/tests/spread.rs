//! Tests the rate and shape of a fire in 1 m cells of vegetation, and checks when firebreaks and
//! water stop it.

use bevy::math::IVec2;
use proptest::prelude::*;

use super::*;
use crate::fire::behaviour::{LocalFire, Pace, Rates, WildGround};
use crate::fire::spread::{Segments, Timing};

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
        let ground = WildGround::new(FuelModel::all().nth(fuel).unwrap(), slope.into());
        let pace = Pace::new(&LocalFire::new(&rates, ground).unwrap(), ground.gradient);
        let mut segments = Segments::default();
        let ways = ways.into_iter().flat_map(|way| [IVec2::from(way), -IVec2::from(way)]);
        ways.for_each(|way| segments.push(&pace, way));
        let [scalar, simd] = [Timing::Scalar, Timing::Simd].map(|timing| segments.time(timing).to_vec());
        prop_assert!(scalar == simd && scalar.iter().all(|time| *time > 0.0));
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
fn a_cliff_keeps_the_way_that_it_faces() {
    let [cliff, steepest] = [vec2(8.0, 2.0), vec2(2.0, 0.5)];
    assert_eq!(Ground::wild(model(SHORT_GRASS), cliff), Ground::wild(model(SHORT_GRASS), steepest));
}

#[test]
fn a_field_says_when_its_clock_has_run_out() {
    const DAY: f32 = 86_400.0;
    let mut field = unlit(level(SHORT_GRASS), Vec2::ZERO);
    run(&mut field, 1, 388.0 * DAY);
    assert!(!field.is_out_of_time());
    run(&mut field, 1, DAY);
    assert!(field.is_out_of_time());
}
