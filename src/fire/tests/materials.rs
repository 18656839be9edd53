//! Tests the cellular automaton that burns materials such as grass and thatch by passing heat
//! between cells. It also tests `FirePlugin`.

use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::{App, AppTypeRegistry, FixedUpdate, IntoScheduleConfigs, MinimalPlugins};
use bevy::prelude::{ResMut, Resource, Time, Vec2, World};
use bevy::tasks::TaskPoolBuilder;
use bevy::time::TimeUpdateStrategy;
use proptest::prelude::*;

use crate::fire::heat::rules::Rules;
use crate::fire::heat::{scalar, simd};
use crate::fire::*;
use crate::rng::{HashRng, ReversibleRngPlugin, Stream};

const CENTRE: Cell = Cell::new(0, 0);

fn meadow() -> FireField {
    FireField::new(|_| Ground::flat(MaterialId::GRASS))
}

fn no_embers(x: f32, z: f32) -> Weather {
    Weather { wind: Wind::new(x, z), embers: false, ..Weather::default() }
}

fn run(field: &mut FireField, weather: &Weather, steps: u32) {
    for _ in 0..steps {
        field.step(weather, 1, None);
    }
}

fn steps_to_reach(mut field: FireField, weather: &Weather, goal: Cell) -> Option<u32> {
    (0..1500).find(|_| {
        field.step(weather, 1, None);
        field.cell(goal).has_burnt
    })
}

/// Every material and slope, in a pattern that moves with `centre`.
fn patchwork(seed: u64, centre: Cell) -> FireField {
    let mut field = FireField::new(move |cell: Cell| {
        let mut rng =
            HashRng::new(seed, Stream::default().at(cell.x - centre.x, cell.z - centre.z));
        let slope = Vec2::new(rng.between(-1.0, 1.0), rng.between(-1.0, 1.0));
        Ground::sloped(MaterialId(rng.below(7) as u8), slope)
    });
    centre.disc(4).for_each(|cell| field.ignite(cell));
    field
}

/// A strip 24 m wide along x, lit across its width at x = 0.
fn lit_strip(material: MaterialId) -> FireField {
    let mut field = FireField::new(move |cell: Cell| {
        Ground::flat(if cell.z.abs() <= 12 && cell.x >= -2 { material } else { MaterialId::BARE })
    });
    (-12..=12).for_each(|z| field.ignite(Cell::new(0, z)));
    field
}

fn across(xs: std::ops::Range<i64>) -> impl Iterator<Item = Cell> {
    xs.flat_map(|x| (-12..=12).map(move |z| Cell::new(x, z)))
}

/// The extent of the burn along and across `heading`, and its area.
fn measure(field: &FireField, heading: Vec2) -> (f32, f32, f32) {
    let burnt = CENTRE.disc(150).filter(|cell| field.cell(*cell).has_burnt);
    let points: Vec<Vec2> = burnt.map(|cell| Vec2::new(cell.x as f32, cell.z as f32)).collect();
    let extent = |axis: Vec2| {
        let reach = |sign: f32| points.iter().map(|p| p.dot(axis) * sign).fold(0.0, f32::max);
        reach(1.0) + reach(-1.0) + 1.0
    };
    (extent(heading), extent(heading.perp()), points.len() as f32)
}

#[test]
fn a_light_wind_throws_no_embers() {
    let mut field = lit_strip(MaterialId::THATCH);
    run(&mut field, &Wind::new(1.5, 0.0).into(), 200);
    assert_eq!(field.embers.thrown, 0);
}

#[test]
fn a_calm_fire_is_round() {
    let mut field = meadow();
    field.ignite(CENTRE);
    run(&mut field, &no_embers(0.0, 0.0), 900);
    let width = |degrees: u8| measure(&field, Vec2::from_angle(f32::from(degrees).to_radians())).0;
    for degrees in [15, 30, 45] {
        assert!((width(degrees) / width(0) - 1.0).abs() < 0.04, "at {degrees} degrees");
    }
}

#[test]
fn wind_grows_andersons_ellipse_in_any_direction() {
    for (speed, degrees) in
        [(1.0f32, 10.0f32), (2.0, 135.0), (3.0, 250.0), (4.0, 0.0), (4.0, 22.5), (4.0, 45.0)]
    {
        let heading = Vec2::from_angle(degrees.to_radians());
        let mut field = meadow();
        field.ignite(CENTRE);
        run(&mut field, &no_embers(heading.x * speed, heading.y * speed), 450);
        let (length, breadth, area) = measure(&field, heading);
        let anderson = 0.936 * (0.2566 * speed).exp() + 0.461 * (-0.1548 * speed).exp() - 0.397;
        let ellipse = std::f32::consts::FRAC_PI_4 * length * length / anderson;
        assert!(
            (length / breadth / anderson - 1.0).abs() < 0.15,
            "{speed} {degrees}: {length} by {breadth}"
        );
        assert!((area / ellipse - 1.0).abs() < 0.15, "{speed} {degrees}: {area} of {ellipse}");
    }
}

