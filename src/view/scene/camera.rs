//! The camera, with its origin and its culling.

use bevy::camera::MsaaWriteback;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::prelude::*;
use bevy::render::view::NoIndirectDrawing;

use super::{Graphics, ViewState, ViewSystems};
use crate::frame::Switch;
use crate::occlusion::{OcclusionPlugin, OcclusionSettings};
use crate::position::{FixedPointPlugin, FixedPointSettings, OriginFocus, WorldPosition};

#[derive(Component)]
#[require(WorldPosition)]
pub struct GameCamera;

pub(super) fn plugin(app: &mut App) {
    let apply_graphics = apply_graphics.run_if(resource_changed::<Graphics>);
    // The houses and hills have stand-ins, which cost less than their meshes.
    let mut occlusion = OcclusionSettings::default();
    occlusion.automatic.enabled = false;
    app.add_plugins((FixedPointPlugin, OcclusionPlugin))
        .insert_resource(occlusion)
        .add_systems(Startup, spawn)
        .add_systems(Update, (follow_eye, apply_graphics).in_set(ViewSystems::Prepare));
}

fn spawn(mut commands: Commands, mut clusters: ResMut<GlobalClusterSettings>) {
    clusters.gpu_clustering = None;
    // The materials do their own tone mapping, which saves a pass. There are too few meshes for
    // indirect drawing to pay, and no clustered lights.
    let lean =
        (Tonemapping::None, DebandDither::Disabled, NoIndirectDrawing, ClusterConfig::Single);
    let camera = Camera { msaa_writeback: MsaaWriteback::Off, ..default() };
    commands.spawn((GameCamera, Camera3d::default(), camera, Msaa::Off, OriginFocus, lean));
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

fn apply_graphics(graphics: Res<Graphics>, mut lens: Single<&mut Projection, With<GameCamera>>) {
    let fov = graphics.field_of_view_degrees.to_radians();
    **lens = PerspectiveProjection { fov, near: 0.05, far: 600.0, ..default() }.into();
}
