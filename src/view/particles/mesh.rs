//! One mesh of all the particles, made anew each frame and sorted from far to near.

use std::f32::consts::SQRT_2;

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::camera::visibility::NoFrustumCulling;
use bevy::math::FloatOrd;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use super::emitter::{Particle, Particles};
use crate::view::ViewState;
use crate::view::camera::AtEye;
use crate::view::materials::{Sprites, material};

const MESH: Handle<Mesh> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c05");

/// Bevy frees a slab of GPU memory when its last mesh goes. This spare mesh keeps the particles'
/// slab from being made anew in every frame.
#[derive(Component)]
struct Spare(#[expect(dead_code, reason = "it is only held")] Handle<Mesh>);

pub(super) fn spawn(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>) {
    let spare = Spare(meshes.add(mesh(Vec::new(), Quat::IDENTITY)));
    commands.spawn((Mesh3d(MESH), material::<Sprites>(), AtEye, NoFrustumCulling, spare));
}

pub(super) fn rebuild(
    (view, mut particles): (Res<ViewState>, ResMut<Particles>),
    mut meshes: ResMut<Assets<Mesh>>,
) -> Result {
    Ok(meshes.insert(&MESH, mesh(std::mem::take(&mut particles.0), view.eye.rotation()))?)
}

fn mesh(mut particles: Vec<Particle>, turn: Quat) -> Mesh {
    let (right, up, ahead) = (turn * Vec3::X, turn * Vec3::Y, turn * Vec3::NEG_Z);
    particles.retain(|particle| particle.position.dot(ahead) > 0.05);
    // Ties are settled by place, since the systems that emit run in any order.
    let key = |p: &Particle| [-p.position.dot(ahead), p.position.x].map(FloatOrd);
    particles.sort_by_key(key);
    // A mesh may not be empty.
    particles.push(Particle::default());

    let (mut positions, mut corners, mut colors) = (Vec::new(), Vec::new(), Vec::new());
    for Particle { position, radius, tail, color, hardness } in &particles {
        // A diamond just large enough for its disc.
        for corner in [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|corner| corner * SQRT_2) {
            let offset = (right * corner.x + up * corner.y) * radius;
            positions.push(position + offset + tail * corner.y.max(0.0));
            // A hard particle is drawn out to the diamond's own points.
            corners.push((corner * if *hardness > 2.0 { 0.72 } else { 1.0 }).extend(*hardness));
            colors.push(*color);
        }
    }
    let indices =
        (0..particles.len() as u32).flat_map(|n| [0, 1, 3, 1, 2, 3].map(|corner| 4 * n + corner));
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, corners)
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors)
        .with_inserted_indices(Indices::U32(indices.collect()))
}
