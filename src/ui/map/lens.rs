//! Projects places on the ground onto the 3D picture, so that the interface can draw over them.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, Painter, Pos2};

use crate::fire::Cell;
use crate::ui::context::Egui;
use crate::view::{Graphics, ViewState};
use crate::world::cell_middle;

/// Nothing nearer than this to the eye's plane is projected.
const NEAR_METRES: f32 = 0.3;

#[derive(SystemParam)]
pub struct Lens<'w> {
    pub egui: Res<'w, Egui>,
    pub view: Res<'w, ViewState>,
    graphics: Res<'w, Graphics>,
}

impl Lens<'_> {
    /// It paints under every card.
    pub fn painter(&self) -> Painter {
        self.egui.layer_painter(egui::LayerId::background())
    }

    /// The vector from the eye to the ground in a cell, along the world's axes.
    pub fn to_ground(&self, cell: Cell) -> Vec3 {
        self.view.eye.to(self.view.store.ground(cell_middle(cell)))
    }

    /// Where the end of a vector from the eye is on the screen, unless it is behind the eye.
    pub fn project(&self, from_eye: Vec3) -> Option<Pos2> {
        let (screen, seen) =
            (self.egui.content_rect(), self.view.eye.rotation().inverse() * from_eye);
        (seen.z < -NEAR_METRES)
            .then(|| screen.center() + egui::vec2(seen.x, -seen.y) * self.focal_length() / -seen.z)
    }

    /// The direction from the eye through a point of the screen.
    pub fn ray(&self, point: Pos2) -> Vec3 {
        let offset = (point - self.egui.content_rect().center()) / self.focal_length();
        self.view.eye.rotation() * vec3(offset.x, -offset.y, -1.0).normalize()
    }

    /// The points that a metre covers, from a metre away.
    pub fn focal_length(&self) -> f32 {
        let half_angle = self.graphics.field_of_view_degrees.to_radians() / 2.0;
        self.egui.content_rect().height() / 2.0 / ops::tan(half_angle)
    }
}
