//! A mission's progress: its objectives, whether it is won or lost, and its score and medals.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct MissionStatus {
    pub outcome: Outcome,
    pub score: u64,
    /// Those whose terms a win has met. Only a ranked run is given them.
    pub medals: Medals,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Outcome {
    #[default]
    Playing,
    Won,
    Lost,
}

impl Outcome {
    /// As commands print it.
    pub fn word(self) -> &'static str {
        self.into()
    }
}

/// One thing that a mission asks for. The mission is lost when any has failed, and won when all are met.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Objective {
    pub kind: ObjectiveKind,
    pub state: ObjectiveState,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum ObjectiveKind {
    /// Everyone must live until the rain.
    Survive { until_tick: u64, casualty: Option<Casualty> },
    /// At least this many houses must stand.
    KeepHouses { needed: u32 },
}

/// Sessions store this and the next enum by number, so a new variant goes at the end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, VariantArray)]
pub enum ObjectiveState {
    /// It is not met yet, and still can be.
    #[default]
    Pending,
    /// It is met for now. Until the mission is won, it can still fail.
    Met,
    Failed,
}

/// Who has died.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, VariantArray)]
pub enum Casualty {
    #[default]
    Player,
    Villager,
}

/// What a win can earn.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, VariantArray,
)]
#[serde(rename_all = "lowercase")]
pub enum Medal {
    /// For holding out until the rain.
    Rain,
    /// For the houses that stand.
    Roofs,
    /// For the land that did not burn.
    Land,
}

impl Medal {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.as_array().unwrap();
}

/// For each of [`Medal::ALL`], whether it is in the set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Medals(pub [bool; Medal::ALL.len()]);

impl Medals {
    pub fn to_vec(self) -> Vec<Medal> {
        Medal::ALL.into_iter().filter(|medal| self.0[*medal as usize]).collect()
    }
}
