//! Watching a landscape's fire from the air, hurrying it on, and dropping in.

mod camera;
mod controls;
mod scene;

use bevy::prelude::*;

use self::camera::AirCamera;
use self::scene::AirScene;
use super::context::{UiPass, UiSystems};
use crate::play::Panel;

pub(super) fn plugin(app: &mut App) {
    let systems = (scene::show, controls::steer, controls::show).chain();
    let forget = |mut commands: Commands| commands.insert_resource(AirScene::default());
    app.init_resource::<AirScene>()
        .init_resource::<AirCamera>()
        .add_systems(OnEnter(Panel::Air), camera::frame_the_fire)
        .add_systems(OnExit(Panel::Air), forget)
        .add_systems(UiPass, systems.run_if(in_state(Panel::Air)).in_set(UiSystems::Game));
}
