//! Converts between places on the ground and points of the screen, as they are seen from the air.

use bevy::ecs::system::SystemParam;
use bevy::math::DVec2;
use bevy::prelude::*;
use bevy_egui::egui::Pos2;

use crate::editor::metres_of;
use crate::play::AirCamera;
use crate::ui::map::{Lens, Map};
use crate::view::FarLand;
use crate::world::cell_middle;
use crate::world::map::cell_at;

/// What is behind the eye is put here.
const OFF_SCREEN: Pos2 = Pos2::new(-1e5, 1e5);

#[derive(SystemParam, Deref)]
pub(super) struct AirLens<'w> {
    #[deref]
    lens: Lens<'w>,
    land: Res<'w, FarLand>,
}

impl AirLens<'_> {
    /// The vector from the eye to the ground at a place. Where no land is loaded, that is level with the player.
    fn ground_at(&self, place: DVec2) -> Vec3 {
        let (eye, cell) = (self.view.eye, cell_at(place));
        let height = self.land.height(cell).map(|metres| eye.to(cell_middle(cell)).y + metres);
        let flat = (place - metres_of(eye.position)).as_vec2();
        flat.extend(height.unwrap_or(eye.to(self.view.feet()).y)).xzy()
    }

    /// The whole screen, as a map to draw on.
    pub fn map(&self, camera: &AirCamera) -> Map<'_> {
        Map {
            painter: self.painter(),
            area: self.egui.content_rect(),
            metres_per_point: (self.view.eye.to(camera.centre).length() / self.focal_length())
                .into(),
            foreshortening: ops::sin(-self.view.eye.look.y),
            projection: Box::new(|place| self.point(place)),
        }
    }

    pub fn point(&self, place: DVec2) -> Pos2 {
        self.project(self.ground_at(place)).unwrap_or(OFF_SCREEN)
    }

    /// The place that is seen at a point, found by stepping along its ray. It is `None` for the sky.
    pub fn place(&self, point: Pos2) -> Option<DVec2> {
        let (ray, eye) = (self.ray(point), metres_of(self.view.eye.position));
        let place = |metres: f32| eye + (ray.xz() * metres).as_dvec2();
        let clearance = |metres: f32| ray.y * metres - self.ground_at(place(metres)).y;
        let metres = (0..64).fold(0.0, |metres, _| metres + 0.6 * clearance(metres));
        (clearance(metres).abs() < 0.01 * metres).then(|| place(metres))
    }
}
