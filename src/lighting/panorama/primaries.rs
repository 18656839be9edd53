//! Makes the matrix that converts any RGB colour space to sRGB's, given where its primaries and its
//! white lie in CIE x and y. The white is matched by Bradford's chromatic adaptation.

use bevy::math::{Mat3, Vec3};

/// The x and y of sRGB's red, green, blue and white.
const SRGB: [f32; 8] = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];
/// Bradford's cone responses, in which one white is scaled to another.
const CONES_FROM_XYZ: Mat3 = Mat3::from_cols_array(&[
    0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296,
]);

/// The matrix from a space's RGB to cone responses, as shares of those to the space's own white.
fn adapted_from(points: &[f32; 8]) -> Mat3 {
    let [red, green, blue, white] = std::array::from_fn(|n| {
        let (x, y) = (points[2 * n], points[2 * n + 1]);
        CONES_FROM_XYZ * Vec3::new(x, y, 1.0 - x - y)
    });
    let primaries = Mat3::from_cols(red, green, blue);
    Mat3::from_diagonal(white.recip())
        * primaries
        * Mat3::from_diagonal(primaries.inverse() * white)
}

/// The matrix from a space's RGB to sRGB's. There is none unless `points` are eight numbers that
/// span a colour space.
pub(super) fn srgb_from(points: &[f32]) -> Option<Mat3> {
    let matrix = adapted_from(&SRGB).inverse() * adapted_from(points.try_into().ok()?);
    (matrix.is_finite() && matrix.determinant() > 1e-3).then_some(matrix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_white_is_adapted() {
        let aces_cg =
            srgb_from(&[0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767]).unwrap();
        assert!((aces_cg * Vec3::ONE).abs_diff_eq(Vec3::ONE, 1e-4));
        assert!(aces_cg.x_axis.abs_diff_eq(Vec3::new(1.705, -0.1303, -0.024), 1e-3), "{aces_cg}");
    }
}
