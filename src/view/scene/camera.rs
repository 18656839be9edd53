//! Moves the camera to the viewpoint, and applies the floating origin and occlusion culling switches.

use bevy::prelude::*;

use super::graphics::Graphics;
use super::order::ViewSystems;
use super::state::ViewState;
use crate::frame::Switch;
use crate::occlusion::{OcclusionPlugin, OcclusionSettings};
use crate::position::{FixedPointPlugin, FixedPointSettings, WorldPosition};
use crate::render::GameCamera;

pub fn plugin(app: &mut App) {
    // The houses and hills have occluders of their own, which cost less than automatic ones.
    let mut occlusion = OcclusionSettings::default();
    occlusion.automatic.enabled = false;
    let set_projection = set_projection.run_if(resource_changed::<Graphics>);
    app.add_plugins((FixedPointPlugin, OcclusionPlugin))
        .insert_resource(occlusion)
        .add_systems(Update, (follow_eye, set_projection).in_set(ViewSystems::Prepare));
}

fn follow_eye(
    view: Res<ViewState>,
    mut camera: Single<(&mut Transform, &mut WorldPosition), With<GameCamera>>,
    mut position: ResMut<FixedPointSettings>,
    mut occlusion: ResMut<OcclusionSettings>,
) {
    position.enabled = view.switches.is_on(Switch::FixedPoint);
    occlusion.enabled = view.switches.is_on(Switch::Occlusion);
    camera.0.rotation = view.eye.rotation();
    *camera.1 = view.place(view.eye.position);
}

fn set_projection(graphics: Res<Graphics>, mut lens: Single<&mut Projection, With<GameCamera>>) {
    let fov = graphics.field_of_view_degrees.to_radians();
    **lens = PerspectiveProjection { fov, near: 0.05, far: 600.0, ..default() }.into();
}
