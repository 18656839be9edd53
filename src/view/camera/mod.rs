//! The camera, with its origin and its culling.

use bevy::camera::Hdr;
use bevy::core_pipeline::prepass::DepthPrepass;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::post_process::bloom::Bloom;
use bevy::prelude::*;
use bevy::render::view::NoIndirectDrawing;

use super::{Effect, Graphics, ViewState, ViewSystems};
use crate::occlusion::{OcclusionPlugin, OcclusionSettings};
use crate::position::{FixedPointPlugin, FixedPointSettings, OriginFocus, WorldPosition};
use crate::sim::Switch;

#[derive(Component)]
pub struct GameCamera;

/// Keeps an entity whose mesh is built round the eye at the eye.
#[derive(Component)]
#[require(WorldPosition)]
pub(super) struct AtEye;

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
    commands.spawn((GameCamera, Camera3d::default(), OriginFocus, AtEye, lean));
}

fn follow_eye(
    view: Res<ViewState>,
    mut camera: Single<&mut Transform, With<GameCamera>>,
    mut followers: Query<&mut WorldPosition, With<AtEye>>,
    (mut position, mut occlusion): (ResMut<FixedPointSettings>, ResMut<OcclusionSettings>),
) {
    position.enabled = view.switches.is_on(Switch::FixedPoint);
    occlusion.enabled = view.switches.is_on(Switch::Occlusion);
    camera.rotation = view.eye.rotation();
    followers.iter_mut().for_each(|mut position| *position = view.place(view.eye.position));
}

fn apply_graphics(
    mut commands: Commands,
    graphics: Res<Graphics>,
    camera: Single<Entity, With<GameCamera>>,
) {
    let fov = graphics.field_of_view_degrees.to_radians();
    let lens = PerspectiveProjection { fov, near: 0.05, far: 600.0, ..default() };
    let samples = if graphics.has(Effect::Antialiasing) { Msaa::Sample4 } else { Msaa::Off };
    let mut camera = commands.entity(*camera);
    camera.insert((Projection::from(lens), samples));
    if graphics.has(Effect::Bloom) {
        camera.insert(Bloom { intensity: 0.12, ..Bloom::NATURAL });
    } else {
        camera.remove::<(Bloom, Hdr)>();
    }
    if graphics.needs_air() || graphics.has(Effect::SoftParticles) {
        camera.insert(DepthPrepass);
    } else {
        camera.remove::<DepthPrepass>();
    }
}
