//! Working out, on the CPU, which mip levels of a texture a mesh needs.
//!
//! A texture needs one texel for each pixel that it covers. So the side of its largest mip is the
//! pixels to a metre on the screen, times the metres over which it repeats. In logarithms that is a
//! constant of the camera, plus a constant of the mesh, minus log2 of the distance. The texture's
//! own size does not come into it.

use bevy::math::{Vec2, Vec3};

/// How far a texture is stretched over a mesh: the mesh's term in the choice of a mip level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias("UV density"))]
pub struct TexelDensity {
    log2_metres_per_uv: f32,
}

impl TexelDensity {
    /// For a surface on which the texture repeats every `metres`.
    pub fn repeating_every(metres: f32) -> Self {
        Self { log2_metres_per_uv: metres.log2() }
    }

    /// Measures a mesh from its triangles' positions and texture coordinates.
    ///
    /// A triangle counts with its least linear density, which is the most UV it crosses in a
    /// metre, since the GPU picks its mip by that direction. The mesh takes the triangle that needs
    /// the most. Triangles with no area, in space or in UV, need nothing.
    pub fn of_triangles(triangles: impl IntoIterator<Item = [(Vec3, Vec2); 3]>) -> Self {
        let stretches =
            triangles.into_iter().map(stretch).filter(|stretch| stretch.uv_area > 1e-12);
        let metres_per_uv = stretches.map(|stretch| stretch.uv_per_metre.recip());
        Self::repeating_every(metres_per_uv.fold(0.0, f32::max))
    }
}

/// How the linear map from a triangle's plane to UV space stretches it.
pub(super) struct Stretch {
    /// The UV crossed in a metre, in the direction where that is most. It is the map's larger
    /// singular value.
    pub uv_per_metre: f32,
    /// The UV area of a square metre.
    uv_area: f32,
}

pub(super) fn stretch([(p, t), (p1, t1), (p2, t2)]: [(Vec3, Vec2); 3]) -> Stretch {
    let (along, other) = (p1 - p, p2 - p);
    let across = other.reject_from(along).length();
    let per_along = (t1 - t) / along.length();
    let per_across = ((t2 - t) - per_along * other.dot(along) / along.length()) / across;
    let sum = per_along.length_squared() + per_across.length_squared();
    let uv_area = per_along.perp_dot(per_across).abs();
    let spread = (sum * sum - 4.0 * uv_area * uv_area).max(0.0).sqrt();
    Stretch { uv_per_metre: ((sum + spread) / 2.0).sqrt(), uv_area }
}

/// How many pixels a camera gives to a metre: the camera's term in the choice of a mip level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias("mipmap", "texture LOD"))]
pub struct MipView {
    log2_pixels_per_metre: f32,
}

impl MipView {
    /// For a perspective camera.
    pub fn new(height_pixels: f32, fov_y_radians: f32) -> Self {
        Self { log2_pixels_per_metre: (height_pixels / (2.0 * (fov_y_radians / 2.0).tan())).log2() }
    }

    /// Log2 of the side of the largest mip needed, at a distance from the mesh's nearest point.
    /// It includes the finer level that trilinear filtering blends in.
    pub fn level(self, density: TexelDensity, distance_metres: f32) -> u8 {
        let exact = self.log2_pixels_per_metre + density.log2_metres_per_uv
            - distance_metres.max(1e-3).log2();
        (exact.floor() + 1.0) as u8
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::{vec2, vec3};

    use super::*;

    #[test]
    fn a_stretched_triangle_counts_by_its_densest_direction_and_the_mesh_by_its_neediest() {
        let triangle = |x: f32, y: f32| {
            [
                (Vec3::ZERO, Vec2::ZERO),
                (vec3(x, 0.0, 0.0), vec2(1.0, 0.0)),
                (vec3(0.0, y, 0.0), vec2(0.0, 1.0)),
            ]
        };
        let flat_colour = [(Vec3::ZERO, Vec2::ONE), (Vec3::X, Vec2::ONE), (Vec3::Y, Vec2::ONE)];
        let density = TexelDensity::of_triangles([
            triangle(2.0, 64.0),
            triangle(4.0, 4.0),
            triangle(0.0, 9.0),
            flat_colour,
        ]);
        assert_eq!(density, TexelDensity::repeating_every(4.0));
    }

    #[test]
    fn twice_the_distance_needs_one_level_less() {
        let view = MipView::new(1000.0, std::f32::consts::FRAC_PI_2);
        // Four metres are 200 pixels at ten metres, between the mips of 128 and 256.
        assert_eq!(
            [10.0, 20.0, 1e6].map(|metres| view.level(TexelDensity::repeating_every(4.0), metres)),
            [8, 7, 0]
        );
    }
}
