//! The occludees: which meshes may be hidden, and the bounds that contain each as it is drawn, with
//! its skin or morph targets.

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{DynamicSkinnedMeshBounds, NoFrustumCulling};
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::entity_disabling::Disabled;
use bevy::ecs::system::SystemParam;
use bevy::mesh::morph::MeshMorphWeights;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy_pbr::decal::ForwardDecal;
use bevy_pbr::{Material, MeshMaterial3d};

use super::bounds::Bounds;

/// On a mesh or a scene's root: it and all under it are never hidden. On a camera or a
/// directional light: nothing is hidden from it.
///
/// Meshes with `NoFrustumCulling` or no `Aabb` are never hidden either.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component)]
#[doc(alias("always visible", "NoOcclusionCulling"))]
pub struct NeverOccluded;

/// The meshes whose material's depth bias may draw them through a wall, in this frame.
#[derive(Resource, Default)]
pub(super) struct DepthBiased(EntityHashSet);

pub(super) fn forget_biased(mut biased: ResMut<DepthBiased>) {
    biased.0.clear();
}

pub(super) fn find_biased<M: Material>(
    mut biased: ResMut<DepthBiased>,
    materials: If<Res<Assets<M>>>,
    meshes: Query<(Entity, &MeshMaterial3d<M>)>,
) {
    let is_biased = |material: &M| material.depth_bias() > 0.0;
    if materials.iter().any(|(_, material)| is_biased(material)) {
        let users =
            meshes.iter().filter(|(_, handle)| materials.get(*handle).is_some_and(is_biased));
        biased.0.extend(users.map(|(entity, _)| entity));
    }
}

/// For each morph target of a mesh, the box round all its displacements.
#[derive(Resource, Default)]
pub(super) struct MorphBounds(HashMap<AssetId<Mesh>, Option<Vec<Bounds>>>);

/// Returns `None` if the mesh's data has left the main world.
fn morph_bounds(mesh: &Mesh) -> Option<Vec<Bounds>> {
    let vertices = mesh.try_attribute(Mesh::ATTRIBUTE_POSITION).ok()?.len();
    let targets = mesh.try_morph_targets().ok()?.chunks(vertices.max(1));
    let reach = targets.map(|target| {
        Bounds::around(target.iter().map(|vertex| vertex.position).chain([Vec3::ZERO]))
    });
    Some(reach.collect())
}

pub(super) fn measure_morphs(
    mut reach: ResMut<MorphBounds>,
    mut events: MessageReader<AssetEvent<Mesh>>,
    assets: If<Res<Assets<Mesh>>>,
    morphed: Query<&Mesh3d, With<MeshMorphWeights>>,
) {
    for event in events.read() {
        if let AssetEvent::Modified { id }
        | AssetEvent::Removed { id }
        | AssetEvent::Unused { id } = event
        {
            reach.0.remove(id);
        }
    }
    for (id, mesh) in morphed.iter().filter_map(|handle| Some((handle.id(), assets.get(handle)?))) {
        reach.0.entry(id).or_insert_with(|| morph_bounds(mesh));
    }
}

type OccludeeData = (
    &'static Aabb,
    &'static GlobalTransform,
    Option<&'static Mesh3d>,
    Option<&'static MeshMorphWeights>,
    Has<SkinnedMesh>,
    Has<DynamicSkinnedMeshBounds>,
);
/// A forward decal is painted on whatever is in front of its quad.
type Hideable = (Without<NeverOccluded>, Without<NoFrustumCulling>, Without<ForwardDecal>);

#[derive(SystemParam)]
pub(super) struct Occludees<'w, 's> {
    reach: Res<'w, MorphBounds>,
    biased: Res<'w, DepthBiased>,
    assets: Option<Res<'w, Assets<Mesh>>>,
    meshes: Query<'w, 's, OccludeeData, Hideable>,
    weights: Query<'w, 's, &'static MorphWeights>,
    exempt: Query<'w, 's, Entity, (With<NeverOccluded>, Allow<Disabled>)>,
    children: Query<'w, 's, &'static Children, Allow<Disabled>>,
}

impl Occludees<'_, '_> {
    /// All that is under a [`NeverOccluded`], or has a depth bias.
    pub fn exempt(&self) -> EntityHashSet {
        let marked = self.exempt.iter().flat_map(|root| self.children.iter_descendants(root));
        marked.chain(self.biased.0.iter().copied()).collect()
    }

    /// The count of the mesh's vertices, or zero if its data has left the main world.
    pub fn vertices(&self, entity: Entity) -> usize {
        let mesh = || self.assets.as_ref()?.get(self.meshes.get(entity).ok()?.2?);
        mesh()
            .and_then(|mesh| mesh.try_attribute(Mesh::ATTRIBUTE_POSITION).ok())
            .map_or(0, |all| all.len())
    }

    /// The bounds in world space, or `None` if no box is sure to contain the mesh.
    pub fn bounds(&self, entity: Entity) -> Option<Bounds> {
        let (aabb, transform, mesh, morph, is_skinned, follows_skin) =
            self.meshes.get(entity).ok()?;
        let mut bounds = Bounds { min: aabb.min().into(), max: aabb.max().into() };
        let weights = match morph {
            None => &[],
            Some(MeshMorphWeights::Value { weights }) => &weights[..],
            Some(MeshMorphWeights::Reference(owner)) => self.weights.get(*owner).ok()?.weights(),
        };
        let is_morphed = weights.iter().any(|weight| *weight != 0.0);
        if is_skinned {
            // Bevy moves the `Aabb` with the joints only if the mesh has bounds for each of them.
            self.assets
                .as_ref()?
                .get(mesh?)?
                .skinned_mesh_bounds()
                .filter(|_| follows_skin && !is_morphed)?;
        } else if is_morphed {
            for (weight, reach) in weights.iter().zip(self.reach.0.get(&mesh?.id())?.as_ref()?) {
                let (a, b) = (reach.min * weight, reach.max * weight);
                bounds = Bounds { min: bounds.min + a.min(b), max: bounds.max + a.max(b) };
            }
        }
        Some(bounds.transformed(&transform.affine()))
    }
}
