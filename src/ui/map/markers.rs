//! The symbols for people, places, directions and medals, on maps and on cards. Each has a shape of
//! its own, so that none depends on its colour.

use bevy::prelude::Vec2;
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Ui};

use crate::frame::Medal;
use crate::sim::Mission;
use crate::ui::widgets::{FAINT, GOLD, TEXT};
use crate::world::ChunkStore;

pub const OUTLINE: (f32, Color32) = (1.0, Color32::BLACK);

/// A unit vector on a map, toward so many degrees right of true north, as a scenario gives a wind.
pub fn true_bearing(store: &ChunkStore, degrees: f64) -> Vec2 {
    bearing(store.blueprint().north_degrees().to_radians() as f32 + degrees.to_radians() as f32)
}

/// A unit vector on a map, so many radians right of up.
pub fn bearing(radians: f32) -> Vec2 {
    Vec2::from_angle(radians).rotate(Vec2::NEG_Y)
}

pub fn arrow(painter: &Painter, middle: Pos2, along: Vec2, color: Color32) {
    let corners = [along, along.perp() * 0.55 - along * 0.8, -along.perp() * 0.55 - along * 0.8];
    let corners = corners.map(|corner| middle + egui::vec2(corner.x, corner.y));
    painter.add(Shape::convex_polygon(corners.to_vec(), color, OUTLINE));
}

/// An arrow in a row of text.
pub fn vane(ui: &mut Ui, toward: Vec2, color: Color32) {
    let (_, area) = ui.allocate_space(egui::Vec2::splat(18.0));
    arrow(ui.painter(), area.center(), toward * 8.0, color);
}

pub fn diamond(painter: &Painter, at: Pos2, radius: f32, color: Color32) {
    let corners = [(0.0, -1.0), (1.0, 0.0), (0.0, 1.0), (-1.0, 0.0)];
    let corners = corners.map(|(x, y)| at + egui::vec2(x, y) * radius);
    painter.add(Shape::convex_polygon(corners.to_vec(), color, OUTLINE));
}

pub fn cross(painter: &Painter, at: Pos2) {
    for stroke in [(4.0, Color32::BLACK), (1.8, Color32::WHITE)] {
        for arm in [egui::vec2(3.5, 3.5), egui::vec2(3.5, -3.5)] {
            painter.line_segment([at - arm, at + arm], stroke);
        }
    }
}

/// A ring round a place to go to.
pub fn ring(painter: &Painter, at: Pos2, radius: f32, color: Color32) {
    painter.circle_stroke(at, radius, (5.0, Color32::BLACK));
    painter.circle_stroke(at, radius, (2.0, color));
}

/// Small text on a dark ground, centred on `at`. Returns the room that it takes.
pub fn tag(painter: &Painter, at: Pos2, words: impl Into<String>, color: Color32) -> Rect {
    let galley = painter.layout_no_wrap(words.into(), FontId::proportional(12.0), color);
    let area = Align2::CENTER_CENTER.anchor_size(at, galley.size());
    painter.rect_filled(area.expand(2.0), 3, Color32::from_black_alpha(240));
    painter.galley(area.min, galley, color);
    area
}

/// Filled if it has been earned, and hollow if not.
pub fn medal(ui: &mut Ui, is_earned: bool) {
    let (_, area) = ui.allocate_space(egui::Vec2::splat(16.0));
    match is_earned {
        true => ui.painter().circle(area.center(), 6.5, GOLD, (1.5, TEXT)),
        false => ui.painter().circle_stroke(area.center(), 6.0, (1.0, FAINT)),
    };
}

/// A line for each medal, with its terms.
pub fn medal_terms(ui: &mut Ui, mission: &Mission, is_earned: impl Fn(Medal) -> bool) {
    for one in Medal::ALL {
        ui.horizontal(|ui| {
            medal(ui, is_earned(one));
            let terms = match one {
                Medal::Rain => "Win the mission".to_owned(),
                Medal::Roofs => format!("Win with {} houses standing", mission.houses.0),
                Medal::Land => format!("Win with at most {} ha burnt", mission.hectares.0),
            };
            ui.colored_label(if is_earned(one) { GOLD } else { TEXT }, terms);
        });
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::frame::Switches;
    use crate::sim::{Scenario, Simulation};
    use crate::world::landscape::Landscape;

    #[test]
    fn the_forecast_points_where_the_wind_will_blow_on_a_grid_that_is_turned() {
        let text = "landscape = 'bundled:mountain'\ngusts = 0\nwind = [{ speed = 5, toward = 60 }]";
        let mut ground = Landscape::bundled("bundled:mountain").unwrap();
        ground.survey.north_degrees = 30.0;
        let mut scenario = Scenario::parse("a", text).unwrap();
        scenario.world.ground = Some(Arc::new(ground));
        let store = scenario.store();
        assert!(true_bearing(&store, 60.0).abs_diff_eq(Vec2::X, 1e-5));
        let simulation = Simulation::new(&scenario, store, Switches::default());
        assert!(simulation.frame().weather.wind.normalize().abs_diff_eq(Vec2::X, 0.01));
    }
}
