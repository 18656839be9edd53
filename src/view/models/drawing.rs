use bevy::ecs::system::SystemParam;
use bevy::mesh::MeshTag;
use bevy::prelude::*;

use super::instances::{ModelInstance, ModelMesh};
use crate::rng::Stream;
use crate::view::draws::{Draw, DrawList, Instance, Sight};
use crate::view::materials::GameMaterial;
use crate::view::meshes::Model;

/// A model that belongs to no chunk.
#[derive(Component, Default)]
pub struct Moving;

/// The parts of one object share it. Two objects that share it by chance shadow by depth alone.
#[derive(Component, Clone, Copy)]
pub struct ShadowId(pub u16);

impl ShadowId {
    pub const GROUND: Self = Self(1);

    pub fn of(stream: Stream) -> Self {
        Self(((stream.to_bits() >> 48) as u16).max(2))
    }
}

#[derive(SystemParam)]
pub struct ModelDraws<'w, 's>(
    Query<
        'w,
        's,
        (
            (&'static ModelInstance, &'static ModelMesh, &'static InheritedVisibility),
            (&'static GlobalTransform, &'static ShadowId, Option<&'static MeshTag>),
        ),
    >,
);

impl ModelDraws<'_, '_> {
    /// `tolerance` is given the centre and radius of the model, and gives metres unless it is not wanted.
    pub fn draw(
        &self,
        entity: Entity,
        tolerance: impl Fn(Vec3, f32) -> Option<f32>,
    ) -> Option<Draw> {
        let ((model, ModelMesh(mesh), is_shown), (transform, id, tag)) = self.0.get(entity).ok()?;
        let material = match model.0 {
            Model::House(_) | Model::Trim(..) | Model::Ruin(_) | Model::Lantern => {
                GameMaterial::Houses
            }
            _ => GameMaterial::Loose,
        };
        let mut instance = Instance::new(transform.affine(), id.0);
        instance.tag = tag.map_or(0.0, |tag| tag.0 as f32);
        let scale = transform.affine().x_axis.length();
        let centre = transform.transform_point(mesh.bounds.center.into());
        let tolerance = tolerance(centre, mesh.bounds.half_extents.length() * scale)?;
        is_shown.get().then(|| Draw::sliding(material, mesh, instance, (tolerance, scale)))
    }

    /// As the eye sees it, if it does.
    pub fn seen(&self, entity: Entity, sight: &Sight) -> Option<Draw> {
        let tolerance =
            |centre: Vec3, radius: f32| Some(sight.tolerance(centre.distance(sight.eye) - radius));
        sight.seen.contains(&entity).then(|| self.draw(entity, tolerance))?
    }

    /// The mesh that an entity shows, if any.
    pub fn mesh(&self, entity: Entity) -> Option<AssetId<Mesh>> {
        let ((_, ModelMesh(mesh), is_shown), _) = self.0.get(entity).ok()?;
        is_shown.get().then(|| mesh.mesh.id())
    }
}

pub(super) fn draw_moving(
    (models, moving): (ModelDraws, Query<Entity, With<Moving>>),
    (sight, mut list): (Res<Sight>, ResMut<DrawList>),
) {
    list.eye.draws.extend(moving.iter().filter_map(|entity| models.seen(entity, &sight)));
}
