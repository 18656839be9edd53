//! Which entities occlude, and with what shape.

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{RenderLayers, VisibilityRange};
use bevy::ecs::entity_disabling::Disabled;
use bevy::ecs::system::SystemParam;
use bevy::math::Affine3A;
use bevy::mesh::morph::MeshMorphWeights;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::{Bounds, OccluderMesh};

/// Makes an entity hide what is behind it. The shape must lie inside something opaque that is drawn.
///
/// On a mesh, or a mesh's child, it counts only while that mesh is drawn whole and opaque.
#[derive(Component, Clone, Debug)]
#[require(Transform)]
#[non_exhaustive]
pub enum Occluder {
    /// A solid box, in the entity's own space.
    Box(Bounds),
    /// A simpler stand-in for what is drawn, in the entity's own space.
    Mesh(OccluderMesh),
    /// The front faces of the entity's `Mesh3d`, which must stay in the main world and keep
    /// its shape. On an entity with no mesh, such as a scene's root, it stands for every mesh
    /// under it whose material is known to be opaque.
    OwnMesh,
}

/// An entity that may occlude in this frame.
pub(super) struct Candidate {
    /// It has the shape and the transform.
    entity: Entity,
    /// What is drawn in its place: itself, or the mesh that it is a child of.
    pub body: Entity,
    /// A material that nobody can read is trusted only where an [`Occluder`] was put by hand.
    pub is_opaque: bool,
}

#[derive(Resource, Default)]
pub(super) struct Candidates(pub Vec<Candidate>);

pub(super) fn gather_occluders(
    mut candidates: ResMut<Candidates>,
    occluders: Query<(Entity, &Occluder, Option<&ChildOf>)>,
    meshes: Query<Has<Occluder>, (With<Mesh3d>, Allow<Disabled>)>,
    children: Query<&Children>,
) {
    candidates.0.clear();
    for (entity, occluder, parent) in &occluders {
        let parent = parent.map(ChildOf::parent).filter(|parent| meshes.contains(*parent));
        let body = match occluder {
            _ if meshes.contains(entity) => entity,
            Occluder::OwnMesh => {
                let unmarked =
                    children.iter_descendants(entity).filter(|mesh| meshes.get(*mesh) == Ok(false));
                candidates.0.extend(unmarked.map(|entity| Candidate {
                    entity,
                    body: entity,
                    is_opaque: false,
                }));
                continue;
            }
            _ => parent.unwrap_or(entity),
        };
        candidates.0.push(Candidate { entity, body, is_opaque: true });
    }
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

type Rigid = (Without<SkinnedMesh>, Without<MeshMorphWeights>);

pub(super) fn prepare_meshes(
    mut prepared: ResMut<Prepared>,
    mut events: MessageReader<AssetEvent<Mesh>>,
    assets: Option<Res<Assets<Mesh>>>,
    candidates: Res<Candidates>,
    meshes: Query<(Option<&Occluder>, &Mesh3d), Rigid>,
) {
    for event in events.read() {
        if let AssetEvent::Modified { id }
        | AssetEvent::Removed { id }
        | AssetEvent::Unused { id } = event
        {
            prepared.meshes.remove(id);
        }
    }
    for Candidate { entity, .. } in candidates.0.iter().filter(|candidate| candidate.is_opaque) {
        if let Ok((None | Some(Occluder::OwnMesh), handle)) = meshes.get(*entity)
            && !prepared.meshes.contains_key(&handle.id())
            && let Some(mesh) = assets.as_ref().and_then(|assets| assets.get(handle))
        {
            let shape = OccluderMesh::from_mesh(mesh, false)
                .inspect_err(|error| warn!("{entity} cannot occlude: {error}"));
            prepared.meshes.insert(handle.id(), shape.ok());
        }
    }
}

/// A camera, as its occluders need to know it.
pub(super) struct Viewer<'a> {
    pub eye: Vec3,
    pub layers: &'a RenderLayers,
    /// The meshes that it draws, sorted.
    pub visible: &'a [Entity],
}

type BodyData = (
    &'static GlobalTransform,
    Option<&'static Mesh3d>,
    Option<&'static RenderLayers>,
    Option<&'static VisibilityRange>,
    Option<&'static Aabb>,
);

#[derive(SystemParam)]
pub(super) struct Occluders<'w, 's> {
    candidates: Res<'w, Candidates>,
    prepared: Res<'w, Prepared>,
    assets: Option<Res<'w, Assets<Mesh>>>,
    shapes: Query<'w, 's, (Option<&'static Occluder>, &'static GlobalTransform)>,
    rigid: Query<'w, 's, &'static Mesh3d, Rigid>,
    bodies: Query<'w, 's, BodyData>,
    visibility: Query<'w, 's, &'static InheritedVisibility>,
    parents: Query<'w, 's, &'static ChildOf>,
}

impl Occluders<'_, '_> {
    pub fn shapes(&self, viewer: &Viewer) -> Vec<(&OccluderMesh, Affine3A)> {
        let counts = |&&Candidate { entity, body, is_opaque }: &&Candidate| {
            is_opaque
                && self.is_solid(body, viewer)
                && (entity == body || self.is_solid(entity, viewer))
        };
        self.candidates
            .0
            .iter()
            .filter(counts)
            .filter_map(|candidate| self.shape(candidate.entity))
            .collect()
    }

    /// Whether it is shown to this camera, and is not fading in or out.
    fn is_solid(&self, entity: Entity, viewer: &Viewer) -> bool {
        let Ok((transform, mesh, layers, range, aabb)) = self.bodies.get(entity) else {
            return false;
        };
        let is_shown = match mesh {
            Some(mesh) => {
                viewer.visible.binary_search(&entity).is_ok()
                    && self.assets.as_ref().is_some_and(|assets| assets.contains(mesh))
            }
            None => {
                let mut lineage =
                    std::iter::once(entity).chain(self.parents.iter_ancestors(entity));
                lineage
                    .find_map(|entity| self.visibility.get(entity).ok())
                    .is_none_or(|shown| shown.get())
                    && layers.unwrap_or_default().intersects(viewer.layers)
            }
        };
        // Bevy's range test may measure to the `Aabb`, where its dither measures to the origin.
        let centres = [Vec3::ZERO, aabb.map_or(Vec3::ZERO, |aabb| aabb.center.into())];
        is_shown
            && range.is_none_or(|range| {
                let whole = range.start_margin.end..range.end_margin.start;
                let centres = &centres[..1 + usize::from(range.use_aabb)];
                centres.iter().all(|centre| {
                    whole.contains(&transform.transform_point(*centre).distance(viewer.eye))
                })
            })
    }

    fn shape(&self, entity: Entity) -> Option<(&OccluderMesh, Affine3A)> {
        let (occluder, transform) = self.shapes.get(entity).ok()?;
        match occluder {
            Some(Occluder::Box(Bounds { min, max })) => {
                let fit =
                    Affine3A::from_scale_rotation_translation(max - min, Quat::IDENTITY, *min);
                Some((self.prepared.unit_cube.as_ref()?, transform.affine() * fit))
            }
            Some(Occluder::Mesh(shape)) => Some((shape, transform.affine())),
            Some(Occluder::OwnMesh) | None => {
                let prepared = self.prepared.meshes.get(&self.rigid.get(entity).ok()?.id())?;
                Some((prepared.as_ref()?, transform.affine()))
            }
        }
    }
}
