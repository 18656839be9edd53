//! The plugin panel: a switch for each, its figures and its controls.

mod figures;
mod plugins;
mod stages;
mod streaming;

use bevy::prelude::*;

pub(super) use self::figures::Figures;
use super::context::{UiPass, UiSystems};
use crate::play::{Panel, Playing};

pub(super) fn plugin(app: &mut App) {
    let forget_destination = |mut playing: If<ResMut<Playing>>| playing.destination = None;
    let systems = (forget_destination, plugins::show.run_if(in_state(Panel::Open))).chain();
    app.add_systems(UiPass, systems.in_set(UiSystems::Game));
}
