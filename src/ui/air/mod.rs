//! The interface of the view from the air, where the player can watch the fire, give orders, hurry it on, and choose a
//! place to drop in.
//!
//! The picture is the same world as ever, through the camera of `play/air`. `overlay.rs` draws the people and
//! the fire's isochrones over it, and `controls.rs` has the input and the cards. `planning.rs` draws orders.

mod controls;
mod orders_overlay;
mod overlay;
mod planning;
mod projection;

use bevy::prelude::*;

use super::context::{UiPass, UiSystems};
use crate::play::{AirCamera, Mode, Panel};

pub(super) fn plugin(app: &mut App) {
    let has_arrived = |camera: Res<AirCamera>| camera.has_arrived();
    let aloft = (overlay::show, planning::draw_line, controls::steer).chain().run_if(has_arrived);
    let systems = (
        aloft,
        controls::show_figures,
        controls::show,
        planning::show.run_if(in_state(Mode::Playing)),
    )
        .chain();
    app.add_systems(UiPass, systems.run_if(in_state(Panel::Air)).in_set(UiSystems::Game));
}
