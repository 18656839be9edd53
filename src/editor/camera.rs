//! The editor's flying camera, and the conversions between the screen, the world and the flat
//! coordinates of a level's file.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::map_view::{MapView, NEAREST_METRES};
use crate::position::WorldPosition;
use crate::view::Eye;
use crate::world::{ChunkStore, WORLD_METRES};

/// The camera's height above the ground stays in this range. From higher up, most of the picture
/// would be too far off to pick.
const MIN_HEIGHT_METRES: f32 = 1.5;
const MAX_HEIGHT_METRES: f32 = 160.0;
/// It flies this many times its height in a second.
const SPEED: f32 = 1.0;
/// The map slides by this many halves of the screen's height in a second.
const MAP_SPEED: f32 = 1.25;
/// Nothing further off can be picked.
pub(super) const REACH_METRES: f32 = 280.0;

/// The position at height zero for metres east and south, kept within the world.
pub(super) fn position_at(at: DVec2) -> WorldPosition {
    let at = at.clamp(DVec2::splat(-WORLD_METRES as f64), DVec2::splat(WORLD_METRES as f64));
    WorldPosition::ZERO + at.extend(0.0).xzy()
}

/// Metres east and south, as a level's file gives a place.
pub fn metres_of(position: WorldPosition) -> DVec2 {
    (position - WorldPosition::ZERO).xz()
}

/// Its methods take points on the screen in normalised device coordinates: from -1 to 1, right and
/// up.
#[derive(Clone, Copy, Debug)]
pub struct EditorCamera {
    pub eye: Eye,
    /// The tangents of half the field of view, across and up.
    pub tan_half_fov: Vec2,
    /// While the map is open, it is what the screen shows, and the eye stays where it was.
    pub map: Option<MapView>,
}

impl EditorCamera {
    /// From the south and above, with `at` in the middle.
    pub fn over(store: &ChunkStore, at: DVec2) -> Self {
        let position = store.ground(position_at(at)) + vec3(0.0, 45.0, 50.0);
        let eye = Eye { position, look: vec2(0.0, -0.73) };
        let mut camera = Self { eye, tan_half_fov: Vec2::ONE, map: None };
        camera.shift(store, Vec3::ZERO);
        camera
    }

    /// The screen's width over its height.
    pub fn aspect(&self) -> f32 {
        self.tan_half_fov.x / self.tan_half_fov.y
    }

    /// Puts a place in the middle of the screen.
    pub fn look_at(&mut self, store: &ChunkStore, at: DVec2) {
        /// The map zooms in to at least this.
        const NEAR_METRES: f64 = 400.0;
        match &mut self.map {
            Some(map) => {
                *map = MapView {
                    middle: at,
                    half_height_metres: map.half_height_metres.min(NEAR_METRES),
                }
            }
            None => self.eye = Self::over(store, at).eye,
        }
    }

    /// Opens the map on the whole level, or leaves it for the place in its middle.
    pub fn toggle_map(&mut self, store: &ChunkStore) {
        match self.map.take() {
            Some(map) => self.look_at(store, map.middle),
            None => {
                self.map = Some(MapView::of_level(store.blueprint(), metres_of(self.eye.position)))
            }
        }
    }

    /// How far from a line or a point on the ground the pointer may be, and still be on it.
    pub(super) fn slack_metres(&self) -> f64 {
        self.map.map_or(0.0, |map| map.half_height_metres / 50.0).max(2.0)
    }

    pub fn ray(&self, screen: Vec2) -> Dir3 {
        self.eye.rotation()
            * Dir3::new((screen * self.tan_half_fov).extend(-1.0)).unwrap_or(Dir3::NEG_Z)
    }

