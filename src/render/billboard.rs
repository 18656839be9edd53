//! The billboard of an impostor: an upright rectangle that shows a picture of all that is in a box.
//!
//! It stands at the front of the box, and just covers it as seen from one eye. An off-axis camera at
//! that eye takes the picture, so from there it is exact. As the eye moves, the parallax between the
//! front and the back of the box says when to take a new one.

use bevy::camera::primitives::Aabb;
use bevy::math::Affine3A;
use bevy::prelude::*;

use super::draws::{Lens, box_corners};

/// Left empty round the box, so that filtering never reaches another picture.
const BORDER_PIXELS: f32 = 1.5;

/// Its positions are in the same space as the box.
#[derive(Clone, Copy, Debug)]
pub struct Billboard {
    eye: Vec3,
    /// The rotation of one who looks horizontally from the eye toward the box.
    facing: Quat,
    /// The distances ahead of the eye to the billboard, and to the back of the box.
    depths: [f32; 2],
    /// Its extent in metres, from the point straight ahead of the eye.
    rect: Rect,
}

impl Billboard {
    /// The eye must be well outside the box.
    pub fn new(bounds: Aabb, eye: Vec3, focal_pixels: f32) -> Self {
        let away = eye - Vec3::from(bounds.center);
        let facing = Quat::from_rotation_y(ops::atan2(away.x, away.z));
        let corners = box_corners(bounds).map(|corner| facing.inverse() * (corner - eye));
        let ahead = || corners.iter().map(|corner| -corner.z);
        let depths = [ahead().fold(f32::MAX, f32::min), ahead().fold(0.0, f32::max)];
        let projected = corners.iter().map(|corner| corner.xy() * depths[0] / -corner.z);
        let rect = projected.fold(Rect::EMPTY, |rect, point| rect.union_point(point));
        Self { eye, facing, depths, rect: rect.inflate(BORDER_PIXELS * depths[0] / focal_pixels) }
    }

    /// Its size in pixels when it is in the middle of the screen.
    pub fn pixels(&self, focal_pixels: f32) -> Vec2 {
        self.rect.size() * focal_pixels / self.depths[0]
    }

    /// The distance from the billboard to the middle of the box, in metres.
    pub fn half_depth(&self) -> f32 {
        (self.depths[1] - self.depths[0]) / 2.0
    }

    /// Counter-clockwise from the bottom left.
    pub fn corners(&self) -> [Vec3; 4] {
        let Rect { min, max } = self.rect;
        [min, vec2(max.x, min.y), max, vec2(min.x, max.y)]
            .map(|corner| self.eye + self.facing * corner.extend(-self.depths[0]))
    }

    /// The camera whose picture fills the billboard. `origin` is that of the box's space.
    pub fn lens(&self, origin: Vec3) -> Lens {
        let (centre, half, near) = (self.rect.center(), self.rect.half_size(), self.depths[0]);
        let (scale, shift) = (near / half, centre / half);
        let clip = Mat4::from_cols(
            Vec4::X * scale.x,
            Vec4::Y * scale.y,
            vec4(shift.x, shift.y, 0.0, -1.0),
            Vec4::Z * near,
        );
        Lens::new(clip, Affine3A::from_rotation_translation(self.facing, origin + self.eye))
    }

    /// About how many pixels the back of the box is out of place, seen from `eye`.
    pub fn parallax(&self, eye: Vec3, focal_pixels: f32) -> f32 {
        let (moved, [near, far]) = (self.facing.inverse() * (eye - self.eye), self.depths);
        let widest = self.rect.min.abs().max(self.rect.max.abs()).length() / near;
        (moved.xy().length() + moved.z.abs() * widest) * (1.0 / near - 1.0 / far) * focal_pixels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FOCAL_PIXELS: f32 = 424.0;
    const BOUNDS: Aabb =
        Aabb { center: vec3a(16.0, 9.0, 14.0), half_extents: vec3a(17.0, 7.0, 15.0) };

    /// Where on the billboard the picture of a point is.
    fn pictured(billboard: &Billboard, point: Vec3) -> Vec3 {
        let clip = billboard.lens(Vec3::ZERO).clip_from_world.project_point3(point);
        assert!(clip.abs().max_element() <= 1.0 + 1e-4, "{clip}");
        let ([first, right, _, up], share) = (billboard.corners(), clip.xy() / 2.0 + 0.5);
        first + (right - first) * share.x + (up - first) * share.y
    }

    #[test]
    fn a_picture_is_exact_from_its_own_eye_and_within_its_parallax_from_others() {
        for eye in [vec3(150.0, 2.0, 10.0), vec3(-90.0, 40.0, 130.0), vec3(0.0, -20.0, -200.0)] {
            let billboard = Billboard::new(BOUNDS, eye, FOCAL_PIXELS);
            for step in [Vec3::ZERO, Vec3::X, Vec3::Y * 2.0, Vec3::NEG_Z * 3.0] {
                for point in [BOUNDS.min(), BOUNDS.center, BOUNDS.max()].map(Vec3::from) {
                    let [real, shown] =
                        [point, pictured(&billboard, point)].map(|p| (p - eye - step).normalize());
                    let bound = billboard.parallax(eye + step, FOCAL_PIXELS) * 1.05 + 0.02;
                    assert!(real.distance(shown) * FOCAL_PIXELS <= bound, "{eye} {step} {point}");
                }
            }
        }
    }
}
