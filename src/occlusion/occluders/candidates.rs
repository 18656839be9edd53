//! The components that mark occluders by hand, and the frame's list of candidates, which starts
//! with what they mark.

use bevy::prelude::*;
use wgpu_types::Face;

use crate::occlusion::bounds::Bounds;
use crate::occlusion::mesh::OccluderMesh;

/// Makes an entity hide what is behind it, whatever that costs. The shape must lie inside something
/// opaque that is drawn.
///
/// On a mesh, or a mesh's child, it counts only while that mesh is drawn whole and opaque.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component)]
#[require(Transform)]
#[non_exhaustive]
#[doc(alias("proxy", "blocker", "antiportal"))]
pub enum Occluder {
    /// A solid box, in the entity's own space.
    Box(Bounds),
    /// A simpler stand-in for what is drawn, in the entity's own space.
    Mesh(OccluderMesh),
    /// The faces that are drawn of the entity's `Mesh3d`, which must stay in the main world and
    /// keep its shape. On an entity with no mesh, such as a scene's root, it stands for every mesh
    /// under it whose material is known to be opaque.
    OwnMesh,
}

/// On a mesh or a scene's root: nothing there occludes without an `Occluder` of its own. It is for
/// what seems opaque and is not, such as a mesh whose shader discards fragments.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component)]
#[doc(alias("not an occluder"))]
pub struct NeverOccludes;

/// What is known of how a mesh is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opacity {
    /// It may show what is behind it.
    SeeThrough,
    /// Which faces it culls is not known.
    Opaque,
    /// It is opaque, and leaves these faces out.
    Culls(Option<Face>),
}

/// An entity that may occlude in this frame.
pub struct Candidate {
    /// It has the shape and the transform.
    pub entity: Entity,
    /// The entity whose mesh and material are drawn there: `entity` itself, or the mesh that it is
    /// a child of.
    pub owner: Entity,
    /// The camera that picked it, unless it was marked by hand.
    pub picked_by: Option<Entity>,
    /// Whether it has an [`Occluder`] of its own.
    pub has_marker: bool,
    /// It is `None` until a material that can be read has been found.
    pub material: Option<Opacity>,
}

impl Candidate {
    pub fn unmarked(entity: Entity, picked_by: Option<Entity>) -> Self {
        Self { entity, owner: entity, picked_by, has_marker: false, material: None }
    }

    /// A mesh whose material cannot be read is trusted only if it has an [`Occluder`] of its own.
    pub fn opacity(&self) -> Opacity {
        self.material.unwrap_or(if self.has_marker { Opacity::Opaque } else { Opacity::SeeThrough })
    }
}

#[derive(Resource, Default)]
pub struct Candidates(pub Vec<Candidate>);

/// Starts the frame's list with what has been marked by hand.
pub fn gather_occluders(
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
        let owner = match occluder {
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
            owner,
            has_marker: true,
            ..Candidate::unmarked(entity, None)
        });
    }
}
