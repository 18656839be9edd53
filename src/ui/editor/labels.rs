//! Draws the 2D overlay on the editor's viewport: labels for the fires, the player's start and the
//! forecast's arrival times, the selection box and the compass.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, StrokeKind};

use super::menu_bar::BELOW_BAR;
use crate::sim::WindAt;

use crate::editor::{Editor, Forecast, mark_shapes};
use crate::fire::Cell;
use crate::ui::context::Egui;
use crate::ui::map::markers::{tag, true_bearing};
use crate::ui::widgets::*;
use crate::world::ground_position;
use crate::world::map::cell_at;

const SHADE: Color32 = Color32::from_black_alpha(200);
/// The labels of two isochrones keep this far apart.
const TAG_POINTS: f32 = 36.0;

pub(super) fn show(egui: Res<Egui>, editor: Res<Editor>, forecast: Res<Forecast>) {
    let (painter, window) = (egui.layer_painter(egui::LayerId::background()), egui.content_rect());
    let point =
        |screen: Vec2| window.center() + egui::vec2(screen.x, -screen.y) * window.size() / 2.0;
    let (scenario, store) = (editor.document.scenario(), editor.document.store());
    let label = |cell: Cell, words: String, color| {
        let position = ground_position(cell);
        if editor.camera.map.is_none()
            && editor.camera.eye.to(position).xz().length() < 300.0
            && let Some(screen) = editor.camera.project(store.ground(position) + Vec3::Y * 4.0)
        {
            tag(&painter, point(screen), words, color);
        }
    };
    label(scenario.player.start.cell(), "Start".into(), SAFE);
    for mark in mark_shapes(scenario) {
        mark.points.first().inspect(|point| label(cell_at(**point), mark.name, GOLD));
    }
    for fire in &scenario.wildfire.fire {
        let words = format!("Fire at {}", clock_at(fire.at.0));
        fire.cells().next().inspect(|cell| label(*cell, words, EMBER));
    }
    // Each line is named where it is furthest downwind, and clear of the names before it.
    let downwind = true_bearing(store, first_wind(&editor).toward.0);
    let mut taken: Vec<Pos2> = Vec::new();
    for (second, pieces) in forecast.prediction().iter().flat_map(|prediction| &prediction.lines) {
        let seen = pieces.iter().filter_map(|[end, _]| {
            Some((editor.camera.project(*end)?, editor.camera.eye.to(*end).xz().dot(downwind)))
        });
        let head = seen
            .filter(|(screen, _)| screen.abs().cmplt(vec2(0.5, 0.6)).all())
            .filter(|(screen, _)| taken.iter().all(|at| at.distance(point(*screen)) > TAG_POINTS))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let Some(at) = head.map(|(screen, _)| point(screen)) else { continue };
        taken.push(at);
        tag(&painter, at, clock_at(*second), TEXT);
    }
    if let Some(area) = editor.selection_box() {
        let area = egui::Rect::from_two_pos(point(area.min), point(area.max));
        painter.rect(area, 0, WATER.gamma_multiply(0.15), (1.0, WATER), StrokeKind::Middle);
    }

    // Where "Play from here" starts.
    painter.circle(window.center(), 3.0, SHADE, (1.0, TEXT));
}

fn first_wind(editor: &Editor) -> WindAt {
    editor.document.scenario().weather.wind.first().copied().unwrap_or_default()
}

/// It turns with the camera, and shows true north and the first wind.
pub(super) fn show_compass(egui: Res<Egui>, editor: Res<Editor>) {
    let (painter, wind) = (egui.layer_painter(egui::LayerId::background()), first_wind(&editor));
    let middle = egui::pos2(250.0, BELOW_BAR + 28.0);
    let turn =
        Vec2::from_angle(if editor.camera.map.is_some() { 0.0 } else { -editor.camera.eye.look.x });
    let toward = |degrees| turn.rotate(true_bearing(editor.document.store(), degrees)).to_array();
    let [north, downwind] = [0.0, wind.toward.0].map(toward).map(egui::Vec2::from);
    let font = FontId::proportional(11.0);
    painter.circle_filled(middle, 27.0, SHADE);
    painter.text(middle + north * 20.0, Align2::CENTER_CENTER, "N", font, TEXT);
    let mut words = "No wind".to_owned();
    if wind.speed.0 > 0.0 {
        painter.arrow(middle - downwind * 13.0, downwind * 26.0, (2.0, WATER));
        words = format!("Wind to the {}", compass(wind.toward.0));
    }
    tag(&painter, middle + egui::vec2(26.0, 40.0), words, TEXT);
}
