//! A mission's progress: its objectives, whether it is won or lost, and its score and medals.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::fire::Cell;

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

/// What an objective asks for, and how far that has come. Sessions store what Serde makes of it, so
/// a new variant goes at the end, and so does a new field.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum ObjectiveKind {
    /// Nobody may die. The rain ends the mission, if nothing has before.
    Survive { until_tick: u64, casualty: Option<Casualty> },
    /// At least this many houses must stand.
    KeepHouses { needed: u32 },
    /// Every fire must be out, or inside a closed line with no house.
    Contain {
        /// While it is so, for how much longer it must stay so.
        ticks_to_hold: Option<u64>,
        fires_to_come: u32,
    },
    /// Everyone must get to a place.
    Evacuate { place: Cell, arrived: u32, needed: u32 },
    /// Flames may close a road for only so long in all.
    KeepRoad { closed_at: Option<Cell>, closed_ticks: u64, max_ticks: u64 },
    /// One house must stand.
    Protect { place: Cell, is_alight: bool },
    /// A strip of land must be burnt in time, and perhaps little else.
    PlannedBurn {
        percent: u8,
        needed_percent: u8,
        by_tick: u64,
        /// The square metres that have burnt outside the strip, and the most that may.
        outside: Option<[u64; 2]>,
    },
}

impl ObjectiveKind {
    /// As commands print it.
    pub fn word(self) -> &'static str {
        self.into()
    }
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

impl ObjectiveState {
    /// The state of something that must stay so.
    pub fn of_condition(holds: bool) -> Self {
        if holds { Self::Met } else { Self::Failed }
    }

    /// The state of something that must be done in time.
    pub fn of_task(is_done: bool, is_too_late: bool) -> Self {
        if is_done || is_too_late { Self::of_condition(is_done) } else { Self::Pending }
    }
}

/// Who has died.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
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
    /// For any win.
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