    /// Where a position is on the screen. It is `None` for what is behind the camera, or too far to
    /// be drawn.
    pub fn project(&self, position: WorldPosition) -> Option<Vec2> {
        if let Some(map) = self.map {
            return Some(map.screen_of(metres_of(position), self.aspect()));
        }
        let seen = self.eye.rotation().inverse() * self.eye.to(position);
        (seen.z < -0.1 && seen.length() < REACH_METRES)
            .then(|| seen.xy() / -seen.z / self.tan_half_fov)
    }

    fn height(&self, store: &ChunkStore) -> f32 {
        -self.eye.to(store.ground(self.eye.position)).y
    }

    fn shift(&mut self, store: &ChunkStore, metres: Vec3) {
        let moved = self.eye.position + metres;
        self.eye.position =
            position_at(metres_of(moved)) + Vec3::Y * (moved - WorldPosition::ZERO).y as f32;
        let height = self.height(store);
        self.eye.position +=
            Vec3::Y * (height.clamp(MIN_HEIGHT_METRES, MAX_HEIGHT_METRES) - height);
    }

    /// `seconds` is how long to fly to the right, up and back. Looking down does not make it sink.
    pub fn fly(&mut self, store: &ChunkStore, seconds: Vec3) {
        if let Some(map) = &mut self.map {
            map.shift(
                store.blueprint(),
                seconds.xz().as_dvec2() * map.half_height_metres * f64::from(MAP_SPEED),
            );
            return map.zoom(
                store.blueprint(),
                map.middle,
                (-4.0 * seconds.y).min(f32::from(map.half_height_metres > NEAREST_METRES)),
            );
        }
        let speed = SPEED * self.height(store).max(10.0);
        self.shift(store, Quat::from_rotation_y(-self.eye.look.x) * seconds * speed);
    }

    /// Moves toward a point on the screen, by so many notches of the wheel. Past the greatest height
    /// it opens the map, and from the map's nearest it comes back.
    pub fn zoom(&mut self, store: &ChunkStore, screen: Vec2, notches: f32) {
        let (aspect, notches) = (self.aspect(), notches.clamp(-4.0, 4.0));
        if let Some(map) = &mut self.map {
            let fixed = map.place_at(screen, aspect);
            map.zoom(store.blueprint(), fixed, notches);
            if self.map.take_if(|map| map.half_height_metres < NEAREST_METRES).is_some() {
                self.look_at(store, fixed);
            }
            return;
        }
        let step = self.ray(screen) * notches * 0.14 * self.height(store).max(6.0);
        if (MIN_HEIGHT_METRES..MAX_HEIGHT_METRES).contains(&(self.height(store) + step.y)) {
            self.shift(store, step);
        } else if notches < 0.0 && step.y > 0.0 {
            let middle = metres_of(self.ground_at(store, Vec2::ZERO).unwrap_or(self.eye.position));
            self.map = Some(MapView { middle, half_height_metres: MAX_HEIGHT_METRES.into() });
        }
    }

    /// Where the ray through a point on the screen meets the ground. It marches along the ray, and
    /// then bisects the last step.
    pub fn ground_at(&self, store: &ChunkStore, screen: Vec2) -> Option<WorldPosition> {
        const STEP_METRES: f32 = 1.0;
        if let Some(map) = self.map {
            return Some(store.rough_ground(position_at(map.place_at(screen, self.aspect()))));
        }
        let ray = self.ray(screen);
        let point = |metres: f32| self.eye.position + ray * metres;
        let is_under = |metres: f32| (point(metres) - store.ground(point(metres))).y <= 0.0;
        let steps = (1..).map(|n| n as f32 * STEP_METRES);
        let beyond =
            steps.take_while(|metres| *metres < REACH_METRES).find(|metres| is_under(*metres))?;
        let (mut near, mut far) = (beyond - STEP_METRES, beyond);
        for _ in 0..8 {
            let middle = near.midpoint(far);
            (near, far) = if is_under(middle) { (near, middle) } else { (middle, far) };
        }
        Some(store.ground(point(far)))
    }
}