#[test]
fn fire_runs_faster_uphill_and_slower_downhill() {
    let speed = |tangent: f32| {
        let mut field =
            FireField::new(move |_| Ground::sloped(MaterialId::GRASS, Vec2::X * tangent));
        (-30..=30).for_each(|z| field.ignite(Cell::new(0, z)));
        25.0 / steps_to_reach(field, &no_embers(0.0, 0.0), Cell::new(25, 0)).unwrap() as f32
    };
    let flat = speed(0.0);
    assert!(speed(-0.4) < flat * 0.95);
    let ratio = (speed(0.48) - flat) / (speed(0.24) - flat);
    assert!((3.0..5.0).contains(&ratio), "twice the slope gave {ratio} times the extra speed");
}

#[test]
fn a_wide_break_stops_fire_and_embers_cross_a_narrow_one() {
    let crosses = |width: i64, embers: bool| {
        let mut field = lit_strip(MaterialId::FOREST);
        across(20..20 + width).for_each(|cell| field.replace(cell, MaterialId::BARE));
        steps_to_reach(field, &Weather { embers, ..no_embers(4.0, 0.0) }, Cell::new(55, 0))
            .is_some()
    };
    assert!(crosses(0, false));
    assert!(!crosses(6, false));
    assert!(crosses(6, true));
    assert!(!crosses(30, true));
}

#[test]
fn wet_ground_and_damp_weather_delay_fire() {
    let arrival = |water: u16, dryness_percent: u8| {
        let mut field = lit_strip(MaterialId::GRASS);
        across(8..24).for_each(|cell| field.add_water(cell, water));
        steps_to_reach(field, &Weather { dryness_percent, ..no_embers(2.0, 0.0) }, Cell::new(30, 0))
            .unwrap()
    };
    assert!(arrival(4000, 70) > arrival(0, 70) * 11 / 10);
    assert!(arrival(4000, 40) > arrival(4000, 70));
}

#[test]
fn a_backburn_stops_a_front_that_would_jump_the_break() {
    let survives = |backburn: bool| {
        let mut field = lit_strip(MaterialId::GRASS);
        across(100..102).for_each(|cell| field.replace(cell, MaterialId::BARE));
        if backburn {
            // Lit in a lull, so that it eats the fuel before the break without running at it.
            across(96..97).for_each(|cell| field.ignite(cell));
            run(&mut field, &no_embers(0.0, 0.0), 200);
        }
        steps_to_reach(field, &no_embers(4.0, 0.0), Cell::new(110, 0)).is_none()
    };
    assert!(!survives(false));
    assert!(survives(true));
}

#[test]
fn rain_puts_fire_out_and_cold_tiles_sleep() {
    let mut field = lit_strip(MaterialId::THATCH);
    run(&mut field, &no_embers(1.0, 0.0), 100);
    assert!(field.live_tiles() > 0);
    run(&mut field, &Weather { rain_percent: 100, ..no_embers(1.0, 0.0) }, 60);
    assert_eq!(field.live_tiles(), 0);
}

#[test]
fn live_tiles_stay_within_their_limit() {
    let mut field = meadow();
    field.set_live_tile_limit(5);
    field.ignite(CENTRE);
    let most = (0..600).map(|_| {
        field.step(&Weather { wind: Wind::new(4.0, 1.0), ..Weather::default() }, 1, None);
        field.live_tiles()
    });
    assert_eq!(most.max(), Some(5));
}

#[test]
fn past_its_limit_a_calm_fire_slows_down_says_so_and_stays_round() {
    for limit in [3, 10, 24] {
        let mut field = meadow();
        field.set_live_tile_limit(limit);
        field.ignite(CENTRE);
        field.step(&no_embers(0.0, 0.0), 1, None);
        assert_eq!(field.live_tiles() + field.waiting_tiles(), 4);
        while field.cells_burnt() < 70_000 {
            field.step(&no_embers(0.0, 0.0), 1, None);
            assert!((1..=limit).contains(&field.live_tiles()));
        }
        let reach = |(x, z): (i64, i64)| {
            (0..).take_while(|n| field.cell(Cell::new(x * n, z * n)).has_burnt).count()
        };
        let metres = [(1, 0), (-1, 0), (0, 1), (0, -1)].map(reach);
        assert!(metres.iter().all(|reach| reach.abs_diff(149) <= 5), "{metres:?} with {limit}");
        assert!(field.waiting_tiles() > limit / 2);
    }
}

