//! The scenario file, which `docs/scenarios.md` describes.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::DVec2;
use serde::{Deserialize, Serialize};

use super::mission::{Lesson, Mission, Practice, Seconds, Variation};
use super::moisture::Moisture;
use crate::files::toml_file::{self, Within};
use crate::files::{BadInput, printable};
use crate::fire::{Cell, Materials};
use crate::sim::MAX_ECHOES;
use crate::world::landscape::Landscape;
use crate::world::models::Models;
use crate::world::{Blueprint, Catalogue, ChunkStore, Degrees, Design, Flaw, Kind, Layout};
use crate::world::{MaterialName, Metres, Placement, Stroke, StrokeKind};

/// As a multiple of life.
pub const MAX_FIRE_SPEED: u16 = 1000;
const MAX_ENTRIES: usize = 256;
const MAX_FIRE_METRES: f64 = 1000.0;

type Percent = Within<0, 100>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scenario {
    pub name: String,
    /// A session keeps its seed beside the scenario, since TOML cannot hold every `u64`.
    #[serde(skip_serializing)]
    pub seed: u64,
    pub hour: Within<0, 24>,
    pub dryness: Percent,
    pub gusts: Percent,
    pub villagers: Within<0, 32>,
    pub home_village: bool,
    /// Without it, the world is as in the first release: no hoses, mud, collapse or crew.
    pub physical: bool,
    pub landscape: Option<String>,
    pub fire_speed: Within<1, { MAX_FIRE_SPEED as i64 }>,
    pub echoes: Within<0, { MAX_ECHOES as i64 }>,
    pub groups: Vec<String>,
    pub filters: Vec<String>,
    pub start: PlayerStart,
    #[serde(skip_serializing_if = "Moisture::is_unset")]
    pub moisture: Moisture,
    pub goal: Option<Goal>,
    pub mission: Option<Mission>,
    pub vary: Option<Variation>,
    pub lesson: Vec<Lesson>,
    pub wind: Vec<WindAt>,
    pub fire: Vec<Outbreak>,
    pub materials: BTreeMap<MaterialName, MaterialChanges>,
    pub kinds: BTreeMap<String, Kind>,
    pub sculpt: Vec<Stroke>,
    pub paint: Vec<Stroke>,
    pub water: Vec<Stroke>,
    pub road: Vec<Stroke>,
    pub village: Vec<Layout>,
    pub place: Vec<Placement>,
    /// The kinds and groups that its own are added to.
    #[serde(skip)]
    pub catalogue: Arc<Catalogue>,
    #[serde(skip)]
    pub models: Models,
    /// What `landscape` names, once it has been opened.
    #[serde(skip)]
    pub ground: Option<Arc<Landscape>>,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            name: "custom".into(),
            seed: 1,
            hour: Within(19.0),
            dryness: Within(70.0),
            gusts: Within(20.0),
            villagers: Within(0.0),
            home_village: true,
            physical: true,
            landscape: None,
            fire_speed: Within(1.0),
            echoes: Within(MAX_ECHOES.into()),
            groups: Vec::new(),
            filters: Vec::new(),
            start: PlayerStart::default(),
            moisture: Moisture::default(),
            goal: None,
            mission: None,
            vary: None,
            lesson: Vec::new(),
            wind: Vec::new(),
            fire: Vec::new(),
            materials: BTreeMap::new(),
            kinds: BTreeMap::new(),
            sculpt: Vec::new(),
            paint: Vec::new(),
            water: Vec::new(),
            road: Vec::new(),
            village: Vec::new(),
            place: Vec::new(),
            catalogue: Arc::clone(Catalogue::bundled()),
            models: Models::default(),
            ground: None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlayerStart {
    pub x: Metres,
    pub z: Metres,
    pub facing: Degrees,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    pub rain_at: Within<1, 21_600>,
    #[serde(default)]
    pub houses_percent: Percent,
    /// The burnt land that costs a point of the score.
    pub square_metres_per_point: Option<Within<1, 1_000_000>>,
}

impl Goal {
    pub fn houses_needed(&self, houses: usize) -> usize {
        (houses as f64 * self.houses_percent.0 / 100.0).ceil() as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WindAt {
    pub at: Seconds,
    pub speed: Within<0, 30>,
    pub toward: Degrees,
}

impl WindAt {
    /// The degrees from this wind to another, by the shorter way round.
    pub fn veer_to(&self, other: &Self) -> f64 {
        (other.toward.0 - self.toward.0 + 180.0).rem_euclid(360.0) - 180.0
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Outbreak {
    #[serde(default)]
    pub at: Seconds,
    pub x: Metres,
    pub z: Metres,
    pub to_x: Option<Metres>,
    pub to_z: Option<Metres>,
    /// The seed moves it along x by up to this many metres.
    #[serde(default)]
    pub scatter: Within<0, 1000>,
}

impl Outbreak {
    pub fn ends(&self) -> [DVec2; 2] {
        let from = DVec2::new(self.x.0, self.z.0);
        [from, from + DVec2::from(self.span())]
    }

    /// A longer fire is a front.
    pub fn is_spot(&self) -> bool {
        const SPOT_METRES: f64 = 10.0;
        DVec2::from(self.span()).length() < SPOT_METRES
    }

    pub fn span(self) -> (f64, f64) {
        (self.to_x.unwrap_or(self.x).0 - self.x.0, self.to_z.unwrap_or(self.z).0 - self.z.0)
    }

    pub fn cells(self) -> impl Iterator<Item = Cell> {
        let (x, z) = self.span();
        let steps = x.abs().max(z.abs()).ceil();
        let at = move |share: f64| {
            Cell::new((self.x.0 + x * share).floor() as i64, (self.z.0 + z * share).floor() as i64)
        };
        (0..=steps as u32).map(move |step| at(f64::from(step) / steps.max(1.0)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MaterialChanges {
    pub heat_capacity: Option<Within<100, 1000>>,
    pub flashpoint: Option<Within<0, 1023>>,
    pub fuel: Option<Within<0, 65_535>>,
    pub burn_rate: Option<Within<0, 2047>>,
    pub moisture: Option<Within<0, 65_535>>,
    pub embers: Option<Within<0, 7800>>,
}

impl Scenario {
    /// Its values as they are written, each within its range. They are not yet checked together.
    pub fn read(file: &str, text: &str) -> Result<Self, BadInput> {
        toml_file::parse(file, text)
    }

    /// With its words fit to show, and its winds in order.
    pub fn tidy(mut self) -> Self {
        let reflow = |words: &mut String| {
            *words = printable(&words.split_whitespace().collect::<Vec<_>>().join(" "));
        };
        self.name = printable(&self.name);
        if let Some(mission) = &mut self.mission {
            mission.title = printable(&mission.title);
            reflow(&mut mission.briefing);
        }
        self.lesson.iter_mut().for_each(|lesson| reflow(&mut lesson.say));
        self.wind.sort_by(|a, b| a.at.0.total_cmp(&b.at.0));
        self
    }

    /// What is wrong with it, apart from its world.
    pub fn flaw(&self) -> Option<Flaw> {
        let too_many =
            [("wind", self.wind.len()), ("fire", self.fire.len()), ("lesson", self.lesson.len())]
                .into_iter()
                .find(|list| list.1 > MAX_ENTRIES);
        let too_many = too_many
            .map(|(key, _)| Flaw::new(&[key], format!("the limit is {MAX_ENTRIES} entries")));
        let is_long =
            |fire: &Outbreak| fire.span().0.abs().max(fire.span().1.abs()) > MAX_FIRE_METRES;
        let too_long = self.fire.iter().position(is_long).map(|index| {
            let cause = format!("fire {} is over the limit of {MAX_FIRE_METRES} m long", index + 1);
            Flaw::new(&[], cause).within("fire", index)
        });
        let is_inert = self.materials.keys().any(|name| !MaterialName::BURNING.contains(name));
        let inert = is_inert.then(|| {
            Flaw::new(&["materials"], "`bare` and `none` do not burn, and cannot be changed")
        });
        let hurried = (self.fire_speed.0 > 1.0 && self.landscape.is_none()).then(|| {
            Flaw::new(
                &["fire_speed"],
                "only the fire on a `landscape` has a real speed to multiply",
            )
        });
        let damp = (!self.moisture.is_unset() && self.landscape.is_none()).then(|| {
            let cause = "only the fuel of a `landscape` has these; set `dryness` instead";
            Flaw::new(&["moisture"], cause)
        });
        let is_endless = |lesson: &Lesson| match lesson.until {
            Some(Practice::Arrive | Practice::Quenched | Practice::Dug | Practice::Burnt) => {
                lesson.x.is_none() || lesson.z.is_none()
            }
            until => until.is_none() && lesson.by.is_none(),
        };
        let endless = self.lesson.iter().position(is_endless).map(|index| {
            let cause = "a lesson needs `until` or `by`, and one about a place needs `x` and `z`";
            Flaw::new(&[], cause).within("lesson", index)
        });
        too_many.or(too_long).or(inert).or(hurried).or(damp).or(endless)
    }

    pub fn strokes(&mut self, kind: StrokeKind) -> &mut Vec<Stroke> {
        [&mut self.sculpt, &mut self.paint, &mut self.water, &mut self.road]
            .into_iter()
            .nth(kind as usize)
            .expect("each has a list")
    }

    pub fn blueprint(&self) -> Blueprint {
        Blueprint::new(Design {
            seed: self.ground_seed(),
            has_home: self.home_village,
            landscape: self.ground.as_ref(),
            catalogue: &self.catalogue,
            groups: &self.groups,
            filters: &self.filters,
            kinds: &self.kinds,
            models: &self.models,
            strokes: [&self.sculpt, &self.paint, &self.water, &self.road],
            layouts: &self.village,
            placements: &self.place,
        })
    }

    pub fn store(&self) -> Arc<ChunkStore> {
        ChunkStore::new(self.blueprint())
    }

    /// The first wind, and each later one that a person would notice as a change.
    pub fn wind_changes(&self) -> impl Iterator<Item = WindAt> {
        let mut told: Option<WindAt> = None;
        self.wind.iter().copied().filter(move |wind| {
            let is_news = told.is_none_or(|told| {
                let veer = told.veer_to(wind);
                veer.abs() >= 20.0 || (wind.speed.0 - told.speed.0).abs() >= 0.5
            });
            told = if is_news { Some(*wind) } else { told };
            is_news
        })
    }

    /// How far true north is to the right of the world's -z. Winds are given from true north.
    pub fn north_degrees(&self) -> f64 {
        self.ground.as_ref().map_or(0.0, |ground| ground.survey.north_degrees)
    }

    pub fn start_cell(&self) -> Cell {
        Cell::new(self.start.x.0.floor() as i64, self.start.z.0.floor() as i64)
    }

    /// With every value, kind and group written out, so that no later change of defaults alters it.
    pub fn to_toml(&self) -> String {
        let all = self.catalogue.with(&self.groups, &self.filters, &self.kinds);
        let all = all.as_ref().unwrap_or(&self.catalogue);
        let (groups, filters, kinds) =
            (all.group_names().to_vec(), all.rules(), all.kinds().clone());
        let whole = Self { groups, filters, kinds, ..self.clone() };
        toml::to_string(&whole).expect("a scenario holds only tables, strings and finite numbers")
    }

    /// The same, without the words that are only shown. Two with the same rules play alike.
    pub fn rules(&self) -> String {
        let medals = |mission| Mission { title: String::new(), briefing: String::new(), ..mission };
        Self { mission: self.mission.clone().map(medals), lesson: Vec::new(), ..self.clone() }
            .to_toml()
    }

    pub fn materials(&self) -> Materials {
        let mut materials = Materials::default();
        for (id, changes) in
            self.materials.iter().filter_map(|(name, changes)| Some((name.id()?, changes)))
        {
            let material = &mut materials[id];
            for (field, change) in [
                (&mut material.heat_capacity_percent, changes.heat_capacity.map(|n| n.0)),
                (&mut material.flashpoint_kelvin, changes.flashpoint.map(|n| n.0)),
                (&mut material.fuel, changes.fuel.map(|n| n.0)),
                (&mut material.burn_rate, changes.burn_rate.map(|n| n.0)),
                (&mut material.moisture, changes.moisture.map(|n| n.0)),
                (&mut material.embers, changes.embers.map(|n| n.0)),
            ] {
                *field = change.map_or(*field, |value| value as u16);
            }
        }
        materials
    }
}
