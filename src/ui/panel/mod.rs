//! The plugin panel, which Tab opens: a switch for each of the six plugins, with its statistics and
//! its controls.
//!
//! A switch that changes the simulation is sent as a command with the next tick, so that it is
//! recorded. The rest change only the picture. The panel also has the graphics effects and the
//! render stages.

mod culling_map;
mod ember_map;
mod plugins;
mod stages;
mod statistics;
mod streaming;

use bevy::prelude::*;

pub(super) use self::statistics::Statistics;
use super::context::{UiPass, UiSystems};
use crate::play::{Panel, Playing};

pub(super) fn plugin(app: &mut App) {
    let forget_destination = |mut playing: If<ResMut<Playing>>| playing.destination = None;
    let systems = (forget_destination, plugins::show.run_if(in_state(Panel::Open))).chain();
    app.init_resource::<ember_map::EmberLog>().add_systems(Update, ember_map::record);
    app.add_systems(UiPass, systems.in_set(UiSystems::Game));
}
