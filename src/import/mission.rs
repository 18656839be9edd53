//! Makes a mission of an imported town: a wind, a fire upwind of the houses, a safe start, and a goal.
//!
//! Where a fire threatens a town depends on the fuel round it, so candidates are tried with the
//! forecast's fire. The first that reaches several houses within hours is kept. The fire's speed is
//! then set so that it takes about three minutes of play to get there.

use std::collections::BTreeMap;

use bevy::math::DVec2;

use crate::files::toml_file::Within;
use crate::odds::{Study, Uncertainty};
use crate::sim::{Goal, Mission, Outbreak, PlayerStart, Scenario, WindAt};
use crate::world::map::{cell_at, points_along};
use crate::world::{ChunkKey, Cover, Placed, Placement, Stroke};

/// The ways that the wind is tried toward. Most fire winds blow from the west.
const BEARINGS: [f64; 8] = [90.0, 45.0, 135.0, 0.0, 180.0, 315.0, 225.0, 270.0];
/// The distances from every house at which a fire is tried. A fire in litter needs the last.
const CLEARANCES_METRES: [f64; 4] = [600.0, 250.0, 100.0, 40.0];
const FIRE_METRES: f64 = 60.0;
const STEP_METRES: f64 = 16.0;
/// The fire is sought up to this far upwind.
const SEARCH_METRES: f64 = 6000.0;
/// A fire must reach a house within this much of its own time, and so many houses before the rain.
const LONGEST_APPROACH_SECONDS: u32 = 5 * 3600;
const THREATENED_HOUSES: usize = 5;
/// The seconds of play until the fire reaches the first house, and from then until the rain.
const APPROACH_SECONDS: f64 = 180.0;
const FIGHT_SECONDS: f64 = 180.0;
/// The goal lets this share of the houses that the fire would reach be lost.
const ALLOWED_LOSS: f64 = 0.5;
/// Houses are counted in squares of this side, to find the heart of the town.
const BLOCK_METRES: f64 = 256.0;
/// The start is paved for this far round, and is this far from every house.
const SAFE_METRES: f64 = 7.0;

/// A fire and a wind, and what they do if nobody fights them.
struct Threat {
    level: Scenario,
    /// The real fire's second at which the first house is reached.
    first: Option<u32>,
    /// The houses that are reached before the rain.
    reached: Vec<DVec2>,
}

fn downwind(level: &Scenario) -> DVec2 {
    let north = level.world.ground.as_ref().map_or(0.0, |ground| ground.survey.north_degrees);
    DVec2::from_angle((level.weather.wind[0].toward.0 + north - 90.0).to_radians())
}

fn mean(places: &[DVec2]) -> DVec2 {
    places.iter().sum::<DVec2>() / places.len() as f64
}

/// The middle of the block that has the most houses.
fn heart(houses: &[DVec2]) -> DVec2 {
    let mut blocks = BTreeMap::<[i64; 2], Vec<DVec2>>::new();
    for house in houses {
        blocks.entry((house / BLOCK_METRES).floor().as_i64vec2().into()).or_default().push(*house);
    }
    blocks.values().max_by_key(|block| block.len()).map_or(DVec2::ZERO, |block| mean(block))
}

/// The nearest place with fuel that is upwind of the town, and so far from every house.
fn fire_site(study: &Study, houses: &[DVec2], downwind: DVec2, clearance: f64) -> Option<DVec2> {
    let (heart, mut has_fuel) = (heart(houses), study.fuel.fuel_finder());
    let nearest = (heart - mean(houses)).dot(downwind).max(0.0) + clearance;
    let places = (0..(SEARCH_METRES / STEP_METRES) as u32)
        .map(|n| heart - downwind * (nearest + f64::from(n) * STEP_METRES));
    let mut on_land =
        places.filter(|place| study.landscape.survey.contains(place.abs() + FIRE_METRES / 2.0));
    on_land.find(|place| {
        let mut across =
            [-0.5, 0.0, 0.5].into_iter().map(|share| place + downwind.perp() * FIRE_METRES * share);
        across.all(&mut has_fuel) && houses.iter().all(|house| house.distance(*place) > clearance)
    })
}

/// Tries one wind and one distance. `study` only lends its ground.
fn threat(
    study: &mut Study,
    mut level: Scenario,
    houses: &[DVec2],
    bearing: f64,
    clearance: f64,
) -> Option<Threat> {
    level.weather.wind = vec![WindAt { toward: Within(bearing), ..level.weather.wind[0] }];
    let (site, across) =
        (fire_site(study, houses, downwind(&level), clearance)?, downwind(&level).perp());
    let [[x, z], end] = [-0.5, 0.5]
        .map(|share| (site + across * FIRE_METRES * share).round().to_array().map(Within));
    level.wildfire.fire =
        vec![Outbreak { x, z, to_x: Some(end[0]), to_z: Some(end[1]), ..Outbreak::default() }];
    (study.scenario.weather, study.scenario.wildfire) =
        (level.weather.clone(), level.wildfire.clone());

    let (mut trial, mut first) = (study.trial(0), None);
    while first.is_none() && trial.seconds() < LONGEST_APPROACH_SECONDS && !trial.is_out() {
        trial.burn_until(trial.seconds() + 600);
        first = trial.house_arrivals().flatten().min();
    }
    let rain = first
        .map_or(0, |second| (f64::from(second) * (1.0 + FIGHT_SECONDS / APPROACH_SECONDS)) as u32);
    trial.burn_until(rain);
    let is_reached = |(house, second): (&DVec2, Option<u32>)| (second? <= rain).then_some(*house);
    let reached = houses.iter().zip(trial.house_arrivals()).filter_map(is_reached).collect();
    Some(Threat { level, first, reached })
}

