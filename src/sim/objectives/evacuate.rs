//! The objective of getting every villager to a place before the rain. Its table is `[goal.evacuate]`.

use bevy::math::dvec2;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::list::ObjectiveApp;
use crate::files::toml_file::Within;
use crate::fire::Cell;
use crate::frame::{Mood, Objective, ObjectiveKind, ObjectiveState};
use crate::position::WorldPosition;
use crate::sim::Tick;
use crate::sim::weather::Rain;
use crate::world::Metres;
use crate::world::map::{cell_at, metres_apart};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Evacuate {
    pub x: Metres,
    pub z: Metres,
    /// Someone has arrived when they are within this many metres.
    pub radius: Option<Within<2, 1000>>,
}

impl Evacuate {
    pub const USUAL_RADIUS_METRES: f64 = 15.0;

    pub(super) fn add(self, app: &mut App) {
        let place = cell_at(dvec2(self.x.0, self.z.0));
        let radius = self.radius.map_or(Self::USUAL_RADIUS_METRES, |radius| radius.0);
        app.add_objective(
            move |tick: Res<Tick>,
                  rain: Res<Rain>,
                  villagers: Query<&WorldPosition, With<Mood>>| {
                let is_there =
                    |feet: &&WorldPosition| metres_apart(Cell::containing(**feet), place) <= radius;
                let (arrived, needed) =
                    (villagers.iter().filter(is_there).count() as u32, villagers.count() as u32);
                let state = ObjectiveState::of_task(arrived == needed, tick.0 >= rain.full_at_tick);
                Objective { kind: ObjectiveKind::Evacuate { place, arrived, needed }, state }
            },
        );
    }
}
