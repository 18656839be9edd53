//! Giving entities the meshes that streaming has delivered.

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{NoAutoAabb, VisibilityClass};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::meshes::{Built, Model};
use super::{Effect, Graphics, Shown};
use crate::occlusion::{Occluder, OccluderMesh};
use crate::position::WorldPosition;

/// One mesh at each resident level of detail. A level may be empty.
#[derive(Default)]
pub(super) struct Levels(Vec<Option<(Handle<Mesh>, Aabb)>>);

impl Levels {
    pub fn new(built: Vec<Option<Built>>, meshes: &mut Assets<Mesh>) -> Self {
        let mut add = |Built { mesh, bounds: [min, max], .. }| {
            (meshes.add(mesh), Aabb::from_min_max(min, max))
        };
        Self(built.into_iter().map(|level| level.map(&mut add)).collect())
    }

    /// Gives an entity the `ideal` level, or the nearest below it. Returns whether that changed it.
    pub fn dress(&self, mut entity: EntityCommands, worn: Option<&Mesh3d>, ideal: u8) -> bool {
        let level = self.0.iter().take(usize::from(ideal) + 1).next_back().and_then(Option::as_ref);
        let differs = level.map(|(mesh, _)| mesh.id()) != worn.map(|mesh| mesh.id());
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
pub(super) struct Wears(pub Model);

#[derive(Resource, Default)]
pub(super) struct Wardrobe(HashMap<Model, (Levels, Option<OccluderMesh>)>);

impl Wardrobe {
    pub fn insert(
        &mut self,
        model: Model,
        built: Vec<Option<Built>>,
        occluder: Option<OccluderMesh>,
        meshes: &mut Assets<Mesh>,
    ) {
        self.0.insert(model, (Levels::new(built, meshes), occluder));
    }

    pub fn remove(&mut self, model: Model) {
        self.0.remove(&model);
    }
}

/// The level of a model to draw at this distance, if it is drawn at all.
pub(super) fn model_level(model: Model, graphics: &Graphics, metres: f32) -> Option<u8> {
    let is_near = metres < graphics.either(90.0, 140.0) || !graphics.has(Effect::MeshDetail);
    (is_near || !matches!(model, Model::Trim(..))).then_some(is_near.into())
}

pub(super) fn dress(
    mut commands: Commands,
    (shown, graphics, wardrobe): (Res<Shown>, Res<Graphics>, Res<Wardrobe>),
    entities: Query<(Entity, &Wears, &WorldPosition, Option<&Mesh3d>)>,
) {
    let (eye, nothing) = (shown.place(shown.eye.position), (Levels::default(), None));
    for (entity, wears, position, worn) in &entities {
        let resident = wardrobe.0.get(&wears.0);
        // A house stands until its ruin is ready.
        let standing = if let Model::Ruin(house) = wears.0 {
            wardrobe.0.get(&Model::House(house))
        } else {
            None
        };
        let level = model_level(wears.0, &graphics, (*position - eye).length() as f32);
        let (levels, occluder) =
            resident.or(standing).filter(|_| level.is_some()).unwrap_or(&nothing);
        if levels.dress(commands.entity(entity), worn, level.unwrap_or(0)) {
            match occluder {
                Some(shape) => commands.entity(entity).try_insert(Occluder::Mesh(shape.clone())),
                None => commands.entity(entity).try_remove::<Occluder>(),
            };
        }
    }
}
