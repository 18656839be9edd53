//! The public type for a prepared mesh, and the checks on the triangles that it is made from.

use std::sync::Arc;

use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;

use super::cluster_tree::ClusterTree;
use super::polygons::Polygons;
use crate::occlusion::bounds::Bounds;

/// Why a mesh cannot occlude.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OccluderError {
    /// The count of indices is not a multiple of three, or the topology is not a triangle list.
    #[error("an occluder must be a list of whole triangles")]
    NotTriangles,
    /// An index names a vertex that does not exist.
    #[error("index {0} is past the end of the occluder's positions")]
    BadIndex(u32),
    /// A position is infinite or not a number.
    #[error("position {0} of the occluder is not finite")]
    NotFinite(u32),
    /// The mesh has no positions on the CPU.
    #[error("the mesh has no positions in the main world: keep `RenderAssetUsages::MAIN_WORLD`")]
    NoPositions,
}

/// Which sides of a mesh's triangles block the view, in the mesh's own space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    Front,
    Back,
    Both,
    /// One of the two, but it is not known which. Only the far side of a convex solid is safe to
    /// draw in both cases.
    Unknown,
}

impl Sides {
    pub fn flipped_if(self, flip: bool) -> Self {
        match (self, flip) {
            (Self::Front, true) => Self::Back,
            (Self::Back, true) => Self::Front,
            _ => self,
        }
    }
}

/// Triangles prepared for occluding. Clones share the data.
///
/// Any triangles will do: concave, open, self-intersecting or degenerate. Fronts are
/// counter-clockwise, and stay fronts in a mirroring transform, as in glTF. Vertices at one
/// position are welded, so seams in normals do no harm.
///
/// Preparing takes one to four milliseconds for each thousand triangles, so give a large mesh to a
/// task.
#[derive(Reflect, Clone, Debug)]
#[reflect(opaque, Clone, Debug)]
#[doc(alias("proxy", "occlusion geometry"))]
pub struct OccluderMesh {
    pub(in crate::occlusion) tree: Arc<ClusterTree>,
    pub(in crate::occlusion) sides: Sides,
}

impl OccluderMesh {
    /// Prepares a list of triangles. A `two_sided` one also blocks the view from behind.
    pub fn new(
        positions: &[Vec3],
        indices: &[u32],
        two_sided: bool,
    ) -> Result<Self, OccluderError> {
        let (triangles, []) = indices.as_chunks::<3>() else {
            return Err(OccluderError::NotTriangles);
        };
        for &index in indices {
            let position = positions.get(index as usize).ok_or(OccluderError::BadIndex(index))?;
            if !position.is_finite() {
                return Err(OccluderError::NotFinite(index));
            }
        }
        let tree = Arc::new(ClusterTree::new(Polygons::new(positions, triangles)));
        Ok(Self { tree, sides: if two_sided { Sides::Both } else { Sides::Front } })
    }

    /// Prepares a solid box.
    pub fn cuboid(bounds: Bounds) -> Result<Self, OccluderError> {
        let quads =
            [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        let indices = quads.map(|[a, b, c, d]| [a, b, c, a, c, d]);
        Self::new(
            &std::array::from_fn::<_, 8, _>(|n| bounds.corner(n)),
            indices.as_flattened(),
            false,
        )
    }

    /// Prepares the triangles of a Bevy mesh.
    pub fn from_mesh(mesh: &Mesh, two_sided: bool) -> Result<Self, OccluderError> {
        let (positions, indices) = triangles_of(mesh)?;
        Self::new(&positions, &indices, two_sided)
    }
}

/// A copy of a mesh's positions and indices, which a task can take away.
pub fn triangles_of(mesh: &Mesh) -> Result<(Vec<Vec3>, Vec<u32>), OccluderError> {
    if mesh.primitive_topology() != PrimitiveTopology::TriangleList {
        return Err(OccluderError::NotTriangles);
    }
    let values =
        mesh.try_attribute(Mesh::ATTRIBUTE_POSITION).ok().and_then(|values| values.as_float3());
    let positions: Vec<Vec3> =
        values.ok_or(OccluderError::NoPositions)?.iter().copied().map(Vec3::from).collect();
    let indices: Vec<u32> = match mesh.indices() {
        Some(indices) => indices.iter().map(|index| index as u32).collect(),
        None => (0..positions.len() as u32).collect(),
    };
    Ok((positions, indices))
}