#[test]
fn the_last_room_for_heat_goes_to_every_side_alike() {
    let mut woken = [0; 2];
    for seed in 0..200 {
        let mut field = meadow();
        field.set_warm_tile_limit(3);
        [Cell::new(0, 16), Cell::new(31, 16)].into_iter().for_each(|cell| field.ignite(cell));
        field.ignite(Cell::new(16, 500));
        field.step(&no_embers(0.0, 0.0), seed, None);
        assert_eq!((field.live_tiles(), field.waiting_tiles()), (3, 1));
        woken[usize::from(field.tile(TileKey { x: 1, z: 0 }).is_some())] += 1u32;
    }
    assert!(woken[0].abs_diff(woken[1]) < 40, "{woken:?}");
}

#[test]
fn a_great_fire_far_away_does_not_change_a_near_one() {
    let mut materials = Materials::default();
    materials[MaterialId::THATCH].embers = 7800;
    let mut alone = FireField::with_materials(|_| Ground::flat(MaterialId::THATCH), materials);
    CENTRE.disc(8).for_each(|cell| alone.ignite(cell));
    let mut both = alone.clone();
    CENTRE.offset(5000, 0).disc(120).for_each(|cell| both.ignite(cell));
    for field in [&mut alone, &mut both] {
        run(field, &Weather::from(Wind::new(0.0, 5.0)), 40);
    }
    assert!(both.embers().len() > 2000 && both.waiting_tiles() == 0);
    assert!(alone.heat.tiles.iter().all(|(key, tile)| both.heat.tiles[key] == *tile));
}

#[test]
fn a_snapshot_shares_tiles_until_they_change() {
    let mut field = meadow();
    field.ignite(CENTRE);
    field.add_water(Cell::new(500, 0), 1);
    let snapshot = field.clone();
    run(&mut field, &no_embers(0.0, 0.0), 5);
    let shared = |x| {
        let key = TileKey { x, z: 0 };
        Arc::ptr_eq(&field.heat.tiles[&key].state, &snapshot.heat.tiles[&key].state)
    };
    assert!(shared(15) && !shared(0));
    field.take_changed_tiles().for_each(drop);
    field.restore(&snapshot);
    assert!(!field.cell(CENTRE).has_burnt);
    assert_eq!(field.take_changed_tiles().map(|key| key.x).max(), Some(0));
}

#[test]
fn a_freed_tile_is_as_new_and_the_rest_burns_on() {
    let (mut field, far) = (meadow(), Cell::new(336, 16));
    [CENTRE, far].into_iter().for_each(|cell| field.ignite(cell));
    run(&mut field, &no_embers(0.0, 0.0), 30);
    field.take_changed_tiles().for_each(drop);
    field.retain_tiles(|key| key.x < 5);
    assert!(field.take_changed_tiles().eq([TileKey::locate(far).0]));
    run(&mut field, &no_embers(0.0, 0.0), 60);
    assert_eq!(field.cell(far), meadow().cell(far));
    assert!(field.tiles().all(|key| key.x < 5) && field.cell(Cell::new(3, 0)).has_burnt);
}

#[test]
fn threads_change_nothing() {
    let mut alone = meadow();
    (0..200).for_each(|n| alone.ignite(Cell::new(n % 15 * 32, n / 15 * 32)));
    let (mut shared, pool) = (alone.clone(), TaskPoolBuilder::new().num_threads(3).build());
    for _ in 0..20 {
        alone.step(&Weather::default(), 1, None);
        shared.step(&Weather::default(), 1, Some(&pool));
    }
    assert!(alone.heat.tiles == shared.heat.tiles && alone.cells_burnt() > 200);
}

#[test]
fn the_plugin_steps_a_field_and_freezes_when_switched_off() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, FirePlugin))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100)))
        .insert_resource(lit_strip(MaterialId::GRASS));
    let mut steps_after = |enabled| {
        app.world_mut().resource_mut::<FireSettings>().enabled = enabled;
        (0..22).for_each(|_| app.update());
        app.world().resource::<FireField>().steps()
    };
    assert_eq!([steps_after(true), steps_after(false)], [12, 12]);
}

#[test]
fn the_field_and_the_clock_are_all_of_the_plugins_state() {
    #[derive(Resource, Default)]
    struct Foreseen(u64);

    let mut app = App::new();
    let foresee = (|mut steps: ResMut<Foreseen>| steps.0 += 1).run_if(fire_step_is_due);
    app.add_plugins(FirePlugin)
        .insert_resource(lit_strip(MaterialId::GRASS))
        .init_resource::<Foreseen>()
        .init_resource::<Time>()
        .add_systems(FixedUpdate, foresee.before(FireSystems));
    let world = app.world_mut();
    world.resource_mut::<Time>().advance_by(Duration::from_millis(70));
    let steps_in = |world: &mut World, updates: u32| -> Vec<u64> {
        let update = |_| {
            world.run_schedule(FixedUpdate);
            world.resource::<FireField>().steps()
        };
        (0..updates).map(update).collect()
    };
    steps_in(world, 4);
    let saved = (world.resource::<FireField>().clone(), *world.resource::<FireClock>());
    let first = steps_in(world, 6);
    assert_eq!((&first[..], world.resource::<Foreseen>().0), (&[2, 2, 2, 3, 3, 4][..], 4));
    world.insert_resource(saved.0);
    world.insert_resource(saved.1);
    assert_eq!(steps_in(world, 6), first);
}

