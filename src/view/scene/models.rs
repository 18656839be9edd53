use bevy::camera::visibility::VisibilityClass;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use crate::occlusion::{Occluder, OccluderMesh};
use crate::position::WorldPosition;
use crate::view::draws::{Cullable, SlidingMesh};
use crate::view::meshes::Model;
use crate::view::{Effect, Graphics, ViewState};

/// Further off, a house has no trim and only the coarse end of its window.
const DETAIL_METRES: f32 = 150.0;
/// Further off, a house hides little, and may be only a picture.
const OCCLUDING_METRES: f32 = 100.0;

/// Draws an entity as a model, as soon as that is resident.
#[derive(Component, Clone, Copy, PartialEq)]
#[require(WorldPosition, Visibility)]
pub struct ModelInstance(pub Model);

#[derive(Component)]
#[require(Cullable)]
pub struct ModelMesh(pub SlidingMesh);

#[derive(Resource, Default)]
pub struct ModelCache(pub HashMap<Model, (Option<SlidingMesh>, Option<OccluderMesh>)>);

/// The level of a model that is needed at this distance, if it is drawn at all.
pub fn model_level(model: Model, graphics: &Graphics, metres: f32) -> Option<u8> {
    let is_near = metres < DETAIL_METRES || !graphics.has(Effect::MeshDetail);
    (is_near || !matches!(model, Model::Trim(..))).then_some(is_near.into())
}

pub(super) fn assign_meshes(
    mut commands: Commands,
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    cache: Res<ModelCache>,
    entities: Query<(Entity, &ModelInstance, &WorldPosition, Option<&ModelMesh>, Has<Occluder>)>,
) {
    let eye = view.place(view.eye.position);
    for (entity, &ModelInstance(model), position, current, is_occluding) in &entities {
        // A house stands until its ruin is ready.
        let stand_in =
            model.counterpart().filter(|_| matches!(model, Model::Ruin(_))).unwrap_or(model);
        let metres = (*position - eye).length() as f32;
        let resident = model_level(model, &graphics, metres)
            .and_then(|_| cache.0.get(&model).or_else(|| cache.0.get(&stand_in)));
        let (mesh, occluder) = resident.map_or((None, None), |(a, b)| (a.as_ref(), b.as_ref()));
        let occluder = occluder.filter(|_| metres < OCCLUDING_METRES);
        let id = |mesh: &SlidingMesh| mesh.mesh.id();
        if mesh.map(id) == current.map(|mesh| id(&mesh.0)) && occluder.is_some() == is_occluding {
            continue;
        }
        let mut entity = commands.entity(entity);
        match mesh {
            Some(mesh) => entity.try_insert((ModelMesh(mesh.clone()), mesh.bounds)),
            // Bevy adds to the class each time, and never takes away.
            None => entity.try_remove::<(ModelMesh, Cullable, VisibilityClass)>(),
        };
        match occluder {
            Some(shape) => entity.try_insert(Occluder::Mesh(shape.clone())),
            None => entity.try_remove::<Occluder>(),
        };
    }
}
