//! Draws each fire of a study, and burns it.

use std::sync::Arc;
use std::time::Duration;

use bevy::math::{DVec2, dvec2};

use crate::files::toml_file::Within;
use crate::fire::{COARSE_METRES, Cell, FireField, FuelModel, Materials, RegionKey, Weather};
use crate::rng::{HashRng, Stream};
use crate::sim::{Outbreak, Scenario, is_small_change};
use crate::world::landscape::{Landscape, Layer, Sampler};
use crate::world::map::{cell_at, place_of};
use crate::world::{ChunkStore, CoarseFuel, Placed};

/// Flames further from a house than this seldom light it, by Cohen's home ignition zone (2000).
const HOUSE_REACH_METRES: f64 = 30.0;
/// The wind is looked up, and later fires are lit, once in this much of the fire's time.
const STEP: Duration = Duration::from_secs(60);
/// A small change of wind is taken up only once in this many steps.
const STEPS_PER_SMALL_CHANGE: u64 = 10;
/// So many places are drawn for a fire, until one has fuel.
const IGNITION_TRIES: usize = 1000;

/// Where the fires of a study start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ignition {
    /// The level's own fires, moved together by up to so many metres along x and z.
    Within(f64),
    /// One spot, anywhere on the landscape that has fuel.
    Anywhere,
}

impl Ignition {
    pub const USUAL_METRES: f64 = 200.0;
}

/// How the fires of a study differ from each other. Each figure is the most, either way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    pub wind_degrees: f64,
    pub wind_percent: f64,
    pub ignition: Ignition,
}

impl Uncertainty {
    /// The fire is the one that would be played.
    pub const NONE: Self =
        Self { wind_degrees: 0.0, wind_percent: 0.0, ignition: Ignition::Within(0.0) };
    pub const USUAL: Self = Self {
        wind_degrees: 30.0,
        wind_percent: 30.0,
        ignition: Ignition::Within(Ignition::USUAL_METRES),
    };
}

/// A level on a landscape, ready for many fires. Its clones share the ground that they have made.
#[derive(Clone)]
pub struct Study {
    /// Only the weather and the fires are kept.
    pub scenario: Scenario,
    pub store: Arc<ChunkStore>,
    pub landscape: Arc<Landscape>,
    pub fuel: CoarseFuel,
    uncertainty: Uncertainty,
    /// For each of the level's houses, the middles of the cells that are within reach of it.
    surroundings: Arc<[Vec<Cell>]>,
}

/// One fire of a study, as far as it has burnt.
pub struct Trial<'a> {
    study: &'a Study,
    scenario: Scenario,
    seed: u64,
    pub field: FireField,
}

fn cells_within_reach(house: &Placed) -> Vec<Cell> {
    let (region, index) = RegionKey::locate(cell_at(house.centre()));
    let metres = f64::from(house.thing.metres().length()) / 2.0 + HOUSE_REACH_METRES;
    let steps = Cell::default().disc(metres as i64 / COARSE_METRES + 2);
    let middles =
        steps.map(|by| region.middle(index).offset(by.x * COARSE_METRES, by.z * COARSE_METRES));
    middles.filter(|middle| house.metres_to(place_of(*middle)) <= HOUSE_REACH_METRES).collect()
}

impl Study {
    /// It is `None` unless the level is on a landscape.
    pub fn new(level: &Scenario, uncertainty: Uncertainty) -> Option<Self> {
        let (landscape, store) = (level.world.ground.clone()?, level.store());
        let Scenario { weather, wildfire, .. } = level.varied();
        Some(Self {
            scenario: Scenario {
                seed: level.played_seed(),
                weather,
                wildfire,
                ..Scenario::default()
            },
            surroundings: store.blueprint().houses().map(cells_within_reach).collect(),
            fuel: CoarseFuel::new(Arc::clone(&store)),
            store,
            landscape,
            uncertainty,
        })
    }

    pub fn houses(&self) -> usize {
        self.surroundings.len()
    }

