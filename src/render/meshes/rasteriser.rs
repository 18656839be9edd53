//! Draws a few triangles on the CPU, with a depth buffer and one light. It is for thumbnails, which
//! must not wait for the GPU.

use bevy::prelude::*;
use image::{Rgba, RgbaImage};

use super::vertex::Rgb;

/// The direction toward the light: above, in front and to the left.
const LIGHT: Vec3 = vec3(-0.4, 0.7, 0.6);

/// Makes a square picture that looks along -z, and that the triangles just fill. The rest is transparent.
pub fn rasterise(triangles: &[([Vec3; 3], Rgb)], side: u32) -> RgbaImage {
    let points = triangles.iter().flat_map(|(corners, _)| corners.map(Vec3::truncate));
    let bounds = points.fold(Rect::EMPTY, |bounds, point| bounds.union_point(point));
    let zoom = vec2(0.94, -0.94) * side as f32 / bounds.size().max_element();
    let mut picture = RgbaImage::new(side, side);
    let mut depths = vec![f32::MIN; (side * side) as usize];
    for (corners, color) in triangles {
        let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize_or_zero();
        let [r, g, b] = color.map(|part| (f32::from(part) * (0.8 + 0.4 * normal.dot(LIGHT))) as u8);
        let [p, q, s] =
            corners.map(|corner| (corner.xy() - bounds.center()) * zoom + side as f32 / 2.0);
        let first = p.min(q).min(s).as_uvec2();
        let last = p.max(q).max(s).as_uvec2().min(UVec2::splat(side - 1));
        let pixels = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| uvec2(x, y)));
        for pixel in pixels.take_while(|_| normal.z > 0.0) {
            let at = pixel.as_vec2() + 0.5;
            let areas = [(q, s), (s, p), (p, q)].map(|(from, to)| (to - from).perp_dot(at - from));
            let weights = Vec3::from(areas) / Vec3::from(areas).element_sum();
            let depth = weights.dot(corners.map(|corner| corner.z).into());
            let nearest = &mut depths[(pixel.y * side + pixel.x) as usize];
            if weights.min_element() >= 0.0 && depth > *nearest {
                *nearest = depth;
                picture.put_pixel(pixel.x, pixel.y, Rgba([r, g, b, 255]));
            }
        }
    }
    picture
}
