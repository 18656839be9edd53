//! Which entities occlude, and with what shape.

use bevy::camera::visibility::RenderLayers;
use bevy::ecs::system::SystemParam;
use bevy::math::Affine3A;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::{Bounds, OccluderMesh};

/// Makes an entity hide what is behind it. The shape must lie inside something opaque that is drawn.
#[derive(Component, Clone, Debug)]
#[require(Transform)]
#[non_exhaustive]
pub enum Occluder {
    /// A solid box, in the entity's own space.
    Box(Bounds),
    /// A simpler stand-in for what is drawn, in the entity's own space.
    Mesh(OccluderMesh),
    /// The front faces of the entity's `Mesh3d`, which must stay in the main world and keep
    /// its shape.
    OwnMesh,
}

/// The shapes behind [`Occluder::Box`] and [`Occluder::OwnMesh`].
#[derive(Resource)]
pub(super) struct Prepared {
    unit_cube: Option<OccluderMesh>,
    /// `None` for a mesh that cannot occlude, so that it is reported once.
    meshes: HashMap<AssetId<Mesh>, Option<OccluderMesh>>,
}

impl Default for Prepared {
    fn default() -> Self {
        Self {
            unit_cube: OccluderMesh::cuboid(Bounds::new(Vec3::ZERO, Vec3::ONE)).ok(),
            meshes: default(),
        }
    }
}

pub(super) fn prepare_meshes(
    mut prepared: ResMut<Prepared>,
    mut events: MessageReader<AssetEvent<Mesh>>,
    assets: Option<Res<Assets<Mesh>>>,
    occluders: Query<(Entity, &Occluder, &Mesh3d)>,
) {
    for event in events.read() {
        if let AssetEvent::Modified { id }
        | AssetEvent::Removed { id }
        | AssetEvent::Unused { id } = event
        {
            prepared.meshes.remove(id);
        }
    }
    for (entity, occluder, handle) in &occluders {
        if matches!(occluder, Occluder::OwnMesh)
            && !prepared.meshes.contains_key(&handle.id())
            && let Some(mesh) = assets.as_ref().and_then(|assets| assets.get(handle))
        {
            let shape = OccluderMesh::from_mesh(mesh, false)
                .inspect_err(|error| warn!("{entity} cannot occlude: {error}"));
            prepared.meshes.insert(handle.id(), shape.ok());
        }
    }
}

type OccluderData = (
    Entity,
    &'static Occluder,
    &'static GlobalTransform,
    Option<&'static Mesh3d>,
    Option<&'static InheritedVisibility>,
    Option<&'static RenderLayers>,
    Has<SkinnedMesh>,
);

#[derive(SystemParam)]
pub(super) struct Occluders<'w, 's> {
    prepared: Res<'w, Prepared>,
    assets: Option<Res<'w, Assets<Mesh>>>,
    entities: Query<'w, 's, OccluderData>,
}

impl Occluders<'_, '_> {
    /// Those that a camera draws, given its layers and its sorted list of meshes.
    pub fn shapes(
        &self,
        camera_layers: &RenderLayers,
        visible: &[Entity],
    ) -> Vec<(&OccluderMesh, Affine3A)> {
        let shown =
            self.entities.iter().filter(|(entity, _, _, mesh, visibility, layers, _)| match mesh {
                Some(mesh) => {
                    visible.binary_search(entity).is_ok()
                        && self.assets.as_ref().is_some_and(|assets| assets.contains(*mesh))
                }
                None => {
                    visibility.is_none_or(|visibility| visibility.get())
                        && layers.unwrap_or_default().intersects(camera_layers)
                }
            });
        shown
            .filter_map(|(_, occluder, transform, mesh, .., is_skinned)| match occluder {
                Occluder::OwnMesh if is_skinned => None,
                Occluder::Box(Bounds { min, max }) => {
                    let fit =
                        Affine3A::from_scale_rotation_translation(max - min, Quat::IDENTITY, *min);
                    Some((self.prepared.unit_cube.as_ref()?, transform.affine() * fit))
                }
                Occluder::Mesh(shape) => Some((shape, transform.affine())),
                Occluder::OwnMesh => {
                    Some((self.prepared.meshes.get(&mesh?.id())?.as_ref()?, transform.affine()))
                }
            })
            .collect()
    }
}
