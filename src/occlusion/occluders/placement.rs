//! Turning the frame's candidates into what one camera draws into its depth buffer: for each that
//! the camera really shows, a prepared mesh, a transform, and the sides that block the view.

use bevy::asset::RenderAssetUsages;
use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{RenderLayers, VisibilityRange};
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::system::SystemParam;
use bevy::math::Affine3A;
use bevy::prelude::*;
use wgpu_types::Face;

use super::candidates::{Candidate, Candidates, Occluder, Opacity};
use super::mesh_cache::{MeshCache, Rigid};
use crate::occlusion::bounds::Bounds;
use crate::occlusion::mesh::{ClusterTree, Sides};

/// What must be known of a camera to tell which occluders it shows.
pub struct CameraView<'a> {
    pub camera: Entity,
    pub eye: Vec3,
    pub layers: &'a RenderLayers,
    /// The meshes that it draws, sorted.
    pub visible: &'a [Entity],
    /// The owners that it sees, but that the renderer may not be drawing.
    pub missing: &'a EntityHashSet,
}

/// An occluder, as one camera sees it.
pub struct PlacedOccluder<'a> {
    pub tree: &'a ClusterTree,
    pub transform: Affine3A,
    pub sides: Sides,
    /// The entity that is drawn where it stands.
    pub owner: Entity,
    /// Whether it was picked automatically, rather than marked by hand.
    pub is_picked: bool,
}

type OwnerData = (
    &'static GlobalTransform,
    Option<&'static Mesh3d>,
    Option<&'static RenderLayers>,
    Option<&'static VisibilityRange>,
    Option<&'static Aabb>,
);

#[derive(SystemParam)]
pub struct Occluders<'w, 's> {
    candidates: Res<'w, Candidates>,
    cache: Res<'w, MeshCache>,
    assets: Option<Res<'w, Assets<Mesh>>>,
    shapes: Query<'w, 's, (Option<&'static Occluder>, &'static GlobalTransform)>,
    rigid: Query<'w, 's, &'static Mesh3d, Rigid>,
    owners: Query<'w, 's, OwnerData>,
    visibility: Query<'w, 's, &'static InheritedVisibility>,
    parents: Query<'w, 's, &'static ChildOf>,
    children: Query<'w, 's, &'static Children>,
}

impl Occluders<'_, '_> {
    /// The occluders that count for this camera.
    pub fn shapes(&self, view: &CameraView) -> Vec<PlacedOccluder<'_>> {
        let counts = |candidate: &&Candidate| {
            let Candidate { entity, owner, picked_by, .. } = **candidate;
            candidate.opacity() != Opacity::SeeThrough
                && picked_by.is_none_or(|camera| camera == view.camera)
                && !view.missing.contains(&owner)
                && self.is_solid(owner, view)
                && (entity == owner || self.is_solid(entity, view))
        };
        self.candidates
            .0
            .iter()
            .filter(counts)
            .filter_map(|candidate| self.shape(candidate))
            .collect()
    }

    /// Whether it is shown to this camera, and is not fading in or out.
    fn is_solid(&self, entity: Entity, view: &CameraView) -> bool {
        let Ok((transform, mesh, layers, range, aabb)) = self.owners.get(entity) else {
            return false;
        };
        let is_shown = match mesh {
            Some(mesh) => {
                view.visible.binary_search(&entity).is_ok()
                    && (self.assets.as_ref().and_then(|assets| assets.get(mesh))).is_some_and(
                        |mesh| mesh.asset_usage.contains(RenderAssetUsages::RENDER_WORLD),
                    )
            }
            None => {
                let mut lineage =
                    std::iter::once(entity).chain(self.parents.iter_ancestors(entity));
                lineage
                    .find_map(|entity| self.visibility.get(entity).ok())
                    .is_none_or(|shown| shown.get())
                    && layers.unwrap_or_default().intersects(view.layers)
            }
        };
        // Bevy's range test may measure to the `Aabb`, where its dither measures to the origin.
        let centres = [Vec3::ZERO, aabb.map_or(Vec3::ZERO, |aabb| aabb.center.into())];
        is_shown
            && range.is_none_or(|range| {
                let whole = range.start_margin.end..range.end_margin.start;
                let centres = &centres[..1 + usize::from(range.use_aabb)];
                centres.iter().all(|centre| {
                    whole.contains(&transform.transform_point(*centre).distance(view.eye))
                })
            })
    }

    fn shape(&self, candidate: &Candidate) -> Option<PlacedOccluder<'_>> {
        let (occluder, transform) = self.shapes.get(candidate.entity).ok()?;
        let (mesh, transform) = match occluder {
            Some(Occluder::Box(Bounds { min, max })) => {
                let fit = Affine3A::from_scale_rotation_translation(
                    (max - min).abs(),
                    Quat::IDENTITY,
                    min.min(*max),
                );
                (self.cache.unit_cube.as_ref()?, transform.affine() * fit)
            }
            Some(Occluder::Mesh(shape)) => (shape, transform.affine()),
            Some(Occluder::OwnMesh) | None => {
                (self.cache.get(self.rigid.get(candidate.entity).ok()?.id())?, transform.affine())
            }
        };
        let (owner, owner_mesh, ..) = self.owners.get(candidate.owner).ok()?;
        let has_mesh =
            |entity: Entity| self.owners.get(entity).is_ok_and(|owner| owner.1.is_some());
        let is_mirrored = owner.affine().matrix3.determinant() < 0.0
            && (owner_mesh.is_some()
                || self.children.iter_descendants(candidate.owner).any(has_mesh));
        let is_stand_in = matches!(occluder, Some(Occluder::Box(_) | Occluder::Mesh(_)));
        // Bevy draws a mirrored mesh inside out, unless its material culls fronts, as glTF's do.
        let sides = match (candidate.opacity(), is_mirrored) {
            (Opacity::SeeThrough, _) | (Opacity::Culls(Some(Face::Front)), false) => return None,
            (Opacity::Culls(None), _) if !is_stand_in => Sides::Both,
            (Opacity::Culls(Some(Face::Back)), true) => mesh.sides.flipped_if(true),
            (Opacity::Opaque, _)
                if mesh.sides != Sides::Both && (is_mirrored || !candidate.has_marker) =>
            {
                Sides::Unknown
            }
            _ => mesh.sides,
        };
        Some(PlacedOccluder {
            tree: &mesh.tree,
            transform,
            sides,
            owner: candidate.owner,
            is_picked: candidate.picked_by.is_some(),
        })
    }
}
