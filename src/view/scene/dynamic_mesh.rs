//! What has a new shape in every frame: hoses, cloth, puddles and tracks. All of it is one mesh.

mod cloths;
mod hoses;
mod puddles;
mod sketch;

use bevy::math::Affine3A;
use bevy::prelude::*;

use self::sketch::Sketch;
use super::draws::{Draw, DrawList, Instance, Sight};
use super::materials::GameMaterial;
use super::models::ShadowId;
use super::{ViewState, ViewSystems};
use crate::rng::Stream;

/// With the number of its indices. It is counted from the eye.
#[derive(Resource, Default)]
struct Strands(Option<(Handle<Mesh>, u32)>);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Strands>()
        .add_systems(Update, build.in_set(ViewSystems::Derive))
        .add_systems(PostUpdate, draw.in_set(ViewSystems::Draws));
}

fn build(view: Res<ViewState>, mut strands: ResMut<Strands>, mut meshes: ResMut<Assets<Mesh>>) {
    let mut sketch = Sketch::default();
    hoses::sketch(&view, &mut sketch);
    cloths::sketch(&view, &mut sketch);
    puddles::sketch(&view, &mut sketch);
    strands.0 = sketch.finish().map(|(mesh, indices)| (meshes.add(mesh), indices));
}

fn draw(strands: Res<Strands>, sight: Res<Sight>, mut list: ResMut<DrawList>) {
    let instance = Instance::new(
        Affine3A::from_translation(sight.eye),
        ShadowId::of(Stream::named("strands")).0,
    );
    list.eye.draws.extend(
        strands
            .0
            .iter()
            .map(|(mesh, indices)| Draw::new(GameMaterial::Houses, mesh, 0..*indices, instance)),
    );
}
