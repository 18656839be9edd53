//! Tests of how wind, canopy, moisture and rain affect a fire.

use bevy::prelude::*;

use super::*;
use crate::fire::{FirePlugin, FireSettings, WindHeight};

fn forecast(metres_per_second: f32) -> Conditions {
    Conditions { wind_height: WindHeight::TenMetres, ..wind(Vec2::X * metres_per_second) }
}

#[test]
fn a_forecasts_wind_is_reduced_by_the_fuels_depth_and_the_canopy() {
    // Fuel, wind at 10 m, slope, and the canopy's cover and height; then what pyretechnics 2024.11.7 gives.
    let rows = [
        ((2, 9.0, 0.0, 25, 12.0), 4.828),
        ((9, 9.0, 0.3, 65, 30.0), 1.017),
        ((10, 14.0, 0.0, 65, 30.0), 1.162),
        ((102, 5.0, 0.3, 70, 25.0), 1.249),
        ((122, 9.0, 0.0, 65, 30.0), 1.038),
        ((142, 9.0, 0.3, 25, 12.0), 0.9549),
        ((145, 5.0, 0.0, 0, 0.0), 20.69),
        ((161, 5.0, 0.0, 55, 18.0), 0.1491),
        ((165, 14.0, 0.0, 0, 0.0), 6.548),
        ((183, 14.0, 0.0, 65, 30.0), 0.2461),
        ((186, 14.0, 0.3, 70, 25.0), 1.081),
        ((188, 9.0, 0.0, 70, 25.0), 0.5574),
    ];
    for ((code, speed, slope, cover, height), expected) in rows {
        let ground = Ground::wild(model(code), Vec2::X * slope).under_canopy(cover, height);
        let found = ground.head_fire(forecast(speed)).unwrap().metres_per_minute;
        assert!((found / expected - 1.0).abs() < 0.02, "{code}: {found}");
    }
}

#[test]
fn a_canopy_never_adds_wind_and_takes_none_from_a_wind_at_midflame_height() {
    let grass = Ground::wild(model(SHORT_GRASS), Vec2::ZERO);
    let rate = |ground: Ground, conditions| ground.head_fire(conditions).unwrap().metres_per_minute;
    for (cover, height) in [(10, 20.0), (15, 0.3), (255, 0.0), (60, f32::NAN), (60, -1.0)] {
        assert_eq!(
            rate(grass.under_canopy(cover, height), forecast(9.0)),
            rate(grass, forecast(9.0))
        );
    }
    let midflame = wind(Vec2::X * 3.0);
    assert_eq!(rate(grass.under_canopy(60, 20.0), midflame), rate(grass, midflame));
}

#[test]
fn live_fuel_dries_with_the_weather_and_grass_apart_from_shrubs() {
    let day = |dryness_percent| {
        Conditions::in_weather(&Weather { dryness_percent, ..Wind::new(3.0, 0.0).into() })
    };
    let water = |day: Conditions| {
        (day.dead_moisture_permille, day.herbaceous_moisture_permille, day.live_moisture_permille)
    };
    assert_eq!(
        [100, 70, 10].map(day).map(water),
        [(30, Some(300), 600), (60, Some(600), 900), (120, Some(1200), 1500)]
    );
    let rate = |code, day| model(code).head_fire(day, Vec2::ZERO).unwrap().metres_per_minute;
    let green = Conditions { herbaceous_moisture_permille: Some(900), ..day(100) };
    assert!(rate(SHORT_GRASS, day(100)) > 3.0 * rate(SHORT_GRASS, green));
    assert_eq!(rate(CHAPARRAL, day(100)), rate(CHAPARRAL, green));
}

#[test]
fn in_an_app_wild_fuel_goes_with_the_weathers_steady_wind_and_its_rain_puts_it_out() {
    let mut field = FireField::with_fuel_models(level(SHORT_GRASS), Materials::default());
    field.set_step_duration(Duration::from_secs(2));
    field.ignite(ORIGIN);
    let (mut app, weather) = (App::new(), Weather::from(Wind::new(0.0, 3.0)));
    app.add_plugins(FirePlugin).insert_resource(field).insert_resource(weather);
    app.init_resource::<Time>();
    let step = app.world().resource::<FireSettings>().step;
    app.world_mut().resource_mut::<Time>().advance_by(step);
    let mut steps = |count, rain_percent| {
        app.world_mut().resource_mut::<Weather>().rain_percent = rain_percent;
        (0..count).for_each(|_| app.world_mut().run_schedule(FixedUpdate));
        app.world().resource::<FireField>().clone()
    };
    let field = steps(80, 0);
    let head = model(SHORT_GRASS).head_fire(Conditions::in_weather(&weather), Vec2::ZERO).unwrap();
    let minutes = field.arrival(Cell::new(0, 30)).unwrap().as_secs_f32() / 60.0;
    assert!((30.0 / minutes / head.metres_per_minute - 1.0).abs() < 0.02);
    assert_eq!(field.arrival(Cell::new(0, -10)), None);
    assert_eq!(steps(30, 100).cells_burnt(), field.cells_burnt());
}

#[test]
fn given_conditions_keep_their_wind_and_rain_still_puts_the_fire_out() {
    let mut field = unlit(level(CHAPARRAL), Vec2::X * 2.0);
    field.ignite(ORIGIN);
    run(&mut field, 10, 60.0);
    assert!(
        field.arrival(Cell::new(15, 0)).is_some() && field.arrival(Cell::new(-15, 0)).is_none()
    );
    field.step(&Weather { rain_percent: 100, ..Weather::default() }, 0, None);
    assert!(field.front().is_empty());
}
