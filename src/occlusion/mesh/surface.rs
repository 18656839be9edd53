//! From loose triangles to flat faces that know their neighbours.

use std::ops::Range;

use bevy::math::{DVec3, DVec4, Vec3};
use bevy::platform::collections::HashMap;

/// What lies beyond an edge that no other face shares.
pub const OPEN: u32 = u32::MAX;
/// A vertex lies in a plane if it is off it by less than this share of its distance from zero: a
/// few times the rounding of an `f32`.
const FLATNESS: f64 = 1.0 / (1 << 22) as f64;
/// An edge that more triangles than this share is left open, which bounds the search for pairs.
const MAX_SHARERS: usize = 8;

/// Part of a face's border. The face is on its left.
#[derive(Clone, Copy, Debug, Default)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub face: u32,
    /// The face on its right, or [`OPEN`].
    pub beyond: u32,
}

/// Joined triangles in one plane. It may be concave, and have holes.
#[derive(Clone, Debug)]
pub struct Face {
    /// Positive in front, with a normal of unit length.
    pub plane: DVec4,
    pub area: f32,
    pub edges: Range<usize>,
}

#[derive(Debug)]
pub struct Surface {
    pub positions: Vec<Vec3>,
    pub faces: Vec<Face>,
    /// Those of each face stand together.
    pub edges: Vec<Edge>,
}

struct Triangle {
    vertices: [u32; 3],
    normal: DVec3,
    area: f64,
    /// Across the edge that starts at each vertex.
    neighbours: [u32; 3],
}

impl Surface {
    pub fn new(positions: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let (positions, mut triangles) = weld(positions, triangles);
        pair_edges(&mut triangles);
        let mut surface = Self { positions, faces: Vec::new(), edges: Vec::new() };
        surface.grow_faces(&triangles);
        surface
    }

    pub fn edges_of(&self, face: u32) -> &[Edge] {
        &self.edges[self.faces[face as usize].edges.clone()]
    }

    pub fn corners_of(&self, face: u32) -> impl Iterator<Item = Vec3> {
        self.edges_of(face).iter().map(|edge| self.positions[edge.from as usize])
    }

    /// Each face spreads from the largest triangle left, whose plane is the best known.
    fn grow_faces(&mut self, triangles: &[Triangle]) {
        let mut seeds: Vec<usize> = (0..triangles.len()).collect();
        seeds.sort_by_cached_key(|n| !triangles[*n].area.to_bits());
        let corner = |vertex: u32| self.positions[vertex as usize].as_dvec3();
        let (mut face_of, mut members) = (vec![OPEN; triangles.len()], Vec::new());
        for seed in seeds {
            let Triangle { normal, vertices, area, .. } = triangles[seed];
            if face_of[seed] != OPEN || area == 0.0 {
                continue;
            }
            let plane = normal.extend(-normal.dot(corner(vertices[0])));
            let lies_in_plane = |triangle: &Triangle| {
                triangle.normal.dot(normal) >= 0.0
                    && triangle.vertices.map(corner).iter().all(|point| {
                        plane.dot(point.extend(1.0)).abs()
                            <= FLATNESS * point.abs().dot(normal.abs())
                    })
            };
            let (face, first_edge, mut area) = (self.faces.len() as u32, self.edges.len(), 0.0);
            face_of[seed] = face;
            members.push(seed);
            while let Some(member) = members.pop() {
                let Triangle { vertices, neighbours, .. } = triangles[member];
                area += triangles[member].area as f32;
                for (n, beyond) in neighbours.into_iter().enumerate() {
                    match face_of.get_mut(beyond as usize) {
                        Some(other) if *other == face => {}
                        Some(other)
                            if *other == OPEN && lies_in_plane(&triangles[beyond as usize]) =>
                        {
                            *other = face;
                            members.push(beyond as usize);
                        }
                        _ => {
                            let (from, to) = (vertices[n], vertices[(n + 1) % 3]);
                            self.edges.push(Edge { from, to, face, beyond });
                        }
                    }
                }
            }
            self.faces.push(Face { plane, area, edges: first_edge..self.edges.len() });
        }
        for edge in &mut self.edges {
            edge.beyond = face_of.get(edge.beyond as usize).copied().unwrap_or(OPEN);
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
        Triangle { vertices, normal, area, neighbours: [OPEN; 3] }
    });
    let triangles = triangles.collect();
    (welded, triangles)
}

/// Pairs triangles that run along an edge in opposite directions. Where more than two meet, as
/// where boxes touch, each takes the one that carries it on most smoothly.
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
                .filter(|(other, _, side)| other.neighbours[*side] == OPEN)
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
