//! What is written and drawn over the world: names, times, the selection's box, and the compass.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, StrokeKind};

use super::menu_bar::BELOW_BAR;
use super::status::seconds;
use crate::editor::{Editor, Forecast};
use crate::position::WorldPosition;
use crate::ui::context::Egui;
use crate::ui::markers;
use crate::ui::widgets::*;
use crate::world::ground_position;

const SHADE: Color32 = Color32::from_black_alpha(200);
/// The width of a time.
const TAG_POINTS: f32 = 36.0;

pub(super) fn show(egui: Res<Egui>, editor: Res<Editor>, forecast: Res<Forecast>) {
    let (painter, window) = (egui.layer_painter(egui::LayerId::background()), egui.content_rect());
    let point =
        |screen: Vec2| window.center() + egui::vec2(screen.x, -screen.y) * window.size() / 2.0;
    let (scenario, store) = (editor.document.scenario(), editor.document.store());
    let label = |position: WorldPosition, words: String, color| {
        let is_near = editor.view.eye.to(position).xz().length() < 300.0;
        let seen =
            is_near.then(|| editor.view.project(store.ground(position) + Vec3::Y * 4.0)).flatten();
        seen.into_iter()
            .for_each(|screen| _ = markers::label(&painter, point(screen), words.clone(), color));
    };
    label(ground_position(scenario.player.start.cell()), "Start".into(), SAFE);
    for (fire, cell) in
        scenario.wildfire.fire.iter().filter_map(|fire| Some((fire, fire.cells().next()?)))
    {
        label(ground_position(cell), format!("Fire at {}", seconds(fire.at.0 as u16)), EMBER);
    }
    // Each line is named where it is furthest downwind, and clear of the names before it.
    let wind = scenario.weather.wind.first().copied().unwrap_or_default();
    let downwind = markers::true_bearing(store, wind.toward.0);
    let mut taken: Vec<Pos2> = Vec::new();
    for (second, pieces) in forecast.outlook().iter().flat_map(|outlook| &outlook.lines) {
        let seen = pieces.iter().filter_map(|[end, _]| {
            Some((editor.view.project(*end)?, editor.view.eye.to(*end).xz().dot(downwind)))
        });
        let head = seen
            .filter(|(screen, _)| screen.abs().cmplt(vec2(0.5, 0.6)).all())
            .filter(|(screen, _)| taken.iter().all(|at| at.distance(point(*screen)) > TAG_POINTS))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let Some(at) = head.map(|(screen, _)| point(screen)) else { continue };
        taken.push(at);
        markers::label(&painter, at, seconds(*second), TEXT);
    }
    if let Some(area) = editor.selection_box() {
        let area = egui::Rect::from_two_pos(point(area.min), point(area.max));
        painter.rect(area, 0, WATER.gamma_multiply(0.15), (1.0, WATER), StrokeKind::Middle);
    }

    // Where "Play from here" starts.
    painter.circle(window.center(), 3.0, SHADE, (1.0, TEXT));

    let (middle, turn) =
        (egui::pos2(250.0, BELOW_BAR + 28.0), Vec2::from_angle(-editor.view.eye.look.x));
    let way = |along: Vec2| egui::Vec2::from(turn.rotate(along).to_array());
    painter.circle_filled(middle, 27.0, SHADE);
    painter.text(
        middle + way(markers::true_bearing(store, 0.0)) * 20.0,
        Align2::CENTER_CENTER,
        "N",
        FontId::proportional(11.0),
        TEXT,
    );
    let mut words = "No wind".to_owned();
    if wind.speed.0 > 0.0 {
        painter.arrow(middle - way(downwind) * 13.0, way(downwind) * 26.0, (2.0, WATER));
        words = format!("Wind to the {}", compass(wind.toward.0));
    }
    markers::label(&painter, middle + egui::vec2(26.0, 40.0), words, TEXT);
}
