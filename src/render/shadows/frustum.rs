//! The orthographic frustum of the sun's camera: the box of the world that a shadow map covers.

use bevy::math::Affine3A;
use bevy::prelude::*;

use crate::render::draws::{Lens, ShadowMap};

/// It reaches this far toward the sun and away from it, which is past all that is drawn.
const DEPTH_METRES: f32 = 320.0;
/// Depth is stored in the top sixteen bits of a texel, so one step is about a centimetre.
const DEPTH_STEPS: f32 = 65_535.0;
/// It holds ground that is up to this share of its radius above or below its centre.
const HEIGHT_SHARE: f32 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadowFrustum {
    /// Its z axis points to the sun.
    rotation: Quat,
    /// Its centre, in the axes of `rotation`.
    centre: Vec3,
    half_size: Vec2,
    texels: f32,
}

impl ShadowFrustum {
    /// Covers the ground within `metres` of `centre`. A low sun sees that ground as a thin band.
    pub fn new(sun: Vec3, centre: Vec3, metres: f32, texels: u32) -> Self {
        let rotation = Transform::default().looking_to(-sun, Vec3::Y).rotation;
        let half_size = vec2(1.0, sun.y.abs() + HEIGHT_SHARE * sun.xz().length()) * metres;
        // It moves by whole texels, so that the edges of shadows do not crawl.
        let step = (2.0 * half_size / texels as f32).extend(1.0);
        let centre = (rotation.inverse() * centre / step).round() * step;
        Self { rotation, centre, half_size, texels: texels as f32 }
    }

    fn texel_metres(&self) -> Vec2 {
        2.0 * self.half_size / self.texels
    }

    /// Detail finer than this many metres is lost in the map.
    pub fn tolerance(&self) -> f32 {
        self.texel_metres().x
    }

    /// Whether a sphere could cast a shadow on the ground that it covers.
    pub fn has_caster(&self, centre: Vec3, radius: f32) -> bool {
        let within = self.rotation.inverse() * centre - self.centre;
        within.xy().abs().cmplt(self.half_size + radius).all()
            && within.z > -self.half_size.x - radius
    }

    /// Whether a point is near enough to the centre to be given shadows.
    pub fn has_receiver(&self, point: Vec3) -> bool {
        (self.rotation.inverse() * point).distance(self.centre) < self.half_size.x
    }

    pub fn lens(&self) -> Lens {
        let Vec2 { x, y } = self.half_size;
        let position = self.rotation * (self.centre + Vec3::Z * DEPTH_METRES);
        let clip = Mat4::orthographic_rh(-x, x, -y, y, 2.0 * DEPTH_METRES, 0.0);
        Lens::new(clip, Affine3A::from_rotation_translation(self.rotation, position))
    }

    /// The same box, in a render space whose origin has moved by the opposite of `shift`.
    pub fn shifted(self, shift: Vec3) -> Self {
        Self { centre: self.centre + self.rotation.inverse() * shift, ..self }
    }

    /// What shaders need to read the map. Its shadows fade out at `metres` from the eye.
    pub fn map(&self, metres: f32) -> ShadowMap {
        let half = self.texels / 2.0;
        let from_clip = Mat4::from_translation(vec3(half, half, 0.0))
            * Mat4::from_scale(vec3(half, -half, DEPTH_STEPS));
        ShadowMap {
            map_from_world: from_clip * self.lens().clip_from_world,
            across: self.rotation * Vec3::X * self.texel_metres().x,
            steps_per_metre: DEPTH_STEPS / (2.0 * DEPTH_METRES),
            up: self.rotation * Vec3::Y * self.texel_metres().y,
            metres,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_map_covers_its_ground_and_moves_by_whole_texels() {
        for sun in [vec3(0.9, 0.05, 0.3), vec3(-0.2, 0.8, 0.5)].map(Vec3::normalize) {
            let place = |centre: Vec3, point: Vec3| {
                let map = ShadowFrustum::new(sun, centre, 50.0, 512).map(50.0);
                map.map_from_world.transform_point3(point)
            };
            for point in [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z].map(|way| way * 49.0) {
                let here = place(Vec3::ZERO, point);
                assert!(here.min_element() > 0.0 && here.xy().max_element() < 512.0);
                let moved = (place(vec3(3.3, 0.7, -1.9), point) - here).xy();
                assert!(moved.abs_diff_eq(moved.round(), 0.01) && moved.length() > 1.0);
                assert!(place(Vec3::ZERO, point + sun).z - here.z > 100.0);
            }
        }
    }
}
