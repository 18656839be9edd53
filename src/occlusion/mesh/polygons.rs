//! The first step of preparing a mesh: from loose triangles to flat faces that know their
//! neighbours.
//!
//! Vertices at the same position are welded. Triangles that run along an edge in opposite
//! directions are paired. Then each face grows by flood fill from the largest triangle left, over
//! the neighbours that lie in its plane, and keeps only the edges on its border. So a wall of a
//! thousand triangles becomes one face.

use std::ops::Range;

use bevy::math::{DVec3, DVec4, Vec3};
use bevy::platform::collections::HashMap;

/// In place of a face's index, where there is none.
pub const NO_FACE: u32 = u32::MAX;
/// A vertex lies in a plane if it is off it by less than this share of its distance from the
/// origin, which is a few times the rounding of an `f32`.
const PLANE_TOLERANCE: f64 = 1.0 / (1 << 22) as f64;
/// An edge that is shared by more triangles than this is left unpaired, which bounds the search.
const MAX_SHARERS: usize = 8;

/// A directed edge on a face's border, between two vertices. The face is on its left.
#[derive(Clone, Copy, Debug, Default)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub face: u32,
    /// The face on its right, or [`NO_FACE`].
    pub neighbour: u32,
}

/// Joined triangles in one plane. It may be concave, and have holes.
#[derive(Clone, Debug)]
pub struct Face {
    /// Positive in front, with a normal of unit length.
    pub plane: DVec4,
    pub area: f32,
    pub edges: Range<usize>,
}

/// A mesh as polygonal faces.
#[derive(Debug)]
pub struct Polygons {
    pub positions: Vec<Vec3>,
    pub faces: Vec<Face>,
    /// Grouped by face.
    pub edges: Vec<Edge>,
}

struct Triangle {
    vertices: [u32; 3],
    normal: DVec3,
    area: f64,
    /// The triangle across the edge that starts at each vertex.
    neighbours: [u32; 3],
}

impl Polygons {
    pub fn new(positions: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let (positions, mut triangles) = weld(positions, triangles);
        pair_edges(&mut triangles);
        let mut polygons = Self { positions, faces: Vec::new(), edges: Vec::new() };
        polygons.grow_faces(&triangles);
        polygons
    }

    pub fn edges_of(&self, face: u32) -> &[Edge] {
        &self.edges[self.faces[face as usize].edges.clone()]
    }

    pub fn corners_of(&self, face: u32) -> impl Iterator<Item = Vec3> {
        self.edges_of(face).iter().map(|edge| self.positions[edge.from as usize])
    }

    /// Merges triangles into faces. Each starts from the largest triangle left, since its plane has
    /// the least rounding error.
    fn grow_faces(&mut self, triangles: &[Triangle]) {
        let mut seeds: Vec<usize> = (0..triangles.len()).collect();
        seeds.sort_by_cached_key(|n| !triangles[*n].area.to_bits());
        let corner = |vertex: u32| self.positions[vertex as usize].as_dvec3();
        let (mut face_of, mut members) = (vec![NO_FACE; triangles.len()], Vec::new());
        for seed in seeds {
            let Triangle { normal, vertices, area, .. } = triangles[seed];
            if face_of[seed] != NO_FACE || area == 0.0 {
                continue;
            }
            let plane = normal.extend(-normal.dot(corner(vertices[0])));
            let lies_in_plane = |triangle: &Triangle| {
                triangle.normal.dot(normal) >= 0.0
                    && triangle.vertices.map(corner).iter().all(|point| {
                        plane.dot(point.extend(1.0)).abs()
                            <= PLANE_TOLERANCE * point.abs().dot(normal.abs())
                    })
            };
            let (face, first_edge, mut area) = (self.faces.len() as u32, self.edges.len(), 0.0);
            face_of[seed] = face;
            members.push(seed);
            while let Some(member) = members.pop() {
                let Triangle { vertices, neighbours, .. } = triangles[member];
                area += triangles[member].area as f32;
                for (n, neighbour) in neighbours.into_iter().enumerate() {
                    match face_of.get_mut(neighbour as usize) {
                        Some(other) if *other == face => {}
                        Some(other)
                            if *other == NO_FACE
                                && lies_in_plane(&triangles[neighbour as usize]) =>
                        {
                            *other = face;
                            members.push(neighbour as usize);
                        }
                        _ => {
                            let (from, to) = (vertices[n], vertices[(n + 1) % 3]);
                            self.edges.push(Edge { from, to, face, neighbour });
                        }
                    }
                }
            }
            self.faces.push(Face { plane, area, edges: first_edge..self.edges.len() });
        }
        for edge in &mut self.edges {
            edge.neighbour = face_of.get(edge.neighbour as usize).copied().unwrap_or(NO_FACE);
        }
    }
}

