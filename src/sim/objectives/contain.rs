//! The objective of containing the fire: every fire of the scenario has started, and is out or
//! inside a closed line with no house. The rain contains what is left. Its table is `[goal.contain]`.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::list::ObjectiveApp;
use crate::files::toml_file::Within;
use crate::frame::{Objective, ObjectiveKind, ObjectiveState};
use crate::sim::Tick;
use crate::sim::weather::Rain;
use crate::sim::wildfire::{Containment, Outbreaks, WildfireSettings};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Contain {
    /// For how long the line must hold.
    pub seconds: Within<1, 600>,
}

impl Default for Contain {
    fn default() -> Self {
        Self { seconds: Within(5.0) }
    }
}

impl Contain {
    pub(super) fn add(self, app: &mut App) {
        Containment::require(app);
        let fires = app.world().resource::<WildfireSettings>().fire.len() as u32;
        app.add_objective(
            move |tick: Res<Tick>,
                  rain: Res<Rain>,
                  line: Res<Containment>,
                  started: Res<Outbreaks>| {
                let fires_to_come = fires - started.count;
                let ticks_to_hold = line.ticks_to_hold(&tick, self.seconds.0);
                let has_held = fires_to_come == 0 && ticks_to_hold == Some(0);
                let is_met = has_held || tick.0 >= rain.full_at_tick;
                let kind = ObjectiveKind::Contain { ticks_to_hold, fires_to_come };
                Objective { kind, state: ObjectiveState::of_task(is_met, false) }
            },
        );
    }
}
