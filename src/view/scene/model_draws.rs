//! Adds model entities to the draw list, for the main camera or any other.

use bevy::ecs::system::SystemParam;
use bevy::mesh::MeshTag;
use bevy::prelude::*;

use super::models::{ModelMesh, ModelTextures};
use super::order::ViewSystems;
use crate::render::{CameraCulling, Draw, DrawList, Instance, LodMesh};
use crate::rng::Stream;

/// Marks a model that belongs to no chunk. It is drawn from here, and left out of cached shadow maps.
#[derive(Component, Default)]
pub struct Moving;

/// An object's number in shadow maps, which all of its parts share. If two objects have the same one
/// by chance, they shadow each other a little less sharply.
#[derive(Component, Clone, Copy)]
pub struct ShadowId(pub u16);

impl ShadowId {
    pub const GROUND: Self = Self(1);

    pub fn of(stream: Stream) -> Self {
        Self(((stream.to_bits() >> 48) as u16).max(Self::GROUND.0 + 1))
    }
}

/// What a camera needs to choose a model's level of detail: its bounding sphere in render space.
#[derive(Clone, Copy)]
pub struct ModelBounds {
    pub centre: Vec3,
    pub radius: f32,
    pub is_trim: bool,
}

#[derive(SystemParam)]
pub struct ModelDraws<'w, 's> {
    meshes: Query<'w, 's, (&'static ModelMesh, &'static InheritedVisibility)>,
    instances:
        Query<'w, 's, (&'static GlobalTransform, &'static ShadowId, Option<&'static MeshTag>)>,
    textures: Res<'w, ModelTextures>,
}

impl ModelDraws<'_, '_> {
    /// The mesh that an entity shows, if any.
    pub fn mesh(&self, entity: Entity) -> Option<&ModelMesh> {
        let (mesh, is_shown) = self.meshes.get(entity).ok()?;
        is_shown.get().then_some(mesh)
    }

    /// The texture that it has now, if any.
    pub fn texture(&self, entity: Entity) -> Option<AssetId<Image>> {
        Some(self.textures.0.get(&self.mesh(entity)?.texture?)?.id())
    }

    /// The draw of all but the mesh's panels.
    fn lod_draw(
        &self,
        entity: Entity,
        tolerance: impl Fn(ModelBounds) -> Option<f32>,
    ) -> Option<(Draw, &LodMesh)> {
        let &ModelMesh { ref mesh, material, texture, is_trim } = self.mesh(entity)?;
        let (transform, id, tag) = self.instances.get(entity).ok()?;
        let scale = transform.scale().max_element();
        let centre = transform.transform_point(mesh.bounds.center.into());
        let radius = mesh.bounds.half_extents.length() * scale;
        let tolerance = tolerance(ModelBounds { centre, radius, is_trim })?;
        let mut instance = Instance::new(transform.affine(), id.0);
        instance.tag = tag.map_or(0.0, |tag| tag.0 as f32);
        if let Some(key) = texture {
            instance.tag = f32::from(key.alpha_cutoff) / 255.0;
        }
        let draw = Draw::with_lod(material, mesh, instance, tolerance, scale);
        Some((Draw { texture: self.texture(entity), ..draw }, mesh))
    }

    /// All of a model, for a camera with no occlusion culling. `tolerance` gives the error that is
    /// allowed in metres, or `None` to leave the model out.
    pub fn whole(
        &self,
        entity: Entity,
        tolerance: impl Fn(ModelBounds) -> Option<f32>,
    ) -> impl Iterator<Item = Draw> {
        self.lod_draw(entity, tolerance).into_iter().flat_map(|(draw, mesh)| {
            let ends = mesh.panels.first().zip(mesh.panels.last());
            let panels = ends.map(|(first, last)| first.0.start..last.0.end);
            panels.map(|indices| Draw { indices, ..draw.clone() }).into_iter().chain([draw])
        })
    }

    /// What the eye sees of a model. Each panel is culled and scissored by itself.
    pub fn visible(&self, entity: Entity, culling: &CameraCulling) -> impl Iterator<Item = Draw> {
        let tolerance = |model: ModelBounds| {
            Some(culling.tolerance(model.centre.distance(culling.eye) - model.radius))
        };
        let draw = culling.visible.contains(&entity).then(|| self.lod_draw(entity, tolerance));
        draw.flatten().into_iter().flat_map(move |(draw, mesh)| {
            let parts = mesh.panels.iter().cloned().chain([(draw.indices.clone(), mesh.bounds)]);
            parts.filter_map(move |(indices, bounds)| {
                culling.scissor_to_box(Draw { indices, ..draw.clone() }, bounds)
            })
        })
    }
}

pub fn plugin(app: &mut App) {
    app.init_resource::<ModelTextures>()
        .add_systems(PostUpdate, draw_moving.in_set(ViewSystems::Draws));
}

fn draw_moving(
    models: ModelDraws,
    moving: Query<Entity, With<Moving>>,
    culling: Res<CameraCulling>,
    mut list: ResMut<DrawList>,
) {
    list.eye.draws.extend(moving.iter().flat_map(|entity| models.visible(entity, &culling)));
}
