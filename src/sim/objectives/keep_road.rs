//! The objective of keeping a road open. Flames on it or beside it close it, and it may be closed
//! for only so long in all. Its table is `[goal.road]`.

use std::sync::Arc;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::list::ObjectiveApp;
use super::strip::Strip;
use crate::files::toml_file::Within;
use crate::fire::Cell;
use crate::frame::{Objective, ObjectiveKind, ObjectiveState, ticks};
use crate::sim::level::Seconds;
use crate::sim::wildfire::BurnTracker;
use crate::sim::{InitState, StatePart, Tick};
use crate::world::Metres;

const TICKS_PER_LOOK: u64 = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct KeepRoad {
    pub points: Vec<[Metres; 2]>,
    /// Of the strip that must be free of flames, which is the road and its verges.
    pub width: Within<1, 100>,
    pub seconds: Seconds,
}

impl Default for KeepRoad {
    fn default() -> Self {
        Self { points: Vec::new(), width: Within(8.0), seconds: Within(15.0) }
    }
}

#[derive(Resource, Clone, Default, Serialize)]
struct Road {
    #[serde(skip)]
    cells: Arc<[Cell]>,
    max_ticks: u64,
    closed_at: Option<Cell>,
    closed_ticks: u64,
}

impl KeepRoad {
    pub fn strip(&self) -> Strip<'_> {
        Strip { points: &self.points, width: self.width.0 }
    }

    pub(super) fn add(self, app: &mut App) {
        let (cells, max_ticks) = (self.strip().cells().into(), ticks(self.seconds.0));
        app.insert_resource(Road { cells, max_ticks, ..default() })
            .init_rewound_resource::<Road>(StatePart::Mission)
            .add_objective(check);
    }
}

fn check(tick: Res<Tick>, fire: Res<BurnTracker>, mut road: ResMut<Road>) -> Objective {
    if tick.0.is_multiple_of(TICKS_PER_LOOK) {
        road.closed_at = road.cells.iter().copied().find(|cell| fire.map.at(*cell).is_burning());
        road.closed_ticks += road.closed_at.map_or(0, |_| TICKS_PER_LOOK);
    }
    let Road { closed_at, closed_ticks, max_ticks, .. } = *road;
    let state = ObjectiveState::of_condition(closed_ticks <= max_ticks);
    Objective { kind: ObjectiveKind::KeepRoad { closed_at, closed_ticks, max_ticks }, state }
}
