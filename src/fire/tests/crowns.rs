//! Crown fire, spotting, gaps between coarse cells, and wind that the terrain bends.

use super::*;
use crate::fire::{FireType, TerrainWind, WindHeight};

const TIMBER_AND_SHRUB: u8 = 165;

fn forecast(velocity: Vec2) -> Conditions {
    Conditions { wind_height: WindHeight::TenMetres, spotting: false, ..wind(velocity) }
}

fn stand(base_metres: f32, bulk_density: f32) -> Ground {
    Ground::wild(model(TIMBER_AND_SHRUB), Vec2::ZERO).under_crowns(
        55,
        18.0,
        base_metres,
        bulk_density,
    )
}

fn burn(terrain: impl Terrain, conditions: Conditions, minutes: f32) -> FireField {
    let mut field = FireField::with_fuel_models(terrain, Materials::default());
    field.set_conditions(conditions);
    field.ignite_wild_fuel(ORIGIN);
    run(&mut field, 10, minutes * 60.0);
    field.catch_up_fully();
    field
}

/// The rates are worked out by hand from Cruz's formulas, at 6% of water in dead fuel.
#[test]
fn a_stand_burns_at_the_surface_or_torches_or_crowns_by_its_base_and_its_density() {
    let head = |ground: Ground, speed: f32| ground.head_fire(forecast(Vec2::X * speed)).unwrap();
    let surface = head(stand(0.6, 0.0), 9.0);
    assert_eq!(head(stand(8.0, 0.12), 9.0), surface);
    assert_eq!(surface.fire_type, FireType::Surface);
    for (speed, fire_type, rate) in
        [(9.0, FireType::ActiveCrown, 60.8), (2.0, FireType::PassiveCrown, 8.38)]
    {
        let found = head(stand(0.6, 0.12), speed);
        assert_eq!(found.fire_type, fire_type);
        assert!((found.metres_per_minute / rate - 1.0).abs() < 0.01, "{found:?}");
    }
    let open = Ground::wild(model(TIMBER_AND_SHRUB), Vec2::ZERO).under_crowns(40, 18.0, 0.6, 0.12);
    let green = Conditions { foliar_moisture_permille: 3000, ..forecast(Vec2::X * 9.0) };
    assert_eq!(head(open, 9.0).fire_type, FireType::Surface);
    assert_eq!(head(stand(2.0, 0.12), 9.0).fire_type, FireType::ActiveCrown);
    assert_eq!(stand(2.0, 0.12).head_fire(green).unwrap().fire_type, FireType::Surface);
}

#[test]
fn a_crown_fires_head_runs_at_its_rate_in_any_direction_and_its_back_stays_on_the_ground() {
    for downwind in (0..7u8).map(|n| Vec2::from_angle(f32::from(n) * 0.37)) {
        let (ground, conditions) = (stand(2.0, 0.12), forecast(downwind * 9.0));
        let field = burn(Wide(move |_| ground), conditions, 25.0);
        let cell = |metres: f32| {
            let at = downwind * metres + 8.0;
            Cell::new(at.x as i64, at.y as i64)
        };
        let minutes = field.arrival(cell(1000.0)).unwrap().as_secs_f32() / 60.0;
        let share = 1000.0 / minutes / ground.head_fire(conditions).unwrap().metres_per_minute;
        assert!((0.92..1.03).contains(&share), "{share} toward {downwind}");
        assert_eq!(field.flames(cell(1000.0)).unwrap().fire_type, FireType::ActiveCrown);
        assert!(field.flames(cell(-20.0)).is_none_or(|it| it.fire_type == FireType::Surface));
    }
}

#[test]
fn trees_only_torch_where_a_slope_drives_the_fire_across_the_wind() {
    let hillside =
        Ground::wild(model(TIMBER_AND_SHRUB), Vec2::Y * 0.7).under_crowns(55, 18.0, 3.0, 0.12);
    let [upslope, across] =
        [Vec2::Y, Vec2::X].map(|way| hillside.head_fire(forecast(way * 6.0)).unwrap());
    assert_eq!(
        [upslope.fire_type, across.fire_type],
        [FireType::ActiveCrown, FireType::PassiveCrown]
    );
    let no_crowns = Ground::wild(model(TIMBER_AND_SHRUB), Vec2::Y * 0.7).under_canopy(55, 18.0);
    let surface = no_crowns.head_fire(forecast(Vec2::X * 6.0)).unwrap();
    assert_eq!(across.metres_per_minute, surface.metres_per_minute);
    assert!(across.flame_metres > surface.flame_metres);
}

