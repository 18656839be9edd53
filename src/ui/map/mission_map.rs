//! The map of a whole mission, for its briefing and its debrief.

use std::sync::Arc;

use bevy::math::{DVec2, Vec2};
use bevy_egui::egui::{self, Align2, ColorImage, Painter, Pos2, Rect, TextureHandle, Ui};

use super::markers::{self, bearing, color};
use super::widgets::{TEXT, upload};
use crate::fire::Cell;
use crate::frame::{ArrivalMap, Frame};
use crate::position::WorldPosition;
use crate::sim::{Outbreak, Scenario};
use crate::view::chart::Chart;
use crate::world::ChunkStore;
use crate::world::map::place_of;

pub struct ChartPicture {
    chart: Chart,
    north: Vec2,
    texture: Option<TextureHandle>,
    /// What the texture shows.
    frame: Option<Arc<Frame>>,
}

/// A chart as it lies on the screen, to draw more on.
pub struct Sheet {
    pub painter: Painter,
    area: Rect,
    least: DVec2,
    metres: f64,
}

impl ChartPicture {
    /// It takes in the start, the houses, the people, the scenario's fires, and all that has burnt by `frame`.
    /// Unless it `is_wide`, it leaves out what would make a village a speck.
    pub fn new(scenario: &Scenario, store: &ChunkStore, frame: &Frame, is_wide: bool) -> Self {
        let (blueprint, start) = (store.blueprint(), place_of(scenario.player.start.cell()));
        let houses = blueprint.houses().map(|house| house.position());
        let people = frame.villager_actors().map(|(villager, _)| villager.position);
        let fine = frame.burn.patches().map(|(key, _)| key.cell(0).offset(16, 16));
        let coarse =
            frame.arrivals.patches().flat_map(|(key, patch)| ArrivalMap::burnt_in(key, patch));
        let cells =
            houses.chain(people).map(Cell::containing).chain(fine).chain(coarse.map(|it| it.0));
        let places =
            cells.map(place_of).chain(scenario.wildfire.fire.iter().flat_map(Outbreak::ends));
        let north = markers::true_bearing(store, 0.0);
        Self { chart: Chart::new(store, start, places, is_wide), north, texture: None, frame: None }
    }

    /// With the fire and the people of a frame.
    pub fn show(&mut self, ui: &mut Ui, points: f32, frame: &Arc<Frame>) -> Sheet {
        let is_same =
            |old: &Arc<Frame>| old.burn.is(&frame.burn) && old.arrivals.is(&frame.arrivals);
        if !self.frame.replace(Arc::clone(frame)).as_ref().is_some_and(is_same) {
            let pixels = self.chart.colors(frame).map(color).collect();
            upload(
                ui.ctx(),
                &mut self.texture,
                ColorImage::new([Chart::TEXELS as usize; 2], pixels),
            );
        }
        let texture = self.texture.as_ref().map(TextureHandle::id).unwrap_or_default();
        let area = ui.image((texture, egui::Vec2::splat(points))).rect;
        let Chart { least, metres, .. } = self.chart;
        let sheet = Sheet { painter: ui.painter_at(area), area, least, metres };
        markers::people(&sheet.painter, frame, None, |position| sheet.point_of(position));
        let heading = bearing(frame.player.look.x) * 7.0;
        markers::arrow(
            &sheet.painter,
            sheet.point_of(frame.player.feet),
            heading,
            egui::Color32::WHITE,
        );
        markers::north_arrow(
            &sheet.painter,
            area.right_top() + egui::vec2(-17.0, 17.0),
            self.north,
        );
        let scale = format!("{:.0} m across", (metres / 10.0).round() * 10.0);
        let corner = area.left_bottom() + egui::vec2(5.0, -4.0);
        sheet.painter.text(
            corner,
            Align2::LEFT_BOTTOM,
            scale,
            egui::FontId::proportional(11.0),
            TEXT,
        );
        sheet
    }
}

impl Sheet {
    pub fn point(&self, place: DVec2) -> Pos2 {
        self.area.lerp_inside(((place - self.least) / self.metres).as_vec2().to_array())
    }

    /// The same, or at the edge for a place beyond it.
    pub fn nearest_point(&self, place: DVec2) -> Pos2 {
        self.area.shrink(4.0).clamp(self.point(place))
    }

    pub fn point_of(&self, position: WorldPosition) -> Pos2 {
        self.point(place_of(Cell::containing(position)))
    }

    /// Above a point, and within the sheet.
    pub fn label(&self, at: Pos2, words: String, color: egui::Color32) -> Rect {
        let at = self.area.shrink2(egui::vec2(46.0, 10.0)).clamp(at - egui::Vec2::Y * 17.0);
        markers::label(&self.painter, at, words, color)
    }
}

/// The side of a chart that leaves room for a column beside it, and the width of both.
pub fn room_for_chart(egui: &egui::Context) -> (f32, f32) {
    let screen = egui.content_rect().size();
    let side = (screen.y - 110.0).min(screen.x - 400.0).clamp(120.0, 460.0);
    (side, side + 360.0)
}
