//! The head-up display: the goal at the top, the minimap at the right, and water, health and tools
//! at the foot.
//!
//! All of it is read from the frame that the view shows, so it is the same in play, in a rewind and
//! in a replay. The plugin says when each part is visible.

mod gauges;
mod minimap;

use bevy::prelude::*;

use super::context::{UiPass, UiSystems};
use crate::play::{Celebration, Mode, Panel, shows_debrief};

pub(super) fn plugin(app: &mut App) {
    let is_first_person = |view: Res<crate::view::ViewState>| view.is_first_person;
    let tools = gauges::show_tools.run_if(in_state(Mode::Playing));
    let is_on_foot = in_state(Panel::Closed).and_then(is_first_person);
    let equipment = (gauges::show_supplies, gauges::show_race, tools).chain().run_if(is_on_foot);
    let on_the_ground =
        (gauges::show_fire_clock, minimap::show).chain().run_if(not(in_state(Panel::Air)));
    let systems = (gauges::show_goal, equipment, on_the_ground).chain();
    app.add_systems(
        UiPass,
        systems
            .run_if(not(shows_debrief.or_else(resource_exists::<Celebration>)))
            .in_set(UiSystems::Hud),
    );
}
