//! One mesh that is made anew in every frame, for all that keeps changing shape: hoses, cloth
//! and tracks.

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::materials;
use super::model_draws::ShadowId;
use super::order::ViewSystems;
use crate::render::{CameraCulling, Draw, DrawList, DynamicMesh, Instance};
use crate::rng::Stream;

/// Add faces to it up to [`ViewSystems::Derive`]. Their corners are vectors from the eye.
#[derive(Resource, Default, Deref, DerefMut)]
pub struct FrameMesh {
    #[deref]
    faces: DynamicMesh,
    /// With the number of its indices.
    uploaded: Option<(Handle<Mesh>, u32)>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<FrameMesh>()
        .add_systems(Update, upload.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, draw.in_set(ViewSystems::Draws));
}

fn upload(mut mesh: ResMut<FrameMesh>, mut meshes: ResMut<Assets<Mesh>>) {
    let finished = std::mem::take(&mut mesh.faces).finish();
    mesh.uploaded = finished.map(|(mesh, indices)| (meshes.add(mesh), indices));
}

fn draw(mesh: Res<FrameMesh>, culling: Res<CameraCulling>, mut list: ResMut<DrawList>) {
    let Some((mesh, indices)) = &mesh.uploaded else { return };
    let id = ShadowId::of(Stream::named("strands"));
    let instance = Instance::new(Affine3A::from_translation(culling.eye), id.0);
    list.eye.draws.push(Draw::new(&materials::HOUSES, mesh, 0..*indices, instance));
}
