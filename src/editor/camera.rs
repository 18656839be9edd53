//! The flying camera, and the way between the screen and the world.

use bevy::math::{DVec2, dvec2};
use bevy::prelude::*;

use crate::position::WorldPosition;
use crate::view::Eye;
use crate::world::{ChunkStore, WORLD_METRES};

/// Above the ground. From higher up, the edge of what is drawn would be most of the picture.
const HEIGHT_METRES: [f32; 2] = [1.5, 160.0];
/// It flies this many times its height in a second.
const SPEED: f32 = 1.0;
/// Nothing further off is drawn, or picked.
pub(super) const REACH_METRES: f32 = 280.0;

/// At height zero.
pub(super) fn position_at(at: DVec2) -> WorldPosition {
    let at = at.clamp(DVec2::splat(-WORLD_METRES as f64), DVec2::splat(WORLD_METRES as f64));
    WorldPosition::ZERO + at.extend(0.0).xzy()
}

pub(super) fn place_of(position: WorldPosition) -> DVec2 {
    let metres = position - WorldPosition::ZERO;
    dvec2(metres.x, metres.z)
}

/// A place on the screen is from -1 to 1, right and up.
#[derive(Clone, Copy, Debug)]
pub struct Viewpoint {
    pub eye: Eye,
    /// The tangents of half the field of view, across and up.
    pub spread: Vec2,
}

impl Viewpoint {
    /// From the south and above, with `at` in the middle.
    pub fn over(store: &ChunkStore, at: DVec2) -> Self {
        let eye = Eye {
            position: store.ground(position_at(at)) + vec3(0.0, 45.0, 50.0),
            look: vec2(0.0, -0.73),
        };
        let mut viewpoint = Self { eye, spread: Vec2::ONE };
        viewpoint.shift(store, Vec3::ZERO);
        viewpoint
    }

    pub fn ray(&self, screen: Vec2) -> Dir3 {
        self.eye.rotation() * Dir3::new((screen * self.spread).extend(-1.0)).unwrap_or(Dir3::NEG_Z)
    }

    /// `None` for what is behind it, or too far to be drawn.
    pub fn project(&self, position: WorldPosition) -> Option<Vec2> {
        let seen = self.eye.rotation().inverse() * self.eye.to(position);
        (seen.z < -0.1 && seen.length() < REACH_METRES).then(|| seen.xy() / -seen.z / self.spread)
    }

    fn height(&self, store: &ChunkStore) -> f32 {
        -self.eye.to(store.ground(self.eye.position)).y
    }

    fn shift(&mut self, store: &ChunkStore, metres: Vec3) {
        let moved = self.eye.position + metres;
        self.eye.position =
            position_at(place_of(moved)) + Vec3::Y * (moved - WorldPosition::ZERO).y as f32;
        let height = self.height(store);
        self.eye.position += Vec3::Y * (height.clamp(HEIGHT_METRES[0], HEIGHT_METRES[1]) - height);
    }

    /// `seconds` are those of flight to the right, up and back. It keeps level unless told to rise.
    pub fn fly(&mut self, store: &ChunkStore, seconds: Vec3) {
        let speed = SPEED * self.height(store).max(10.0);
        self.shift(store, Quat::from_rotation_y(-self.eye.look.x) * seconds * speed);
    }

    /// Toward a place on the screen, by notches of a wheel.
    pub fn zoom(&mut self, store: &ChunkStore, screen: Vec2, notches: f32) {
        let step = self.ray(screen) * notches.clamp(-4.0, 4.0) * 0.14 * self.height(store).max(6.0);
        if (HEIGHT_METRES[0]..HEIGHT_METRES[1]).contains(&(self.height(store) + step.y)) {
            self.shift(store, step);
        }
    }

    /// Where the line through a place on the screen meets the ground.
    pub fn ground_at(&self, store: &ChunkStore, screen: Vec2) -> Option<WorldPosition> {
        const STEP_METRES: f32 = 1.0;
        let ray = self.ray(screen);
        let point = |metres: f32| self.eye.position + ray * metres;
        let is_under = |metres: f32| (point(metres) - store.ground(point(metres))).y <= 0.0;
        let steps = (1..).map(|n| n as f32 * STEP_METRES);
        let beyond =
            steps.take_while(|metres| *metres < REACH_METRES).find(|metres| is_under(*metres))?;
        let halve = |(near, far): (f32, f32), _| {
            if is_under(near.midpoint(far)) {
                (near, near.midpoint(far))
            } else {
                (near.midpoint(far), far)
            }
        };
        Some(store.ground(point((0..8).fold((beyond - STEP_METRES, beyond), halve).1)))
    }
}