#[test]
fn a_crown_fire_does_not_run_from_corner_to_corner_of_a_patchwork() {
    let patchwork = |cell: Cell| match (cell.x.div_euclid(16) + cell.z.div_euclid(16)) % 2 {
        0 => stand(0.6, 0.12),
        _ => level(183)(cell),
    };
    let field = burn(Wide(patchwork), forecast(Vec2::splat(6.0)), 30.0);
    assert!(
        field.arrival(Cell::new(16, 16)).is_some() && field.arrival(Cell::new(320, 320)).is_none()
    );
}

/// A forest with a river of 96 m across it, 320 m downwind.
fn river(cell: Cell) -> Ground {
    if (320..416).contains(&cell.x) || cell.z.abs() > 300 || cell.x > 700 {
        Ground::default()
    } else {
        stand(0.6, 0.12)
    }
}

#[test]
fn firebrands_take_a_crown_fire_over_a_river_whether_or_not_anyone_is_near() {
    let across = |field: &FireField| {
        (26..43).filter(|n| field.arrival(Cell::new(n * 16, 0)).is_some()).count()
    };
    let conditions = Conditions { spotting: true, ..forecast(Vec2::X * 9.0) };
    let alone = burn(Wide(river), conditions, 40.0);
    assert!(across(&alone) > 8 && across(&burn(Wide(river), forecast(Vec2::X * 9.0), 40.0)) == 0);

    let mut watched = FireField::with_fuel_models(Wide(river), Materials::default());
    watched.set_conditions(conditions);
    watched.keep_fine_near([(TileKey { x: 10, z: 0 }, 3)]);
    watched.ignite_wild_fuel(ORIGIN);
    run(&mut watched, 48, 40.0 * 60.0);
    for region in (-1..2).flat_map(|x| (-1..1).map(move |z| RegionKey { x, z })) {
        assert!(alone.arrivals(region).eq(watched.arrivals(region)));
    }
}

#[test]
fn grass_throws_no_firebrands() {
    let grass = |cell: Cell| {
        if river(cell) == Ground::default() { Ground::default() } else { level(104)(cell) }
    };
    let field = burn(Wide(grass), Conditions { spotting: true, ..forecast(Vec2::X * 14.0) }, 120.0);
    assert!(field.flames(Cell::new(300, 0)).unwrap().centimetres > 240);
    assert!(field.arrival(Cell::new(430, 0)).is_none());
}

#[test]
fn a_field_saved_with_firebrands_in_the_air_burns_on_as_it_would_have() {
    let bent = |cell: Cell| river(cell).in_wind(TerrainWind([20, -9, 4])).with_gaps([2, 0]);
    let mut saved =
        burn(Wide(bent), Conditions { spotting: true, ..forecast(Vec2::X * 9.0) }, 12.0);
    let mut loaded = FireField::load(Wide(bent), &bytes(&saved)[..]).unwrap();
    assert!(saved.arrival(Cell::new(450, 0)).is_none());
    [&mut saved, &mut loaded].into_iter().for_each(|field| run(field, 10, 1800.0));
    assert!(loaded.arrival(Cell::new(600, 0)).is_some() && bytes(&saved) == bytes(&loaded));
}

#[test]
fn a_gap_between_coarse_cells_holds_flames_that_are_too_short_for_it() {
    let conditions = wind(vec2(3.0, 1.0));
    let flame = model(SHORT_GRASS).head_fire(conditions, Vec2::ZERO).unwrap().flame_metres;
    for (metres, crosses) in [(flame as u8, true), ((2.0 * flame) as u8 + 1, false)] {
        // A staircase, which is how coarse cells have a road that runs at a slant.
        let ground = move |cell: Cell| {
            let is_last = cell.x.div_euclid(16) + cell.z.div_euclid(16) == 6;
            level(SHORT_GRASS)(cell).with_gaps([metres * u8::from(is_last); 2])
        };
        let field = burn(Wide(ground), conditions, 60.0);
        assert!(metres > 0 && field.arrival(Cell::new(88, 24)).is_some());
        assert_eq!(field.arrival(Cell::new(150, 50)).is_some(), crosses, "{metres} m");
    }
}

#[test]
fn a_forecasts_wind_is_stronger_on_a_crest_and_a_midflame_wind_is_as_it_is_given() {
    let crest = TerrainWind::at(ORIGIN, |cell| 150.0 / (1.0 + (cell.x as f32 / 500.0).powi(2)));
    let (open, speed) = (level(SHORT_GRASS)(ORIGIN), crest.bend(Vec2::X * 5.0).x);
    let rate = |ground: Ground, conditions| ground.head_fire(conditions).unwrap().metres_per_minute;
    let share =
        rate(open.in_wind(crest), forecast(Vec2::X * 5.0)) / rate(open, forecast(Vec2::X * speed));
    assert!(speed > 6.3 && (share - 1.0).abs() < 0.01, "{share}");
    assert_eq!(rate(open.in_wind(crest), wind(Vec2::X)), rate(open, wind(Vec2::X)));
}
