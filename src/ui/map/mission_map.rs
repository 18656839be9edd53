//! The map of a whole mission, for its briefing and its debrief. It keeps its texture, and paints
//! that again only when the fire has changed.

use std::sync::Arc;

use bevy_egui::egui::{self, ColorImage, TextureHandle, Ui};

use super::widget::Map;
use crate::fire::Cell;
use crate::frame::{ArrivalMap, Frame};
use crate::ui::widgets::{rgb, upload};
use crate::view::Eye;

use crate::sim::{Outbreak, Scenario};
use crate::view::maps::Chart;
use crate::world::ChunkStore;
use crate::world::map::place_of;

pub struct MissionMap {
    chart: Chart,
    store: Arc<ChunkStore>,
    texture: Option<TextureHandle>,
    /// The frame that the texture shows.
    frame: Option<Arc<Frame>>,
}

impl MissionMap {
    /// It covers the start, the houses, the people, the scenario's fires, and all that has burnt by
    /// `frame`. Unless `is_wide`, it leaves out what is so far off that the village would be a
    /// speck.
    pub fn new(scenario: &Scenario, store: &Arc<ChunkStore>, frame: &Frame, is_wide: bool) -> Self {
        let (blueprint, start) = (store.blueprint(), place_of(scenario.player.start.cell()));
        let houses = blueprint.houses().map(|house| house.position());
        let people = frame.villager_actors().map(|(villager, _)| villager.position);
        let fine = frame.burn.patches().map(|(key, _)| key.cell(0).offset(16, 16));
        let coarse =
            frame.arrivals.patches().flat_map(|(key, patch)| ArrivalMap::burnt_in(key, patch));
        let cells =
            houses.chain(people).map(Cell::containing).chain(fine).chain(coarse.map(|it| it.0));
        let fires = scenario.wildfire.fire.iter().flat_map(Outbreak::ends);
        let chart = Chart::new(store, start, cells.map(place_of).chain(fires), is_wide);
        Self { chart, store: Arc::clone(store), texture: None, frame: None }
    }

    /// Draws it `points` wide, with the fire and the people of a frame. Returns the map, to draw
    /// more on.
    pub fn show(&mut self, ui: &mut Ui, points: f32, frame: &Arc<Frame>) -> Map<'static> {
        let is_same =
            |old: Arc<Frame>| old.burn.is(&frame.burn) && old.arrivals.is(&frame.arrivals);
        if !self.frame.replace(Arc::clone(frame)).is_some_and(is_same) {
            let pixels = self.chart.colors(frame).map(rgb).collect();
            let image = ColorImage::new([Chart::TEXELS as usize; 2], pixels);
            upload(ui.ctx(), &mut self.texture, image);
        }
        let texture = self.texture.as_ref().map(TextureHandle::id).unwrap_or_default();
        let area = ui.image((texture, egui::Vec2::splat(points))).rect;
        let map = Map::flat(ui, area, self.chart.least, self.chart.metres);
        map.draw_people(frame, None, Eye { position: frame.player.feet, look: frame.player.look });
        map.draw_north(&self.store);
        map.draw_scale(area.right_bottom() - egui::vec2(12.0, 8.0));
        map
    }
}

/// The side of a map that leaves room for a column of text beside it, and the width of both.
pub fn room_for_map(egui: &egui::Context) -> (f32, f32) {
    let screen = egui.content_rect().size();
    let side = (screen.y - 110.0).min(screen.x - 400.0).clamp(120.0, 460.0);
    (side, side + 360.0)
}
