//! Recognising small convex solids, such as boxes, which the rasterizer can draw from their planes
//! alone.
//!
//! A set of faces is such a solid if every edge leads to another face of the set, and no vertex is
//! in front of any face.

use bevy::math::{DVec3, DVec4};

use super::polygons::Polygons;
use crate::occlusion::bounds::Bounds;

/// A solid with more faces is drawn like any other cluster. This sizes an array on the stack.
pub const MAX_FACES: usize = 16;
/// A vertex counts as on a plane if it is within this share of the solid's size of it.
const PLANE_TOLERANCE: f64 = 1e-9;

/// The pairs of faces of [`box_faces`] that meet.
pub const BOX_EDGES: [[u8; 2]; 12] = [
    [0, 2],
    [0, 3],
    [0, 4],
    [0, 5],
    [1, 2],
    [1, 3],
    [1, 4],
    [1, 5],
    [2, 4],
    [2, 5],
    [3, 4],
    [3, 5],
];

/// The planes of a box that has been grown by `padding`. Each is positive inside.
pub fn box_faces(bounds: Bounds, padding: f64) -> [DVec4; 6] {
    let (min, max) = (bounds.min.as_dvec3() - padding, bounds.max.as_dvec3() + padding);
    std::array::from_fn(|face| {
        let (axis, inward) = (face / 2, DVec3::AXES[face / 2]);
        if face % 2 == 0 { inward.extend(-min[axis]) } else { (-inward).extend(max[axis]) }
    })
}

/// A solid as the planes that bound it.
#[derive(Debug)]
pub struct Convex {
    /// Each is positive inside.
    pub faces: Vec<DVec4>,
    /// The pairs of faces that meet.
    pub edges: Vec<[u8; 2]>,
}

impl Convex {
    /// Returns `None` unless these faces enclose a convex solid.
    pub fn recognise(polygons: &Polygons, faces: &[u32]) -> Option<Self> {
        if faces.len() > MAX_FACES {
            return None;
        }
        let mut edges = Vec::new();
        for (own, &face) in faces.iter().enumerate() {
            for edge in polygons.edges_of(face) {
                let other = faces.iter().position(|face| *face == edge.neighbour)?;
                if own < other && !edges.contains(&[own as u8, other as u8]) {
                    edges.push([own as u8, other as u8]);
                }
            }
        }
        let corners = |&face: &u32| polygons.corners_of(face).map(|p| p.as_dvec3().extend(1.0));
        let points: Vec<DVec4> = faces.iter().flat_map(corners).collect();
        let centre = points.iter().sum::<DVec4>() / points.len() as f64;
        let tolerance =
            PLANE_TOLERANCE * points.iter().map(|p| p.distance(centre)).fold(0.0, f64::max);
        let inward = |face: &u32| {
            let plane = -polygons.faces[*face as usize].plane;
            (plane.dot(centre) > 1e3 * tolerance
                && points.iter().all(|point| plane.dot(*point) >= -tolerance)
                && corners(face).all(|corner| plane.dot(corner) <= tolerance))
            .then_some(plane)
        };
        Some(Self { faces: faces.iter().map(inward).collect::<Option<_>>()?, edges })
    }
}