    /// Moves the level's fires, or draws a new one. Only the survey is asked for fuel, so that a
    /// level with a fuel break has the same fires as one without.
    fn draw_fires(&self, rng: &mut HashRng) -> Vec<Outbreak> {
        let (own, mut sampler) = (&self.scenario.wildfire.fire, Sampler::new(&self.landscape, 0));
        let (fires, reach) = match self.uncertainty.ignition {
            Ignition::Within(metres) if !own.is_empty() => (own.clone(), DVec2::splat(metres)),
            _ => (vec![Outbreak::default()], self.landscape.survey.metres() / 2.0),
        };
        let [from, to] = fires[0].ends();
        let has_fuel = |shift: &DVec2| {
            let (region, index) = RegionKey::locate(cell_at(from.midpoint(to) + shift));
            FuelModel::from_code(
                sampler.bilinear_sample(Layer::Fine, place_of(region.middle(index))).1,
            )
            .is_some()
        };
        let mut draw = || (reach * (dvec2(rng.unit_f64(), rng.unit_f64()) * 2.0 - 1.0)).round();
        let shift = std::iter::repeat_with(&mut draw)
            .take(IGNITION_TRIES)
            .find(has_fuel)
            .unwrap_or_default();
        let moved = |fire: Outbreak| {
            let [[x, z], end] =
                fire.ends().map(|end| (end + shift).to_array().map(Within::nearest));
            let [to_x, to_z] = end.map(Some);
            Outbreak { x, z, to_x, to_z, ..fire }
        };
        fires.into_iter().map(moved).collect()
    }

    /// The fire of this number, before it is lit.
    pub fn trial(&self, number: u32) -> Trial<'_> {
        let mut scenario = self.scenario.clone();
        let mut rng = HashRng::new(scenario.seed, Stream::named("odds").with(number.into()));
        let Uncertainty { wind_degrees, wind_percent, .. } = self.uncertainty;
        let [turn, gain] =
            [wind_degrees, wind_percent / 100.0].map(|most| most * (2.0 * rng.unit_f64() - 1.0));
        for wind in &mut scenario.weather.wind {
            wind.toward.0 = (wind.toward.0 + turn).rem_euclid(360.0);
            wind.speed = Within::nearest(wind.speed.0 * (1.0 + gain));
        }
        let seed = if self.uncertainty == Uncertainty::NONE { scenario.seed } else { rng.draw() };
        scenario.wildfire.fire = self.draw_fires(&mut rng);
        let mut field = FireField::with_fuel_models(self.fuel.clone(), Materials::default());
        field.set_step_duration(STEP);
        Trial { study: self, scenario, seed, field }
    }
}

impl Trial<'_> {
    /// The real fire's time that it has burnt for, whether or not it is still alight.
    pub fn seconds(&self) -> u32 {
        self.field.elapsed().as_secs() as u32
    }

    pub fn is_out(&self) -> bool {
        self.scenario.wildfire.fire.is_empty() && !self.field.is_spreading()
    }

    /// Burns for one more minute.
    pub fn step(&mut self) {
        let second_of_play = f64::from(self.seconds()) / self.scenario.wildfire.fire_speed.0;
        let (Scenario { weather, wildfire, .. }, field) = (&mut self.scenario, &mut self.field);
        let wanted = weather.conditions_at(self.study.store.blueprint(), second_of_play);
        let can_wait = field.conditions().is_some_and(|now| is_small_change(now, wanted));
        if !can_wait || field.steps().is_multiple_of(STEPS_PER_SMALL_CHANGE) {
            field.set_conditions(wanted);
        }
        let due = wildfire.fire.extract_if(.., |fire| fire.at.0 <= second_of_play);
        due.flat_map(Outbreak::cells).for_each(|cell| field.ignite_wild_fuel(cell));
        field.step(&Weather::default(), self.seed, None);
        field.catch_up_fully();
    }

    /// Burns until this second of the fire's time, or until it is out.
    pub fn burn_until(&mut self, second: u32) {
        while self.seconds() < second && !self.is_out() {
            self.step();
        }
    }

    /// For each of the level's houses in order, the second in which the fire came within reach of it.
    pub fn house_arrivals(&self) -> impl Iterator<Item = Option<u32>> {
        let first =
            |cells: &Vec<Cell>| cells.iter().filter_map(|cell| self.field.arrival(*cell)).min();
        self.study.surroundings.iter().map(move |cells| Some(first(cells)?.as_secs() as u32))
    }
}
