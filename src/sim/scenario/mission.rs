//! The keys that make a level a mission: its words, its medals, its lessons, and how a seed varies it.

use serde::{Deserialize, Serialize};

use crate::files::toml_file::Within;
use crate::world::Metres;

pub(super) type Seconds = Within<0, 21_600>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mission {
    pub title: String,
    pub briefing: String,
    /// A win with this many standing earns a medal. So does one with no more than this burnt.
    pub houses: Within<0, 40_000>,
    pub hectares: Within<0, 1_000_000>,
}

/// The ground stays as one seed makes it, and any other seed changes the weather and the fires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variation {
    /// It is required, since any default would change the ground of most levels.
    pub ground_seed: Within<0, { u32::MAX as i64 }>,
    /// Each is the most by which it may differ, either way.
    #[serde(default)]
    pub wind_degrees: Within<0, 180>,
    #[serde(default)]
    pub wind_percent: Within<0, 100>,
    #[serde(default)]
    pub fire_metres: Within<0, 1000>,
}

/// Something to try, shown until it has been done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    pub say: String,
    pub until: Option<Practice>,
    /// For how long that must be done.
    pub seconds: Option<Seconds>,
    /// It shows no sooner than the first of these, and is dropped at the second.
    #[serde(default)]
    pub at: Seconds,
    pub by: Option<Seconds>,
    /// While it shows, a rewind goes no further than this.
    pub back_to: Option<Seconds>,
    /// A place to point out.
    pub x: Option<Metres>,
    pub z: Option<Metres>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Practice {
    Arrive,
    Water,
    Refill,
    Shovel,
    Torch,
    Axe,
    Quenched,
    Dug,
    Burnt,
    Hose,
    Cart,
    Follow,
    Work,
    Shelter,
    Rewind,
    Echo,
    Air,
}
