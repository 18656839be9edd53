//! The scenario file, which `docs/scenarios.md` describes.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::groups::Filters;
use crate::files::toml_file::{self, Within};
use crate::files::{BadInput, printable};
use crate::fire::{Cell, MaterialId, Materials};
use crate::world::WORLD_METRES;

const MAX_ENTRIES: usize = 256;
const MAX_FIRE_METRES: f64 = 1000.0;

type Seconds = Within<0, 21_600>;
type Metres = Within<{ -WORLD_METRES }, WORLD_METRES>;
type Degrees = Within<-360, 360>;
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
    pub filters: Filters,
    pub start: Start,
    pub goal: Option<Goal>,
    #[serde(deserialize_with = "few")]
    pub wind: Vec<WindAt>,
    #[serde(deserialize_with = "short_fires")]
    pub fire: Vec<Outbreak>,
    materials: BTreeMap<MaterialName, MaterialChanges>,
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
            filters: Filters::default(),
            start: Start::default(),
            goal: None,
            wind: Vec::new(),
            fire: Vec::new(),
            materials: BTreeMap::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Start {
    x: Metres,
    z: Metres,
    pub facing: Degrees,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    pub rain_at: Within<1, 21_600>,
    #[serde(default)]
    pub houses_percent: Percent,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WindAt {
    pub at: Seconds,
    pub speed: Within<0, 30>,
    pub toward: Degrees,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Outbreak {
    #[serde(default)]
    pub at: Seconds,
    x: Metres,
    z: Metres,
    to_x: Option<Metres>,
    to_z: Option<Metres>,
    /// The seed moves it along x by up to this many metres.
    #[serde(default)]
    pub scatter: Within<0, 1000>,
}

impl Outbreak {
    fn span(self) -> (f64, f64) {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum MaterialName {
    Grass,
    Scrub,
    Forest,
    Thatch,
    Timber,
    Oil,
}

impl MaterialName {
    fn id(self) -> MaterialId {
        use MaterialId as Id;
        [Id::GRASS, Id::SCRUB, Id::FOREST, Id::THATCH, Id::TIMBER, Id::OIL][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct MaterialChanges {
    heat_capacity: Option<Within<100, 1000>>,
    flashpoint: Option<Within<0, 1023>>,
    fuel: Option<Within<0, 65_535>>,
    burn_rate: Option<Within<0, 2047>>,
    moisture: Option<Within<0, 65_535>>,
    embers: Option<Within<0, 7800>>,
}

fn few<'de, D: Deserializer<'de>, T: Deserialize<'de>>(list: D) -> Result<Vec<T>, D::Error> {
    let entries = Some(Vec::deserialize(list)?).filter(|all| all.len() <= MAX_ENTRIES);
    entries.ok_or_else(|| D::Error::custom(format!("the limit is {MAX_ENTRIES} entries")))
}

fn short_fires<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Outbreak>, D::Error> {
    let fires: Vec<Outbreak> = few(deserializer)?;
    let is_long = |fire: &Outbreak| fire.span().0.abs().max(fire.span().1.abs()) > MAX_FIRE_METRES;
    let Some(index) = fires.iter().position(is_long) else { return Ok(fires) };
    let number = index + 1;
    Err(D::Error::custom(format!("fire {number} is over the limit of {MAX_FIRE_METRES} m long")))
}

impl Scenario {
    pub fn parse(file: &str, text: &str) -> Result<Self, BadInput> {
        let mut scenario: Self = toml_file::parse(file, text)?;
        scenario.name = printable(&scenario.name).chars().take(60).collect();
        scenario.wind.sort_by(|a, b| a.at.0.total_cmp(&b.at.0));
        Ok(scenario)
    }

    pub fn start_cell(&self) -> Cell {
        Cell::new(self.start.x.0.floor() as i64, self.start.z.0.floor() as i64)
    }

    /// With every value written out, so that a later change of defaults does not alter it.
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a scenario holds only tables, strings and finite numbers")
    }

    pub fn materials(&self) -> Materials {
        let mut materials = Materials::default();
        for (name, changes) in &self.materials {
            let material = &mut materials[name.id()];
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scenario_survives_being_written_out() {
        let text = "NAME = \"Dry Hill\"\nfilters = [\"tool=none\"]\n[Materials.Grass]\nFuel = 900\n[[fire]]\nx = 1.5\nz = -2\nto_z = 9\n[goal]\nrain_at = 9";
        let scenario = Scenario::parse("a", text).unwrap();
        assert_eq!(
            (scenario.name.as_str(), scenario.materials()[MaterialId::GRASS].fuel),
            ("Dry Hill", 900)
        );
        assert_eq!(Scenario::parse("a", &scenario.to_toml()).unwrap(), scenario);
    }

    #[test]
    fn mistakes_name_their_line_and_the_fix() {
        for (text, message) in [
            ("seed = 1\n\nhuor = 3", "a.toml:3: unknown key `huor`; did you mean `hour`?"),
            ("[[wind]]\nspeed = nan", "a.toml:2: expected a number from 0 to 30, with no quotes"),
            ("\n[materials.gras]", "a.toml:2: unknown name `gras`; did you mean `grass`?"),
            (
                "[[fire]]\nx = 0\nz = 0\nto_x = 9e9",
                "a.toml:1: fire 1 is over the limit of 1000 m long",
            ),
        ] {
            assert_eq!(Scenario::parse("a.toml", text).unwrap_err().to_string(), message);
        }
    }
}
