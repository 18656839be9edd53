//! Looks down on what occlusion culling does: each mesh round the player, as drawn or as hidden.

use bevy::camera::primitives::Aabb;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Rect, StrokeKind, Ui};

use crate::occlusion::CameraOcclusion;
use crate::render::CameraCulling;
use crate::ui::map::markers::arrow;
use crate::ui::widgets::{DANGER, TEXT, note};

const POINTS: f32 = 190.0;
/// It shows this far ahead of the eye, and half as far to each side.
const METRES: f32 = 130.0;
/// A box that is wider than this is a whole chunk's ground or plants, which would cover all else.
const MAX_MESH_METRES: f32 = 24.0;

#[derive(SystemParam)]
pub struct CullingMap<'w, 's> {
    cameras: Query<'w, 's, (&'static GlobalTransform, &'static CameraOcclusion)>,
    culling: Res<'w, CameraCulling>,
    meshes: Query<'w, 's, (Entity, &'static Aabb, &'static GlobalTransform)>,
}

impl CullingMap<'_, '_> {
    pub fn show(&self, ui: &mut Ui) {
        let Ok((eye, occlusion)) = self.cameras.single() else { return };
        let (_, area) = ui.allocate_space(egui::Vec2::splat(POINTS));
        let (painter, ahead) = (ui.painter_at(area), eye.forward().xz().normalize_or(Vec2::NEG_Y));
        let (foot, scale) = (area.center_bottom() - egui::Vec2::Y * 8.0, POINTS / METRES);
        painter.rect_filled(area, 3, Color32::from_gray(24));
        for (entity, bounds, transform) in &self.meshes {
            let way = (transform.transform_point(bounds.center.into()) - eye.translation()).xz();
            let metres =
                2.0 * (Vec3::from(bounds.half_extents) * transform.scale()).xz().max_element();
            let middle = foot + egui::vec2(way.dot(ahead.perp()), -way.dot(ahead)) * scale;
            let square =
                Rect::from_center_size(middle, egui::Vec2::splat((0.7 * metres * scale).max(2.0)));
            match (self.culling.visible.contains(&entity), occlusion.hides(entity)) {
                _ if metres > MAX_MESH_METRES => {}
                (true, _) => _ = painter.rect_filled(square, 0, TEXT),
                (_, true) => _ = painter.rect_stroke(square, 0, (1.0, DANGER), StrokeKind::Inside),
                _ => {}
            }
        }
        arrow(&painter, foot, Vec2::NEG_Y * 7.0, Color32::WHITE);
        note(ui, "Your view, from above. White is drawn.\nRed outlines are hidden, and skipped.");
    }
}
