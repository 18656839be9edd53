//! One mesh of all the particles, made anew each frame and sorted from far to near.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::camera::visibility::NoFrustumCulling;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use super::blazes::Blazes;
use super::camera::AtEye;
use super::emitters::Emitter;
use super::paint::{Particles, paint};
use super::sky::Daylight;
use super::{Graphics, Shown};

const MESH: Handle<Mesh> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c05");

#[derive(Clone, Copy, Default)]
pub(super) struct Particle {
    /// From the eye.
    pub position: Vec3,
    pub radius: f32,
    /// Added to its top corner, which draws it out into a tongue or a streak.
    pub tail: Vec3,
    /// Premultiplied: with no alpha it adds light, and with alpha it covers.
    pub color: Vec4,
    /// 1 is a soft ball, and more gives it an edge.
    pub hardness: f32,
}

/// Bevy frees a slab of GPU memory when its last mesh goes. This spare mesh keeps the particles'
/// slab from being made anew in every frame.
#[derive(Component)]
struct Spare(#[expect(dead_code, reason = "it is only held")] Handle<Mesh>);

pub(super) fn spawn(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>) {
    let spare = Spare(meshes.add(mesh(Vec::new(), Quat::IDENTITY)));
    commands.spawn((Mesh3d(MESH), paint::<Particles>(), AtEye, NoFrustumCulling, spare));
}

pub(super) fn emit(
    (shown, graphics, blazes, daylight): (Res<Shown>, Res<Graphics>, Res<Blazes>, Res<Daylight>),
    mut meshes: ResMut<Assets<Mesh>>,
) -> Result {
    let particles = Emitter::all(&shown, &graphics, &blazes, &daylight);
    Ok(meshes.insert(&MESH, mesh(particles, shown.eye.rotation()))?)
}

fn mesh(mut particles: Vec<Particle>, turn: Quat) -> Mesh {
    let (right, up, ahead) = (turn * Vec3::X, turn * Vec3::Y, turn * Vec3::NEG_Z);
    particles.retain(|particle| particle.position.dot(ahead) > 0.05);
    particles.sort_by(|a, b| b.position.dot(ahead).total_cmp(&a.position.dot(ahead)));
    // A mesh may not be empty.
    particles.push(Particle::default());

    let (mut positions, mut corners, mut colors) = (Vec::new(), Vec::new(), Vec::new());
    for Particle { position, radius, tail, color, hardness } in &particles {
        // A diamond just large enough for its disc.
        for corner in [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y]
            .map(|corner| corner * std::f32::consts::SQRT_2)
        {
            positions.push(
                position + (right * corner.x + up * corner.y) * radius + tail * corner.y.max(0.0),
            );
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