#[test]
fn the_plugins_register_their_resources_and_also_run_in_an_app_with_no_registry() {
    let plugins = || (FirePlugin, ReversibleRngPlugin::default());
    App::empty().add_plugins(plugins());
    let mut app = App::new();
    let registry = app.add_plugins(plugins()).world().resource::<AppTypeRegistry>().read();
    let of_fire = ["FireField", "FireSettings", "FireClock", "FireStats", "Weather"];
    for name in of_fire.into_iter().chain(["RngSeed", "HashRng<Mix64>"]) {
        assert!(registry.get_with_short_type_path(name).is_some(), "{name}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(12))]
    #[test]
    fn all_three_paths_give_the_same_bits(seed: u64, x in -8f32..8.0, z in -8f32..8.0) {
        let weather = Weather { wind: Wind::new(x, z), ..Weather::default() };
        let [mut tuned, mut portable, mut plain] = [(); 3].map(|()| patchwork(seed, CENTRE));
        for _ in 0..80 {
            tuned.step(&weather, seed, None);
            portable.step_heat(simd::step_tile_portable, &weather, seed, None);
            plain.step_scalar(&weather, seed);
        }
        prop_assert!(tuned.heat.tiles == plain.heat.tiles && portable.heat.tiles == plain.heat.tiles);
        prop_assert_eq!((tuned.cells_burnt(), tuned.embers()), (plain.cells_burnt(), plain.embers()));
    }

    #[test]
    fn tile_borders_and_signs_leave_no_trace(seed: u64, x in -(1i64 << 42)..0, z in -99i64..99) {
        let (mut here, mut there) = (patchwork(seed, CENTRE), patchwork(seed, Cell::new(x, z)));
        run(&mut here, &no_embers(2.0, -1.0), 150);
        run(&mut there, &no_embers(2.0, -1.0), 150);
        for cell in CENTRE.disc(50) {
            prop_assert_eq!(here.cell(cell), there.cell(cell.offset(x, z)));
        }
    }

    #[test]
    fn fuel_never_grows(seed: u64) {
        let mut field = patchwork(seed, CENTRE);
        for _ in 0..60 {
            let before = field.clone();
            field.step(&Weather { wind: Wind::new(3.0, 0.0), ..Weather::default() }, seed, None);
            prop_assert!(CENTRE.disc(16).all(|cell| field.cell(cell).fuel <= before.cell(cell).fuel));
        }
    }

    #[test]
    fn conduction_conserves_energy(seed: u64, x in -8f32..8.0, z in -8f32..8.0) {
        let (mut field, mut rng) = (patchwork(seed, Cell::new(999, 0)), HashRng::new(seed, Stream::default()));
        CENTRE.disc(20).for_each(|cell| field.add_heat(cell, rng.below(40_000) as u16));
        let (rules, mut balance) = (Rules::new(&no_embers(x, z)), 0);
        for key in [(0, 0), (-1, 0), (0, -1), (-1, -1)].map(|(x, z)| TileKey { x, z }) {
            let input = field.heat.step_input(key, rules);
            for (index, heat) in field.heat.tiles[&key].state.heat.into_iter().enumerate() {
                balance += i64::from(scalar::conduct(&input, index)) - i64::from(heat);
            }
        }
        prop_assert_eq!(balance, 0);
    }
}

#[test]
fn oil_on_burnt_ground_burns_and_is_not_counted_again() {
    let patch = |cell: Cell| {
        Ground::flat(if cell == Cell::default() { MaterialId::GRASS } else { MaterialId::BARE })
    };
    let mut field = FireField::new(patch);
    for _ in 0..2 {
        for _ in 0..4 {
            field.ignite(Cell::default());
            field.step(&Weather::default(), 0, None);
        }
        assert!(field.cell(Cell::default()).is_burning);
        assert_eq!(field.cells_burnt(), 1);
        field.replace(Cell::default(), MaterialId::OIL);
    }
}

#[test]
#[should_panic(expected = "`burn_rate` is 3000; the limit is 2,047")]
fn a_material_past_a_limit_is_refused() {
    let mut materials = Materials::default();
    materials[MaterialId::OIL].burn_rate = 3000;
    FireField::with_materials(|_| Ground::default(), materials);
}
