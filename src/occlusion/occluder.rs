//! Which entities occlude, and with what shape.

use bevy::asset::RenderAssetUsages;
use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{RenderLayers, VisibilityRange};
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::system::SystemParam;
use bevy::math::Affine3A;
use bevy::prelude::*;
use wgpu_types::Face;

use super::material::Opacity;
use super::mesh::{Shape, Sides};
use super::prepared::{Prepared, Rigid};
use super::{Bounds, OccluderMesh};

/// Makes an entity hide what is behind it, whatever that costs. The shape must lie inside something
/// opaque that is drawn.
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
    /// The faces that are drawn of the entity's `Mesh3d`, which must stay in the main world and keep
    /// its shape. On an entity with no mesh, such as a scene's root, it stands for every mesh
    /// under it whose material is known to be opaque.
    OwnMesh,
}

/// An entity that may occlude in this frame.
pub(super) struct Candidate {
    /// It has the shape and the transform.
    pub entity: Entity,
    /// What is drawn in its place: itself, or the mesh that it is a child of.
    pub body: Entity,
    /// The camera that picked it, unless it was marked by hand.
    pub picked_by: Option<Entity>,
    /// Whether it has an [`Occluder`] of its own.
    pub is_vouched_for: bool,
    /// `None` if it has none that can be read.
    pub material: Option<Opacity>,
}

impl Candidate {
    pub fn unmarked(entity: Entity, picked_by: Option<Entity>) -> Self {
        Self { entity, body: entity, picked_by, is_vouched_for: false, material: None }
    }

    pub fn opacity(&self) -> Opacity {
        self.material.unwrap_or(if self.is_vouched_for { Opacity::Opaque } else { Opacity::Clear })
    }
}

#[derive(Resource, Default)]
pub(super) struct Candidates(pub Vec<Candidate>);

pub(super) fn gather_occluders(
    mut candidates: ResMut<Candidates>,
    occluders: Query<(Entity, &Occluder, Option<&ChildOf>)>,
    meshes: Query<Has<Occluder>, With<Mesh3d>>,
    enabled: Query<Option<&ChildOf>>,
    children: Query<&Children>,
) {
    candidates.0.clear();
    for (entity, occluder, parent) in &occluders {
        // A disabled ancestor may be the mesh that it stands in for.
        let mut ancestors = std::iter::successors(parent, |up| enabled.get(up.parent()).ok()?);
        if !meshes.contains(entity) && ancestors.any(|up| !enabled.contains(up.parent())) {
            continue;
        }
        let parent = parent.map(ChildOf::parent).filter(|parent| meshes.contains(*parent));
        let body = match occluder {
            _ if meshes.contains(entity) => entity,
            Occluder::OwnMesh => {
                let unmarked =
                    children.iter_descendants(entity).filter(|mesh| meshes.get(*mesh) == Ok(false));
                candidates.0.extend(unmarked.map(|entity| Candidate::unmarked(entity, None)));
                continue;
            }
            _ => parent.unwrap_or(entity),
        };
        candidates.0.push(Candidate {
            body,
            is_vouched_for: true,
            ..Candidate::unmarked(entity, None)
        });
    }
}

/// A camera, as its occluders need to know it.
pub(super) struct Viewer<'a> {
    pub camera: Entity,
    pub eye: Vec3,
    pub layers: &'a RenderLayers,
    /// The meshes that it draws, sorted.
    pub visible: &'a [Entity],
    /// The bodies that it sees, but that the renderer may not be drawing.
    pub missing: &'a EntityHashSet,
}

/// An occluder, as one camera sees it.
pub(super) struct Placed<'a> {
    pub shape: &'a Shape,
    pub transform: Affine3A,
    pub sides: Sides,
    pub is_picked: bool,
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
    children: Query<'w, 's, &'static Children>,
}

impl Occluders<'_, '_> {
    pub fn shapes(&self, viewer: &Viewer) -> Vec<Placed<'_>> {
        let counts = |candidate: &&Candidate| {
            let Candidate { entity, body, picked_by, .. } = **candidate;
            candidate.opacity() != Opacity::Clear
                && picked_by.is_none_or(|camera| camera == viewer.camera)
                && !viewer.missing.contains(&body)
                && self.is_solid(body, viewer)
                && (entity == body || self.is_solid(entity, viewer))
        };
        self.candidates
            .0
            .iter()
            .filter(counts)
            .filter_map(|candidate| self.shape(candidate))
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

    fn shape(&self, candidate: &Candidate) -> Option<Placed<'_>> {
        let (occluder, transform) = self.shapes.get(candidate.entity).ok()?;
        let (mesh, transform) = match occluder {
            Some(Occluder::Box(Bounds { min, max })) => {
                let fit = Affine3A::from_scale_rotation_translation(
                    (max - min).abs(),
                    Quat::IDENTITY,
                    min.min(*max),
                );
                (self.prepared.unit_cube()?, transform.affine() * fit)
            }
            Some(Occluder::Mesh(shape)) => (shape, transform.affine()),
            Some(Occluder::OwnMesh) | None => (
                self.prepared.get(self.rigid.get(candidate.entity).ok()?.id())?,
                transform.affine(),
            ),
        };
        let (body, body_mesh, ..) = self.bodies.get(candidate.body).ok()?;
        let has_mesh = |entity: Entity| self.bodies.get(entity).is_ok_and(|body| body.1.is_some());
        let is_mirrored = body.affine().matrix3.determinant() < 0.0
            && (body_mesh.is_some()
                || self.children.iter_descendants(candidate.body).any(has_mesh));
        let is_stand_in = matches!(occluder, Some(Occluder::Box(_) | Occluder::Mesh(_)));
        // Bevy draws a mirrored mesh inside out, unless its material culls fronts, as glTF's do.
        let sides = match (candidate.opacity(), is_mirrored) {
            (Opacity::Clear, _) | (Opacity::Culls(Some(Face::Front)), false) => return None,
            (Opacity::Culls(None), _) if !is_stand_in => Sides::Both,
            (Opacity::Culls(Some(Face::Back)), true) => mesh.sides.flipped_if(true),
            (Opacity::Opaque, _)
                if mesh.sides != Sides::Both && (is_mirrored || !candidate.is_vouched_for) =>
            {
                Sides::Unknown
            }
            _ => mesh.sides,
        };
        Some(Placed {
            shape: &mesh.shape,
            transform,
            sides,
            is_picked: candidate.picked_by.is_some(),
        })
    }
}
