//! Defines `Scenario`, which gathers every feature's settings. It reads and writes them as TOML,
//! and checks that they agree with each other.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::lessons::Lesson;
use super::varying::Variation;
use super::world_settings::WorldSettings;
use crate::files::{BadInput, printable, toml_parts};
use crate::sim::objectives::ObjectiveSettings;
use crate::sim::orders::OrderSettings;
use crate::sim::people::{PeopleSettings, stranded_villagers};
use crate::sim::player::PlayerSettings;
use crate::sim::weather::WeatherSettings;
use crate::sim::wildfire::WildfireSettings;
use crate::world::{Blueprint, ChunkStore, LevelError, Placed};

/// Of winds, of fires, and of lessons.
const MAX_ENTRIES: usize = 256;

/// In the file, the keys of all its parts stand side by side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scenario {
    pub name: String,
    /// A session keeps its seed beside the scenario, since TOML cannot hold every `u64`.
    #[serde(skip_serializing)]
    pub seed: u64,
    /// The seeds that a seed of the day stands for, in turn. With none, it is a seed like any other.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub daily_seeds: Vec<u32>,
    pub vary: Option<Variation>,
    pub lesson: Vec<Lesson>,
    #[serde(flatten, skip_deserializing)]
    pub player: PlayerSettings,
    #[serde(flatten, skip_deserializing)]
    pub people: PeopleSettings,
    #[serde(flatten, skip_deserializing)]
    pub orders: OrderSettings,
    #[serde(flatten, skip_deserializing)]
    pub objectives: ObjectiveSettings,
    #[serde(flatten, skip_deserializing)]
    pub weather: WeatherSettings,
    #[serde(flatten, skip_deserializing)]
    pub wildfire: WildfireSettings,
    #[serde(flatten, skip_deserializing)]
    pub world: WorldSettings,
}

impl Default for Scenario {
    fn default() -> Self {
        let (vary, lesson, player, people, orders, objectives, weather, wildfire, world) =
            Default::default();
        let (name, seed, daily_seeds) = ("custom".into(), 1, Vec::new());
        Self {
            name,
            seed,
            daily_seeds,
            vary,
            lesson,
            player,
            people,
            orders,
            objectives,
            weather,
            wildfire,
            world,
        }
    }
}

impl Scenario {
    /// Its values as they are written, each within its range. They are not yet checked together.
    pub fn read(file: &str, text: &str) -> Result<Self, BadInput> {
        toml_parts::parse(file, text, |keys| {
            // Stored scenarios may have it, and it has no effect.
            keys.discard("physical");
            Ok(Self {
                player: keys.take()?,
                people: keys.take()?,
                orders: keys.take()?,
                objectives: keys.take()?,
                weather: keys.take()?,
                wildfire: keys.take()?,
                world: keys.take()?,
                ..keys.take()?
            })
        })
    }

    /// With its words fit to show, and its winds in order.
    pub fn tidy(mut self) -> Self {
        let reflow = |words: &mut String| {
            *words = printable(&words.split_whitespace().collect::<Vec<_>>().join(" "));
        };
        self.name = printable(&self.name);
        if let Some(mission) = &mut self.objectives.mission {
            mission.title = printable(&mission.title);
            reflow(&mut mission.briefing);
        }
        self.lesson.iter_mut().for_each(|lesson| reflow(&mut lesson.say));
        self.weather.wind.sort_by(|a, b| a.at.0.total_cmp(&b.at.0));
        self
    }

    /// What is wrong with it, apart from its world.
    pub fn flaw(&self) -> Option<LevelError> {
        let Self { weather, wildfire, lesson, .. } = self;
        let lists =
            [("wind", weather.wind.len()), ("fire", wildfire.fire.len()), ("lesson", lesson.len())];
        if let Some((key, _)) = lists.into_iter().find(|(_, length)| *length > MAX_ENTRIES) {
            return Some(LevelError::new(&[key], format!("the limit is {MAX_ENTRIES} entries")));
        }
        let is_generated = self.world.landscape.is_none();
        if is_generated && wildfire.fire_speed.0 > 1.0 {
            let cause = "only the fire on a `landscape` has a real speed to multiply";
            return Some(LevelError::new(&["fire_speed"], cause));
        }
        if is_generated && !weather.moisture.is_unset() {
            let cause = "only the fuel of a `landscape` has these; set `dryness` instead";
            return Some(LevelError::new(&["moisture"], cause));
        }
        if is_generated && !self.world.spread.is_default() {
            let cause = "only the fire on a `landscape` has these";
            return Some(LevelError::new(&["spread"], cause));
        }
        let goal = self.objectives.goal.as_ref();
        let contains = goal.is_some_and(|goal| goal.contain.is_some());
        if !is_generated && (contains || wildfire.waits_for_containment()) {
            let cause = "a fire on a `landscape` leaps lines, so it cannot be counted as contained";
            return Some(LevelError::new(&[if contains { "goal" } else { "fire" }], cause));
        }
        wildfire.flaw().or_else(|| goal?.flaw()).or_else(|| {
            let cause =
                "a lesson needs `until`, `by` or `when`, and one about a place needs `x` and `z`";
            Some(
                LevelError::new(&[], cause)
                    .within("lesson", lesson.iter().position(Lesson::is_endless)?),
            )
        })
    }

    /// The seed that the world is made from. A date such as 20270131 stands for one of `daily_seeds`.
    pub fn played_seed(&self) -> u64 {
        let date = || {
            let year = i16::try_from(self.seed / 10_000).ok().filter(|year| *year >= 2000)?;
            jiff::civil::Date::new(year, (self.seed / 100 % 100) as i8, (self.seed % 100) as i8)
                .ok()
        };
        let of_day = |date: jiff::civil::Date| {
            let day = (date - jiff::civil::date(2000, 1, 1)).get_days() as usize;
            Some(self.daily_seeds[day.checked_rem(self.daily_seeds.len())?].into())
        };
        date().and_then(of_day).unwrap_or(self.seed)
    }

    /// The seed of the ground, which under `[vary]` is not that of the weather and the fires.
    pub fn ground_seed(&self) -> u64 {
        self.vary.map_or(self.played_seed(), |vary| vary.ground_seed.0 as u64)
    }

    /// As it is played. Under the seed of its ground, that is as it is written.
    pub fn varied(&self) -> Self {
        let mut varied = self.clone();
        if let Some(vary) = self.vary.filter(|_| self.played_seed() != self.ground_seed()) {
            vary.apply(self.played_seed(), &mut varied.weather.wind, &mut varied.wildfire.fire);
        }
        varied
    }

    pub fn blueprint(&self) -> Blueprint {
        self.world.blueprint(self.ground_seed())
    }

    pub fn store(&self) -> Arc<ChunkStore> {
        ChunkStore::new(self.blueprint())
    }

    /// The placed villagers who could reach no safe ground, even with no fire in the way.
    pub fn stranded_villagers(&self, store: &ChunkStore) -> Vec<Placed> {
        stranded_villagers(&self.people, &self.player, store)
    }

    /// With every value, kind and group written out, so that no later change of defaults alters it.
    pub fn to_toml(&self) -> String {
        let whole = Self { world: self.world.spelt_out(), ..self.clone() };
        toml::to_string(&whole).expect("a scenario holds only tables, strings and finite numbers")
    }

    /// The same, without the words that are only shown. Two with the same rules play alike.
    pub fn rules(&self) -> String {
        let mut rules = Self { lesson: Vec::new(), ..self.clone() };
        if let Some(mission) = &mut rules.objectives.mission {
            (mission.title, mission.briefing) = Default::default();
        }
        rules.to_toml()
    }
}
