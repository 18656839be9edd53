//! Fits the box that corrects the parallax of reflections.
//!
//! A cube map is right only at the point that it was drawn from. For any other point the shader takes the
//! surroundings to lie on a box, and looks toward where its ray meets that. The box's sides are put on
//! the nearest walls, by casting a few rays along each horizontal axis.

use bevy::prelude::*;

use super::roof_heightmap::RoofHeightmap;

/// Where nothing is nearer, a side of the box is this far away.
const OPEN_METRES: u8 = 48;
/// Rays are cast this far to either side, so that a wall does not jump as a gap in it goes by.
const SWATH_METRES: i8 = 4;

/// The distance to the walls along a horizontal axis, as a weighted harmonic mean over parallel rays.
fn reach(roofs: &RoofHeightmap, way: Vec3) -> f32 {
    let (start, aside) = (roofs.eye_cell(), way.cross(Vec3::Y));
    let ray = |n: i8| {
        let from = start + aside * f32::from(n);
        let is_house = |step: &u8| roofs.clearance(from + way * f32::from(*step)) < 0.0;
        let steps = (0..OPEN_METRES).find(is_house).unwrap_or(OPEN_METRES);
        let weight = (f32::from(SWATH_METRES) - from.dot(aside).abs()).max(0.0);
        let metres = (f32::from(steps) - 0.5 + from.dot(way)).max(0.3);
        // One that starts in a house says nothing of the way ahead.
        if steps == 0 { Vec2::ZERO } else { vec2(weight, weight / metres) }
    };
    let sums: Vec2 = (-SWATH_METRES..=SWATH_METRES).map(ray).sum();
    if sums.y > 0.0 { sums.x / sums.y } else { OPEN_METRES.into() }
}

/// The box's least x and z and its greatest, from the eye.
pub fn fit_parallax_box(roofs: &RoofHeightmap) -> Vec4 {
    let ways = [Vec3::NEG_X, Vec3::NEG_Z, Vec3::X, Vec3::Z];
    ways.map(|way| reach(roofs, way) * way.element_sum()).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_a_lane_the_box_lies_on_both_walls() {
        let mut roofs = RoofHeightmap::new(vec3(-100.25, 0.0, -100.0));
        for (x, z) in (-90..90).flat_map(|z| (-9..-2).chain(3..9).map(move |x| (x, z))) {
            roofs.raise(vec3(x as f32 + 0.25, 5.0, z as f32 + 0.5));
        }
        assert!(
            fit_parallax_box(&roofs).abs_diff_eq(vec4(-2.25, -47.0, 2.75, 48.0), 0.01),
            "{}",
            fit_parallax_box(&roofs)
        );
    }
}
