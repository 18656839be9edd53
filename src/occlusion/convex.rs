//! Recognising the small convex solids that can be drawn as one outline.

use bevy::math::{DVec3, DVec4, Vec3};

use super::Bounds;
use super::mesh::Triangle;

pub(super) const MAX_FACES: usize = 16;
/// A vertex this share of the solid's size off a plane lies on it.
const FLATNESS: f64 = 1e-9;

/// The pairs of faces of [`box_faces`] that meet.
pub(super) const BOX_EDGES: [[u8; 2]; 12] = [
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

pub(super) fn box_faces(bounds: Bounds, padding: f64) -> [DVec4; 6] {
    let (min, max) = (bounds.min.as_dvec3() - padding, bounds.max.as_dvec3() + padding);
    std::array::from_fn(|face| {
        let (axis, inward) = (face / 2, DVec3::AXES[face / 2]);
        if face % 2 == 0 { inward.extend(-min[axis]) } else { (-inward).extend(max[axis]) }
    })
}

/// A solid as the planes that bound it.
#[derive(Debug)]
pub(super) struct Convex {
    /// Each is positive inside.
    pub faces: Vec<DVec4>,
    /// The pairs of faces that meet.
    pub edges: Vec<[u8; 2]>,
}

impl Convex {
    pub fn recognise(positions: &[Vec3], triangles: &[Triangle]) -> Option<Self> {
        if triangles.len() > 4 * MAX_FACES {
            return None;
        }
        let points: Vec<DVec4> = positions.iter().map(|p| p.as_dvec3().extend(1.0)).collect();
        let centre = points.iter().sum::<DVec4>() / points.len() as f64;
        let tolerance = FLATNESS * points.iter().map(|p| p.distance(centre)).fold(0.0, f64::max);

        let mut faces: Vec<DVec4> = Vec::new();
        let mut face_of = Vec::new();
        for triangle in triangles {
            let corners = triangle.vertices.map(|index| points[index as usize]);
            let [a, b, c] = corners.map(DVec4::truncate);
            let inward = (c - a).cross(b - a).try_normalize()?;
            let plane = inward.extend(-inward.dot(a));
            let is_flat = plane.dot(centre) < 1e3 * tolerance;
            if is_flat || points.iter().any(|point| plane.dot(*point) < -tolerance) {
                return None;
            }
            let holds =
                |face: &DVec4| corners.iter().all(|corner| face.dot(*corner).abs() <= tolerance);
            face_of.push(faces.iter().position(holds).unwrap_or_else(|| {
                faces.push(plane);
                faces.len() - 1
            }) as u8);
        }

        let mut edges = Vec::new();
        for (triangle, &face) in triangles.iter().zip(&face_of) {
            for neighbour in triangle.neighbours {
                let other = face_of[neighbour.filter(|n| n.same_winding)?.triangle as usize];
                if face < other && !edges.contains(&[face, other]) {
                    edges.push([face, other]);
                }
            }
        }
        (faces.len() <= MAX_FACES).then_some(Self { faces, edges })
    }
}
