//! Giving entities the meshes that streaming has delivered.

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{NoAutoAabb, VisibilityClass};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::meshes::{BuiltMesh, Model};
use super::{Effect, Graphics, ViewState, ViewSystems};
use crate::occlusion::{Occluder, OccluderMesh};
use crate::position::WorldPosition;

/// One mesh at each resident level of detail. A level may be empty.
#[derive(Default)]
pub(super) struct MeshLods(Vec<Option<(Handle<Mesh>, Aabb)>>);

impl MeshLods {
    pub fn new(built: Vec<Option<BuiltMesh>>, meshes: &mut Assets<Mesh>) -> Self {
        let mut add = |BuiltMesh { mesh, bounds: [min, max], .. }| {
            (meshes.add(mesh), Aabb::from_min_max(min, max))
        };
        Self(built.into_iter().map(|level| level.map(&mut add)).collect())
    }

    /// Gives an entity the `ideal` level, or the nearest below it. Returns whether that changed it.
    pub fn apply(&self, mut entity: EntityCommands, current: Option<&Mesh3d>, ideal: u8) -> bool {
        let level = self.0.iter().take(usize::from(ideal) + 1).next_back().and_then(Option::as_ref);
        let differs = level.map(|(mesh, _)| mesh.id()) != current.map(|mesh| mesh.id());
        match level {
            Some((mesh, bounds)) if differs => {
                entity.try_insert((Mesh3d(mesh.clone()), *bounds, NoAutoAabb));
            }
            // Bevy adds to the class each time a mesh is added and never takes away. An entity
            // that is in it twice can vanish.
            None if differs => _ = entity.try_remove::<(Mesh3d, VisibilityClass)>(),
            _ => {}
        }
        differs
    }
}

/// Draws an entity as a model, as soon as that is resident.
#[derive(Component, Clone, Copy, PartialEq)]
#[require(WorldPosition, Visibility)]
pub(super) struct ModelInstance(pub Model);

#[derive(Resource, Default)]
pub(super) struct ModelCache(pub HashMap<Model, (MeshLods, Option<OccluderMesh>)>);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<ModelCache>()
        .add_systems(Update, assign_meshes.in_set(ViewSystems::Derive));
}

/// The level of a model to draw at this distance, if it is drawn at all.
pub(super) fn model_level(model: Model, graphics: &Graphics, metres: f32) -> Option<u8> {
    let is_near = metres < graphics.either(90.0, 140.0) || !graphics.has(Effect::MeshDetail);
    (is_near || !matches!(model, Model::Trim(..))).then_some(is_near.into())
}

fn assign_meshes(
    mut commands: Commands,
    (view, graphics, cache): (Res<ViewState>, Res<Graphics>, Res<ModelCache>),
    entities: Query<(Entity, &ModelInstance, &WorldPosition, Option<&Mesh3d>)>,
) {
    let (eye, nothing) = (view.place(view.eye.position), (MeshLods::default(), None));
    for (entity, instance, position, current) in &entities {
        // A house stands until its ruin is ready.
        let stand_in =
            if let Model::Ruin(house) = instance.0 { Model::House(house) } else { instance.0 };
        let resident = cache.0.get(&instance.0).or_else(|| cache.0.get(&stand_in));
        let level = model_level(instance.0, &graphics, (*position - eye).length() as f32);
        let (levels, occluder) = resident.filter(|_| level.is_some()).unwrap_or(&nothing);
        if levels.apply(commands.entity(entity), current, level.unwrap_or(0)) {
            match occluder {
                Some(shape) => commands.entity(entity).try_insert(Occluder::Mesh(shape.clone())),
                None => commands.entity(entity).try_remove::<Occluder>(),
            };
        }
    }
}