/// Merges equal positions, and drops the triangles that are repeated or have a vertex twice.
fn weld(positions: &[Vec3], triangles: &[[u32; 3]]) -> (Vec<Vec3>, Vec<Triangle>) {
    let (mut welded, mut known) = (Vec::new(), HashMap::<[u32; 3], u32>::new());
    let mut renumbered = vec![None; positions.len()];
    let mut vertex = |index: u32| {
        *renumbered[index as usize].get_or_insert_with(|| {
            // Adding zero turns -0.0 into 0.0.
            let position = positions[index as usize] + 0.0;
            *known.entry(position.to_array().map(f32::to_bits)).or_insert_with(|| {
                welded.push(position);
                welded.len() as u32 - 1
            })
        })
    };
    let mut triangles: Vec<[u32; 3]> = (triangles.iter())
        .map(|triangle| triangle.map(&mut vertex))
        .filter(|[a, b, c]| a != b && b != c && c != a)
        .map(|[a, b, c]| [a, b, c].min([b, c, a]).min([c, a, b]))
        .collect();
    triangles.sort_unstable();
    triangles.dedup();
    let triangles = triangles.into_iter().map(|vertices| {
        let [a, b, c] = vertices.map(|vertex| welded[vertex as usize].as_dvec3());
        let cross = (b - a).cross(c - a);
        let (normal, area) = (cross.normalize_or_zero(), cross.length() / 2.0);
        Triangle { vertices, normal, area, neighbours: [NO_FACE; 3] }
    });
    let triangles = triangles.collect();
    (welded, triangles)
}

/// Pairs the triangles that run along an edge in opposite directions. Where more than two meet, as
/// where boxes touch, each takes the one whose normal is closest to its own.
fn pair_edges(triangles: &mut [Triangle]) {
    let mut sides = Vec::with_capacity(triangles.len() * 3);
    for (index, Triangle { vertices, .. }) in triangles.iter().enumerate() {
        for n in 0..3 {
            let (from, to) = (vertices[n], vertices[(n + 1) % 3]);
            let key = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
            sides.push((key, index as u32, n as u8, from < to));
        }
    }
    sides.sort_unstable_by_key(|side| side.0);
    for sharers in sides.chunk_by(|a, b| a.0 == b.0).filter(|sharers| sharers.len() <= MAX_SHARERS)
    {
        for &(_, own, own_side, _) in sharers.iter().filter(|side| side.3) {
            let normal = triangles[own as usize].normal;
            let partner = (sharers.iter().filter(|side| !side.3))
                .map(|&(_, index, side, _)| (&triangles[index as usize], index, usize::from(side)))
                .filter(|(other, _, side)| other.neighbours[*side] == NO_FACE)
                .map(|(other, index, side)| (other.normal.dot(normal), index, side))
                .filter(|(agreement, ..)| sharers.len() == 2 || *agreement > 0.1)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, other, other_side)) = partner {
                triangles[own as usize].neighbours[usize::from(own_side)] = other;
                triangles[other as usize].neighbours[other_side] = own;
            }
        }
    }
}
