//! The one camera, with all of Bevy's work that the stages do not need switched off.

use bevy::camera::MsaaWriteback;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::prelude::*;
use bevy::render::view::NoIndirectDrawing;

use crate::position::{OriginFocus, WorldPosition};

/// Marks the camera whose picture the stages draw.
#[derive(Component)]
#[require(WorldPosition, OriginFocus, Camera3d)]
pub struct GameCamera;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn);
}

fn spawn(mut commands: Commands, mut clusters: ResMut<GlobalClusterSettings>) {
    clusters.gpu_clustering = None;
    // The materials do their own tone mapping, which saves a pass. There are too few meshes for
    // indirect drawing to pay, and no clustered lights.
    let lean =
        (Tonemapping::None, DebandDither::Disabled, NoIndirectDrawing, ClusterConfig::Single);
    let camera = Camera { msaa_writeback: MsaaWriteback::Off, ..default() };
    commands.spawn((GameCamera, camera, Msaa::Off, lean));
}
