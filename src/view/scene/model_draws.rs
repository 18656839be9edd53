use bevy::ecs::system::SystemParam;
use bevy::mesh::MeshTag;
use bevy::prelude::*;

use super::instances::{ModelInstance, ModelMesh};
use crate::rng::Stream;
use crate::view::draws::{Draw, DrawList, Instance, Sight, SlidingMesh};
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
    pub const GRASS: Self = Self(2);

    pub fn of(stream: Stream) -> Self {
        Self(((stream.to_bits() >> 48) as u16).max(3))
    }
}

/// From a model, its centre and its radius to the error allowed in metres, unless it is not wanted.
pub trait Tolerance: Fn(Model, Vec3, f32) -> Option<f32> {}

impl<F: Fn(Model, Vec3, f32) -> Option<f32>> Tolerance for F {}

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
    fn window(&self, entity: Entity, tolerance: impl Tolerance) -> Option<(Draw, &SlidingMesh)> {
        let ((model, ModelMesh(mesh), is_shown), (transform, id, tag)) = self.0.get(entity).ok()?;
        let material = if model.0.is_loose() { GameMaterial::Loose } else { GameMaterial::Houses };
        let scale = transform.scale().max_element();
        let centre = transform.transform_point(mesh.bounds.center.into());
        let tolerance = tolerance(model.0, centre, mesh.bounds.half_extents.length() * scale)?;
        let mut instance = Instance::new(transform.affine(), id.0);
        instance.tag = tag.map_or(0.0, |tag| tag.0 as f32);
        is_shown.get().then(|| (Draw::sliding(material, mesh, instance, (tolerance, scale)), mesh))
    }

    /// All of it, for a view that culls nothing.
    pub fn whole(&self, entity: Entity, tolerance: impl Tolerance) -> impl Iterator<Item = Draw> {
        self.window(entity, tolerance).into_iter().flat_map(|(window, mesh)| {
            let ends = mesh.panels.first().zip(mesh.panels.last());
            let panels = ends
                .map(|(first, last)| Draw { indices: first.0.start..last.0.end, ..window.clone() });
            panels.into_iter().chain([window])
        })
    }

    /// What the eye sees of it.
    pub fn seen(&self, entity: Entity, sight: &Sight) -> impl Iterator<Item = Draw> {
        let tolerance = |_, centre: Vec3, radius: f32| {
            Some(sight.tolerance(centre.distance(sight.eye) - radius))
        };
        let window = sight.seen.contains(&entity).then(|| self.window(entity, tolerance));
        window.flatten().into_iter().flat_map(move |(window, mesh)| {
            let parts = mesh.panels.iter().cloned().chain([(window.indices.clone(), mesh.bounds)]);
            parts.filter_map(move |(indices, bounds)| {
                sight.trim(Draw { indices, ..window.clone() }, bounds)
            })
        })
    }

    /// The mesh that an entity shows, if any.
    pub fn mesh(&self, entity: Entity) -> Option<AssetId<Mesh>> {
        let ((_, ModelMesh(mesh), is_shown), _) = self.0.get(entity).ok()?;
        is_shown.get().then(|| mesh.mesh.id())
    }
}

pub(super) fn draw_moving(
    models: ModelDraws,
    moving: Query<Entity, With<Moving>>,
    sight: Res<Sight>,
    mut list: ResMut<DrawList>,
) {
    list.eye.draws.extend(moving.iter().flat_map(|entity| models.seen(entity, &sight)));
}
