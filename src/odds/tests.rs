//! Studies of a level field of grass, 3 km square.

use std::sync::Arc;

use bevy::math::dvec2;

use super::*;
use crate::fire::Cell;
use crate::sim::{Scenario, Simulation, TickInput};
use crate::world::landscape::{Grids, Landscape, Survey};

const HOUR: u32 = 3600;

/// A fire at x = -600 blows east, toward a house at x = 0. Its flames are about 1.3 m long.
fn meadow(more: &str) -> Scenario {
    let text = format!(
        "landscape = 'field'\nfire_speed = 200\nstart = {{ z = 1200 }}\nwind = [{{ speed = 6, toward = 90 }}]
        fire = [{{ x = -600, z = 0 }}]\nplace = [{{ kind = 'house', x = 0, z = 0 }}]\n{more}"
    );
    let survey = Survey { columns: 100, rows: 100, cell_metres: [30.0; 2], ..Survey::default() };
    let grids = Grids { heights: &[0.0; 10_000], fuels: &[102; 10_000], canopies: &[] };
    let mut scenario = Scenario::read("a", &text).unwrap();
    scenario.world.ground = Some(Arc::new(Landscape::from_grids(survey, grids)));
    scenario
}

fn odds_of(level: &Scenario, uncertainty: Uncertainty, numbers: impl Iterator<Item = u32>) -> Odds {
    let (study, mut odds) = (Study::new(level, uncertainty).unwrap(), Odds::default());
    for mut trial in numbers.map(|number| study.trial(number)) {
        trial.burn_until(2 * HOUR);
        odds.add(&trial);
    }
    odds
}

#[test]
fn the_odds_fall_away_from_the_winds_line_and_do_not_depend_on_the_order_of_the_fires() {
    let odds = odds_of(&meadow(""), Uncertainty::USUAL, 0..16);
    let [ahead, aside, behind] =
        [(-250.0, 0.0), (-250.0, 400.0), (-1100.0, 0.0)].map(|at| odds.at(at.into()).fires);
    assert!(ahead > aside && aside > 0 && behind == 0, "{ahead} {aside} {behind}");
    assert!(
        odds.houses[0].fires >= odds.at(dvec2(0.0, 0.0)).fires
            && odds.first_house == odds.houses[0]
    );
    assert_eq!(odds, odds_of(&meadow(""), Uncertainty::USUAL, (0..16).rev()));
}

#[test]
fn a_break_holds_if_it_is_wider_than_the_flames_reach_at_any_angle() {
    for east in [-300, -237, 300, 900] {
        let points = format!("[[{}, -1500], [-300, 0], [{east}, 1500]]", -600 - east);
        let level =
            meadow(&format!("paint = [{{ cover = 'road', width = 4, points = {points} }}]"));
        assert_eq!(odds_of(&level, Uncertainty::NONE, 0..1).houses[0].fires, 0, "{east}");
    }
    let gale = |width: u8| {
        let mut level = meadow(&format!(
            "dryness = 100\nroad = [{{ width = {width}, points = [[-300, -900], [-290, 900]] }}]"
        ));
        level.weather.wind[0].speed.0 = 14.0;
        odds_of(&level, Uncertainty::NONE, 0..1).houses[0].fires
    };
    assert_eq!([gale(2), gale(8), gale(40)], [1, 0, 0]);
}

#[test]
fn a_fire_with_no_uncertainty_keeps_time_with_the_one_that_is_played() {
    let level = meadow("");
    let mut played = Simulation::new(&level, level.store(), Default::default());
    (0..1500).for_each(|_| played.step(&TickInput::default()));
    let odds = odds_of(&level, Uncertainty::NONE, 0..1);
    for (x, z) in [(-392, 8), (-200, 56)] {
        let real = played.frame().arrivals.at(Cell::new(x, z)).unwrap().second;
        let forecast = odds.at(dvec2(x as f64, z as f64)).mean_second().unwrap();
        assert!(real.abs_diff(forecast) < real / 10, "{real} {forecast}");
    }
}
