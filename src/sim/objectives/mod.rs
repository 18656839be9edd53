//! Tracks a mission's objectives, and decides whether it is won or lost.
//!
//! A mission is a list of objectives, and each is a file here. It has its own table in the scenario's
//! `[goal]`, and a system that says in every tick how it stands. `goal.rs` lists them. `judging.rs` then
//! ends the mission: it is lost when any objective has failed, and won when all are met.
//!
//! # Adding an objective
//!
//! This one limits the land that may burn.
//!
//! 1. Write `src/sim/objectives/save_land.rs`, with its table of the scenario, and a system that says how it stands.
//!
//!    ```ignore
//!    use bevy::prelude::*;
//!    use serde::{Deserialize, Serialize};
//!
//!    use super::list::ObjectiveApp;
//!    use crate::fire::FireField;
//!    use crate::frame::{Objective, ObjectiveKind, ObjectiveState};
//!
//!    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
//!    #[serde(deny_unknown_fields)]
//!    pub struct SaveLand {
//!        pub square_metres: u64,
//!    }
//!
//!    impl SaveLand {
//!        pub(super) fn add(self, app: &mut App) {
//!            app.add_objective(move |field: Res<FireField>| {
//!                let state = ObjectiveState::of_condition(field.cells_burnt() <= self.square_metres);
//!                Objective { kind: ObjectiveKind::SaveLand { square_metres: self.square_metres }, state }
//!            });
//!        }
//!    }
//!    ```
//!
//! 2. Put `SaveLand { square_metres: u64 }` last in `ObjectiveKind`, in `src/frame/mission.rs`. Sessions store it with no more code.
//!    Register the file with `mod save_land;` in the `mod.rs` beside it. In `goal.rs`, give `Goal` the field
//!    `pub land: Option<super::save_land::SaveLand>`, and `add_objectives` the line `self.land.into_iter().for_each(|objective| objective.add(app));`.
//! 3. Write `src/ui/objectives/save_land.rs`, with its words for the briefing, the HUD and the debrief.
//!
//!    ```ignore
//!    use super::words::ObjectiveWords;
//!    use crate::frame::Frame;
//!    use crate::ui::widgets::TEXT;
//!
//!    pub(super) fn words(frame: &Frame, square_metres: u64) -> ObjectiveWords {
//!        ObjectiveWords {
//!            briefing: format!("Let no more than {square_metres} m² burn."),
//!            hud: format!("{} of {square_metres} m² burnt", frame.fire.cells_burnt),
//!            hud_color: TEXT,
//!            failure: "Too much land has burnt",
//!            ..ObjectiveWords::default()
//!        }
//!    }
//!    ```
//!
//! 4. Register it with `mod save_land;` in the `mod.rs` beside it, and `SaveLand { square_metres } => super::save_land::words(frame, square_metres)` in `table.rs`.
//!
//! A scenario can now say `land = { square_metres = 500 }` under `[goal]`.

mod contain;
mod evacuate;
mod goal;
mod house_count;
mod judging;
mod keep_houses;
mod keep_road;
mod list;
mod planned_burn;
mod protect;
mod settings;
mod strip;
mod survive;

use bevy::prelude::*;

pub use self::contain::Contain;
pub use self::evacuate::Evacuate;
pub use self::goal::{Goal, Score};
pub use self::keep_road::KeepRoad;
pub use self::planned_burn::PlannedBurn;
pub use self::protect::Protect;
pub use self::settings::{Mission, ObjectiveSettings};
pub use self::strip::Strip;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((list::plugin, house_count::plugin, judging::plugin));
    if let Some(goal) = app.world().resource::<ObjectiveSettings>().goal.clone() {
        goal.add_objectives(app);
    }
}