/// A place near a house that is clear of all of them, on a street if one is near.
fn start_near(level: &Scenario, study: &Study, wanted: DVec2) -> DVec2 {
    const STREET_METRES: f64 = 200.0;
    let is_near = |house: &&Placed| house.centre().distance(wanted) < 3.0 * STREET_METRES;
    let houses: Vec<&Placed> = study.store.blueprint().houses().filter(is_near).collect();
    let lines = level.world.road.iter().map(|road| Vec::from_iter(road.line()));
    let mut street: Vec<DVec2> =
        lines.flat_map(|line| Vec::from_iter(points_along(&line, 4.0))).collect();
    street.retain(|place| place.distance(wanted) < STREET_METRES);
    street.sort_by(|a, b| a.distance(wanted).total_cmp(&b.distance(wanted)));
    let spiral = (0..10_000)
        .map(|n| wanted + DVec2::from_angle(2.4 * f64::from(n)) * 3.0 * f64::from(n).sqrt());
    let is_free = |place: &DVec2| {
        let (key, cell) = ChunkKey::locate(cell_at(*place));
        houses.iter().all(|house| house.metres_to(*place) > SAFE_METRES)
            && study.landscape.survey.contains(*place)
            && study.store.chunk(key).cover_of(cell) != Cover::Water
    };
    street.into_iter().chain(spiral).map(DVec2::round).find(is_free).unwrap_or(wanted.round())
}

/// `level` has the landscape, the town and a wind. It is `None` if there are no houses, or no fuel
/// upwind of them in any wind.
pub(super) fn plan(level: &Scenario, notes: &mut Vec<String>) -> Option<Scenario> {
    let mut study = Study::new(level, Uncertainty::NONE).filter(|study| study.houses() > 0)?;
    let houses: Vec<DVec2> = study.store.blueprint().houses().map(Placed::centre).collect();
    let mut best: Option<Threat> = None;
    for (bearing, clearance) in
        BEARINGS.into_iter().flat_map(|bearing| CLEARANCES_METRES.map(|metres| (bearing, metres)))
    {
        let tried = threat(&mut study, level.clone(), &houses, bearing, clearance);
        let score = |threat: &Option<Threat>| threat.as_ref().map(|threat| threat.reached.len());
        best = if score(&tried) > score(&best) { tried } else { best };
        if score(&best) >= Some(THREATENED_HOUSES.min(houses.len())) {
            break;
        }
    }
    let Threat { mut level, first, reached } = best?;
    notes.extend(first.is_none().then(|| {
        "No fire that was tried reaches the houses within five hours, so its mission is easy."
            .into()
    }));
    let second = first.unwrap_or(1800);
    let speed = (f64::from(second) / APPROACH_SECONDS).round().max(1.0);
    level.wildfire.fire_speed = Within::nearest(speed);

    let start =
        start_near(&level, &study, heart(if reached.is_empty() { &houses } else { &reached }));
    // The player looks down the street, toward the houses that are near.
    let near = houses.iter().filter(|house| house.distance(start) < BLOCK_METRES / 2.0);
    let ahead = near
        .map(|house| (house - start).normalize_or_zero())
        .sum::<DVec2>()
        .normalize_or(-downwind(&level));
    let facing = Placement::default().toward(ahead).degrees();
    let feet = (start + ahead * 3.0).round();
    level.player.start = PlayerStart::new(Within(feet.x), Within(feet.y), Within(facing));
    level
        .world
        .road
        .push(Stroke { cover: Some(Cover::Cobbles), ..Stroke::new([start], 2.0 * SAFE_METRES) });
    let pump = (start + ahead.perp() * 4.0).round();
    level
        .world
        .place
        .splice(..0, [Placement::new("safe-ground", start), Placement::new("pump", pump)]);

    let (all, lost) = (houses.len() as f64, (reached.len() as f64 * ALLOWED_LOSS).floor());
    let rain_at = Within::nearest((f64::from(second) / speed + FIGHT_SECONDS).round());
    level.objectives.goal =
        Some(Goal::until_rain(rain_at, Within((1e5 * (all - lost) / all).floor() / 1e3)));
    let briefing = "A fire has started upwind of the town. Keep it from the houses until the rain comes. There is a pump beside you.";
    let (title, briefing) = (level.name.clone(), briefing.to_owned());
    level.objectives.mission =
        Some(Mission { title, briefing, houses: Within::nearest(all), hectares: Within(100.0) });
    Some(level)
}
