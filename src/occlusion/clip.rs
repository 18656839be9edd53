//! Clipping a triangle to the near plane and the guard band.

use bevy::math::DVec4;

use super::outline::Few;

/// Triangles are cut only where they pass this many pixels from the screen's corner, which few
/// do. Within it, the integer edge functions cannot overflow.
const GUARD_BAND: f64 = 16_384.0;

/// Each is positive on the side that is kept.
const PLANES: [DVec4; 5] = [
    DVec4::new(0.0, 0.0, -1.0, 1.0),
    DVec4::new(1.0, 0.0, 0.0, GUARD_BAND),
    DVec4::new(-1.0, 0.0, 0.0, GUARD_BAND),
    DVec4::new(0.0, 1.0, 0.0, GUARD_BAND),
    DVec4::new(0.0, -1.0, 0.0, GUARD_BAND),
];

/// A vertex before the division by w, and whether the edge that starts at it is a silhouette.
pub(super) type Corner = (DVec4, bool);

/// A bit for each plane that would cut the vertex off.
#[inline]
pub(super) fn outside(vertex: DVec4) -> u8 {
    PLANES.iter().rev().fold(0, |bits, plane| bits << 1 | u8::from(plane.dot(vertex) < 0.0))
}

/// The polygon that is left of a triangle. The edges that the cuts make are silhouettes.
pub(super) fn clip(triangle: [Corner; 3]) -> Option<Few<Corner, 12>> {
    let mut polygon = Few::new();
    triangle.into_iter().try_for_each(|corner| polygon.push(corner))?;
    for plane in PLANES {
        // Always from the kept end to the lost one, so two triangles cut their shared edge alike.
        let cut = |kept: DVec4, lost: DVec4| {
            kept + (lost - kept) * (plane.dot(kept) / (plane.dot(kept) - plane.dot(lost)))
        };
        let mut next = Few::new();
        for (index, &(from, silhouette)) in polygon.iter().enumerate() {
            let (to, _) = polygon[(index + 1) % polygon.len()];
            match (plane.dot(from) >= 0.0, plane.dot(to) >= 0.0) {
                (true, true) => next.push((from, silhouette))?,
                (true, false) => {
                    next.push((from, silhouette)).and(next.push((cut(from, to), true)))?
                }
                (false, true) => next.push((cut(to, from), silhouette))?,
                (false, false) => {}
            }
        }
        polygon = next;
    }
    Some(polygon)
}
