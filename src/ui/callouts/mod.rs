//! Tells the player what the fire is doing, and where.
//!
//! `play/watch` finds out. Here `radio.rs` says each piece of news in a line, `places.rs` points at
//! it over the 3D picture, and `trail.rs` draws on the ground the way by which fire can still get to
//! the houses. `strip.rs` marks the ground that is still to be burnt.

mod places;
mod radio;
mod strip;
mod trail;

use bevy::prelude::*;

pub(super) use self::places::MarkedPlaces;
pub(super) use self::radio::headline;
pub(super) use self::trail::is_trail_wanted;
use super::context::{UiPass, UiSystems};
use crate::play::{Mode, Panel, Playing};

pub(super) fn plugin(app: &mut App) {
    let is_steered = |playing: Option<Res<Playing>>| {
        playing.is_some_and(|game| game.is_steered() && game.rewind.is_none())
    };
    let on_foot = (strip::show, trail::show, places::point)
        .chain()
        .distributive_run_if(in_state(Panel::Closed));
    let systems = (on_foot, radio::show).chain().distributive_run_if(is_steered);
    app.add_systems(UiPass, systems.run_if(in_state(Mode::Playing)).in_set(UiSystems::Game));
}
