//! Watching a landscape's fire from the air, where the player can hurry it on and choose a place to
//! drop in.
//!
//! This is not the 3D renderer, which draws only a few hundred metres. It is a map that fills the
//! screen: `scene.rs` drapes a picture of the land and the fire over a mesh of the relief,
//! `camera.rs` tilts that with an oblique projection, and `controls.rs` has the input and the
//! cards.

mod camera;
mod controls;
mod scene;

use bevy::prelude::*;

use self::camera::AirCamera;
use self::scene::AirScene;
use super::context::{UiPass, UiSystems};
use crate::play::Panel;

pub(super) fn plugin(app: &mut App) {
    let systems = (scene::show, controls::steer, controls::show_figures, controls::show).chain();
    let forget = |mut commands: Commands| commands.insert_resource(AirScene::default());
    app.init_resource::<AirScene>()
        .init_resource::<AirCamera>()
        .add_systems(OnEnter(Panel::Air), camera::frame_the_fire)
        .add_systems(OnExit(Panel::Air), forget)
        .add_systems(UiPass, systems.run_if(in_state(Panel::Air)).in_set(UiSystems::Game));
}
