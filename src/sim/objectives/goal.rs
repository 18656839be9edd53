//! The scenario's `[goal]` table, which lists a mission's objectives and says how a win is scored.

use bevy::prelude::App;
use serde::{Deserialize, Serialize};

use super::{contain, evacuate, keep_houses, keep_road, planned_burn, protect, survive};
use crate::files::toml_file::Within;
use crate::frame::{FULL_HEALTH, ticks};
use crate::sim::level::Percent;
use crate::world::LevelError;

const POINTS_FOR_HEALTH: u64 = 500;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    /// The second at which the rain ends the mission.
    pub rain_at: Within<1, 21_600>,
    /// Whether everyone must hold out until then, even when every task is done.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub wait_for_rain: bool,
    /// The share of the houses that must stand.
    #[serde(default)]
    pub houses_percent: Percent,
    pub points_per_house: Option<Within<0, 100_000>>,
    pub points_for_land: Option<Within<0, 100_000>>,
    /// The burnt land that costs one of those.
    pub square_metres_per_point: Option<Within<1, 1_000_000>>,
    pub contain: Option<contain::Contain>,
    pub evacuate: Option<evacuate::Evacuate>,
    pub road: Option<keep_road::KeepRoad>,
    pub protect: Option<protect::Protect>,
    pub burn: Option<planned_burn::PlannedBurn>,
}

/// What a win's score is made of.
#[derive(Clone, Copy)]
pub struct Score {
    pub houses: u64,
    pub land: u64,
    pub health: u64,
}

impl Goal {
    pub const USUAL_POINTS_PER_HOUSE: u32 = 100;
    pub const USUAL_POINTS_FOR_LAND: u32 = 10_000;
    pub const USUAL_SQUARE_METRES_PER_POINT: u32 = 10;

    /// The goal of only holding out, with this share of the houses.
    pub fn until_rain(rain_at: Within<1, 21_600>, houses_percent: Percent) -> Self {
        let (wait_for_rain, points_per_house, points_for_land, square_metres_per_point) =
            Default::default();
        let (contain, evacuate, road, protect, burn) = Default::default();
        Self {
            rain_at,
            wait_for_rain,
            houses_percent,
            points_per_house,
            points_for_land,
            square_metres_per_point,
            contain,
            evacuate,
            road,
            protect,
            burn,
        }
    }

    /// Adds each objective to a simulation. If several fail in one tick, the debrief names the first.
    pub(super) fn add_objectives(self, app: &mut App) {
        let has_tasks = self.contain.is_some() || self.evacuate.is_some() || self.burn.is_some();
        survive::add(app, ticks(self.rain_at.0), self.wait_for_rain || !has_tasks);
        self.protect.into_iter().for_each(|objective| objective.add(app));
        keep_houses::add(app, self.houses_percent);
        self.contain.into_iter().for_each(|objective| objective.add(app));
        self.evacuate.into_iter().for_each(|objective| objective.add(app));
        self.road.into_iter().for_each(|objective| objective.add(app));
        self.burn.into_iter().for_each(|objective| objective.add(app));
    }

    pub fn houses_needed(&self, houses: usize) -> u32 {
        keep_houses::needed(houses as u32, self.houses_percent)
    }

    /// `health` is out of [`FULL_HEALTH`].
    pub fn score(&self, houses: u32, cells_burnt: u64, health: u16) -> Score {
        let per_house = self
            .points_per_house
            .map_or(Self::USUAL_POINTS_PER_HOUSE.into(), |points| points.0 as u64);
        let for_all_land = self
            .points_for_land
            .map_or(Self::USUAL_POINTS_FOR_LAND.into(), |points| points.0 as u64);
        let cells_per_point = self
            .square_metres_per_point
            .map_or(Self::USUAL_SQUARE_METRES_PER_POINT.into(), |metres| metres.0 as u64);
        Score {
            houses: u64::from(houses) * per_house,
            land: for_all_land.saturating_sub(cells_burnt / cells_per_point),
            health: u64::from(health) * POINTS_FOR_HEALTH / u64::from(FULL_HEALTH),
        }
    }

    /// What is wrong with these keys, if anything.
    pub fn flaw(&self) -> Option<LevelError> {
        let road = self.road.as_ref().and_then(|road| Some(("road", road.strip().flaw()?)));
        let burn = self.burn.as_ref().and_then(|burn| Some(("burn", burn.strip().flaw()?)));
        road.or(burn).map(|(key, cause)| LevelError::new(&["goal", key], cause))
    }
}
