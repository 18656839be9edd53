use bevy::camera::Hdr;
use bevy::core_pipeline::prepass::DepthPrepass;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::post_process::bloom::Bloom;
use bevy::prelude::*;
use bevy::render::view::NoIndirectDrawing;

use super::{Effect, Graphics, Quality, Shown};
use crate::lighting::ShSettings;
use crate::position::{OriginFocus, WorldPosition};

#[derive(Component)]
pub struct GameCamera;

/// Keeps an entity whose mesh is built round the eye at the eye.
#[derive(Component)]
#[require(WorldPosition)]
pub(super) struct AtEye;

pub(super) fn spawn(mut commands: Commands, mut clusters: ResMut<GlobalClusterSettings>) {
    clusters.gpu_clustering = None;
    // The materials do their own tone mapping, which saves a pass. There are too few meshes for
    // indirect drawing to pay, and no clustered lights.
    let lean =
        (Tonemapping::None, DebandDither::Disabled, NoIndirectDrawing, ClusterConfig::Single);
    commands.spawn((GameCamera, Camera3d::default(), OriginFocus, AtEye, lean));
}

pub(super) fn follow(
    shown: Res<Shown>,
    mut camera: Single<&mut Transform, With<GameCamera>>,
    mut followers: Query<&mut WorldPosition, With<AtEye>>,
) {
    camera.rotation = shown.eye.rotation();
    followers.iter_mut().for_each(|mut position| *position = shown.place(shown.eye.position));
}

pub(super) fn apply_graphics(
    mut commands: Commands,
    graphics: Res<Graphics>,
    camera: Single<Entity, With<GameCamera>>,
    mut lighting: ResMut<ShSettings>,
    mut quality: Local<Option<Quality>>,
) {
    if !graphics.is_changed() {
        return;
    }
    if quality.replace(graphics.quality) != Some(graphics.quality) {
        lighting.real_lights = graphics.either(1, 2);
    }
    let lens = PerspectiveProjection {
        fov: graphics.field_of_view_degrees.to_radians(),
        near: 0.05,
        far: 600.0,
        ..default()
    };
    let mut camera = commands.entity(*camera);
    camera.insert((
        Projection::from(lens),
        if graphics.has(Effect::Antialiasing) { Msaa::Sample4 } else { Msaa::Off },
    ));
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
