//! The objective of burning a planned strip of land in time, and perhaps little else. Its table is
//! `[goal.burn]`.

use std::sync::Arc;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::list::ObjectiveApp;
use super::strip::Strip;
use crate::files::toml_file::Within;
use crate::fire::{Cell, FireField};
use crate::frame::{Objective, ObjectiveKind, ObjectiveState, ticks};
use crate::sim::level::Seconds;
use crate::sim::weather::Rain;
use crate::sim::wildfire::BurnTracker;
use crate::sim::{InitState, StatePart, Tick};
use crate::world::Metres;

const TICKS_PER_LOOK: u64 = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlannedBurn {
    pub points: Vec<[Metres; 2]>,
    pub width: Within<1, 300>,
    /// The share of the strip's fuel that must have caught.
    pub percent: Within<1, 100>,
    /// The second by which it must have. It is that of the rain unless given.
    pub by: Option<Seconds>,
    /// The most that may burn outside the strip.
    pub hectares_outside: Option<Within<0, 1_000_000>>,
}

impl Default for PlannedBurn {
    fn default() -> Self {
        let (width, percent) = (Within(10.0), Within(80.0));
        Self { points: Vec::new(), width, percent, by: None, hectares_outside: None }
    }
}

#[derive(Resource, Clone, Default, Serialize)]
struct BurnPlan {
    /// The cells of the strip that had fuel at the start.
    #[serde(skip)]
    cells: Arc<[Cell]>,
    /// How many of them have caught.
    caught: u64,
}

impl PlannedBurn {
    pub fn strip(&self) -> Strip<'_> {
        Strip { points: &self.points, width: self.width.0 }
    }

    pub(super) fn add(self, app: &mut App) {
        let (field, rain) = (app.world().resource::<FireField>(), app.world().resource::<Rain>());
        let cells = self.strip().cells().into_iter().filter(|cell| field.has_fuel(*cell)).collect();
        let by_tick = self.by.map_or(u64::MAX, |by| ticks(by.0)).min(rain.full_at_tick);
        let most_outside = self.hectares_outside.map(|hectares| (hectares.0 * 10_000.0) as u64);
        let needed_percent = self.percent.0 as u8;
        let check = move |tick: Res<Tick>,
                          field: Res<FireField>,
                          fire: Res<BurnTracker>,
                          mut plan: ResMut<BurnPlan>| {
            if tick.0.is_multiple_of(TICKS_PER_LOOK) {
                let caught = plan.cells.iter().filter(|cell| fire.map.at(**cell).has_caught());
                // Digging up burnt ground does not undo the burn.
                plan.caught = plan.caught.max(caught.count() as u64);
            }
            let percent =
                (100 * plan.caught).checked_div(plan.cells.len() as u64).unwrap_or(100) as u8;
            let outside =
                most_outside.map(|most| [field.cells_burnt().saturating_sub(plan.caught), most]);
            let state = match outside {
                Some([burnt, most]) if burnt > most => ObjectiveState::Failed,
                _ => ObjectiveState::of_task(percent >= needed_percent, tick.0 >= by_tick),
            };
            let kind = ObjectiveKind::PlannedBurn { percent, needed_percent, by_tick, outside };
            Objective { kind, state }
        };
        app.insert_resource(BurnPlan { cells, caught: 0 })
            .init_rewound_resource::<BurnPlan>(StatePart::Mission)
            .add_objective(check);
    }
}
