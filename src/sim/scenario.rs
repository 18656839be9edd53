//! What a session starts from. `docs/scenarios.md` describes the file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::groups::Filters;
use crate::files::assets::AssetFolder;
use crate::files::toml_file::{self, Within};
use crate::files::{BadInput, text};
use crate::fire::{Cell, MaterialId, Materials};
use crate::world::WORLD_METRES;

const BUNDLED: [&str; 3] = ["village", "sandbox", "tutorial"];
const MOST_ENTRIES: usize = 256;
const LONGEST_FIRE_METRES: f64 = 1000.0;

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
    pub(super) hour: Within<0, 24>,
    pub(super) dryness: Percent,
    pub(super) gusts: Percent,
    pub(super) villagers: Within<0, 32>,
    pub(super) filters: Filters,
    pub(super) start: Start,
    pub(super) goal: Option<Goal>,
    #[serde(deserialize_with = "few")]
    pub(super) wind: Vec<WindAt>,
    #[serde(deserialize_with = "short_fires")]
    pub(super) fire: Vec<Outbreak>,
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
pub(super) struct Start {
    x: Metres,
    z: Metres,
    pub facing: Degrees,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Goal {
    pub rain_at: Within<1, 21_600>,
    #[serde(default)]
    pub houses_percent: Percent,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct WindAt {
    pub at: Seconds,
    pub speed: Within<0, 30>,
    pub toward: Degrees,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Outbreak {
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

fn few<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    let entries =
        Some(Vec::deserialize(deserializer)?).filter(|entries| entries.len() <= MOST_ENTRIES);
    entries.ok_or_else(|| D::Error::custom(format!("the limit is {MOST_ENTRIES} entries")))
}

fn short_fires<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Outbreak>, D::Error> {
    let fires: Vec<Outbreak> = few(deserializer)?;
    match fires
        .iter()
        .position(|fire| fire.span().0.abs().max(fire.span().1.abs()) > LONGEST_FIRE_METRES)
    {
        Some(index) => Err(D::Error::custom(format!(
            "fire {} is over the limit of {LONGEST_FIRE_METRES} m long",
            index + 1
        ))),
        None => Ok(fires),
    }
}

impl Scenario {
    /// A bundled scenario by name, or a file. The path comes back if there is one to watch.
    pub fn load(name: &str, assets: &AssetFolder) -> Result<(Self, Option<PathBuf>), BadInput> {
        let path = Path::new(name);
        match text::choose("scenario", name, &BUNDLED) {
            Ok(index) => {
                let asset = format!("scenarios/{}.toml", BUNDLED[index]);
                Ok((Self::parse(&asset, &assets.text(&asset)?)?, assets.path(&asset)))
            }
            Err(message) if path.extension().is_none() && !path.exists() => {
                Err(BadInput::plain(message))
            }
            Err(_) => Ok((Self::read(path)?, Some(path.to_owned()))),
        }
    }

    pub fn read(path: &Path) -> Result<Self, BadInput> {
        Self::parse(&path.display().to_string(), &text::read(path)?)
    }

    pub fn parse(file: &str, text: &str) -> Result<Self, BadInput> {
        let mut scenario: Self = toml_file::parse(file, text)?;
        scenario.name = text::printable(&scenario.name).chars().take(60).collect();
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

    pub(super) fn materials(&self) -> Materials {
        const IDS: [MaterialId; 6] = [
            MaterialId::GRASS,
            MaterialId::SCRUB,
            MaterialId::FOREST,
            MaterialId::THATCH,
            MaterialId::TIMBER,
            MaterialId::OIL,
        ];
        fn set<const LEAST: i64, const MOST: i64>(
            field: &mut u16,
            change: Option<Within<LEAST, MOST>>,
        ) {
            *field = change.map_or(*field, |value| value.0 as u16);
        }
        let mut materials = Materials::default();
        for (name, changes) in &self.materials {
            let material = &mut materials[IDS[*name as usize]];
            set(&mut material.heat_capacity_percent, changes.heat_capacity);
            set(&mut material.flashpoint_kelvin, changes.flashpoint);
            set(&mut material.fuel, changes.fuel);
            set(&mut material.burn_rate, changes.burn_rate);
            set(&mut material.moisture, changes.moisture);
            set(&mut material.embers, changes.embers);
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
