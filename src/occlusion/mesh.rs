use std::sync::Arc;

use bevy::math::Affine3A;
use bevy::mesh::PrimitiveTopology;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::convex::Convex;

/// A box along the axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The least corner.
    pub min: Vec3,
    /// The greatest corner.
    pub max: Vec3,
}

impl Bounds {
    /// The box between two corners.
    pub fn new(a: Vec3, b: Vec3) -> Self {
        Self { min: a.min(b), max: a.max(b) }
    }

    /// The smallest box along the axes that holds this one after `transform`.
    #[must_use]
    pub fn transformed(self, transform: &Affine3A) -> Self {
        let centre = transform.transform_point3(self.min.midpoint(self.max));
        let half = transform.matrix3.abs() * ((self.max - self.min) * 0.5);
        Self { min: centre - half, max: centre + half }
    }

    /// Bits 0, 1 and 2 of `index` choose the greater x, y and z.
    pub(super) fn corner(self, index: usize) -> Vec3 {
        Vec3::select(BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0), self.max, self.min)
    }
}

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

/// Triangles prepared for occluding. Clones share the data.
///
/// Any triangles will do: concave, open, self-intersecting or degenerate. Fronts are
/// counter-clockwise. Vertices at one position are welded, so seams in normals do no harm.
#[derive(Clone, Debug)]
pub struct OccluderMesh {
    pub(super) parts: Arc<[Part]>,
}

/// One connected piece, which is sorted and skipped on its own.
#[derive(Debug)]
pub(super) struct Part {
    pub bounds: Bounds,
    pub positions: Vec<Vec3>,
    pub triangles: Vec<Triangle>,
    pub two_sided: bool,
    pub convex: Option<Convex>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle {
    pub vertices: [u32; 3],
    /// Across the edge that starts at each vertex. `None` where the mesh is open.
    pub neighbours: [Option<Neighbour>; 3],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Neighbour {
    pub triangle: u32,
    /// Whether the two run their shared edge in opposite directions, as a tidy mesh does.
    pub same_winding: bool,
}

impl OccluderMesh {
    /// Prepares a list of triangles. A `two_sided` one also blocks the view from behind.
    pub fn new(
        positions: &[Vec3],
        indices: &[u32],
        two_sided: bool,
    ) -> Result<Self, OccluderError> {
        let (corners, []) = indices.as_chunks::<3>() else {
            return Err(OccluderError::NotTriangles);
        };
        for &index in indices {
            let position = positions.get(index as usize).ok_or(OccluderError::BadIndex(index))?;
            if !position.is_finite() {
                return Err(OccluderError::NotFinite(index));
            }
        }
        let corners: Vec<[Vec3; 3]> = (corners.iter())
            .map(|triangle| triangle.map(|index| positions[index as usize]))
            .filter(|[a, b, c]| a != b && b != c && c != a)
            .collect();
        let pieces = connected_pieces(&weld(corners.iter().copied()).1);
        let part = |piece: Vec<usize>| Part::new(piece.into_iter().map(|n| corners[n]), two_sided);
        Ok(Self { parts: pieces.into_iter().map(part).collect() })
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
        Self::new(&positions, &indices, two_sided)
    }
}

impl Part {
    fn new(corners: impl Iterator<Item = [Vec3; 3]>, two_sided: bool) -> Self {
        let (positions, triangles) = weld(corners);
        let min = positions.iter().copied().fold(Vec3::MAX, Vec3::min);
        let max = positions.iter().copied().fold(Vec3::MIN, Vec3::max);
        let convex = Convex::recognise(&positions, &triangles);
        Self { bounds: Bounds { min, max }, positions, triangles, two_sided, convex }
    }
}

/// Merges equal positions and pairs up the triangles that share an edge.
fn weld(corners: impl Iterator<Item = [Vec3; 3]>) -> (Vec<Vec3>, Vec<Triangle>) {
    let (mut positions, mut triangles) = (Vec::new(), Vec::<Triangle>::new());
    let mut known: HashMap<[u32; 3], u32> = HashMap::new();
    let mut open_edges: HashMap<(u32, u32), (usize, usize)> = HashMap::new();
    for (index, corners) in corners.enumerate() {
        let vertices = corners.map(|position| {
            // Adding zero turns -0.0 into 0.0.
            *known.entry((position + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
                positions.push(position);
                positions.len() as u32 - 1
            })
        });
        triangles.push(Triangle { vertices, neighbours: [None; 3] });
        for edge in 0..3 {
            let (from, to) = (vertices[edge], vertices[(edge + 1) % 3]);
            let key = (from.min(to), from.max(to));
            let Some((other, other_edge)) = open_edges.remove(&key) else {
                open_edges.insert(key, (index, edge));
                continue;
            };
            let same_winding = triangles[other].vertices[other_edge] == to;
            triangles[index].neighbours[edge] =
                Some(Neighbour { triangle: other as u32, same_winding });
            triangles[other].neighbours[other_edge] =
                Some(Neighbour { triangle: index as u32, same_winding });
        }
    }
    (positions, triangles)
}

fn connected_pieces(triangles: &[Triangle]) -> Vec<Vec<usize>> {
    let mut seen = vec![false; triangles.len()];
    let mut pieces = Vec::new();
    for start in 0..triangles.len() {
        let (mut piece, mut stack) = (Vec::new(), vec![start]);
        while let Some(index) = stack.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                piece.push(index);
                stack.extend(
                    triangles[index].neighbours.iter().flatten().map(|n| n.triangle as usize),
                );
            }
        }
        if !piece.is_empty() {
            piece.sort_unstable();
            pieces.push(piece);
        }
    }
    pieces
}
