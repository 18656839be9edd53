//! Draws a mission's objectives on a map: the places that they name, and their strips of ground.

use std::f64::consts::PI;

use bevy::math::DVec2;
use bevy_egui::egui::{Color32, Shape, Stroke};

use super::table::words_of;
use crate::frame::Frame;
use crate::sim::{Goal, Strip};
use crate::ui::map::{Map, markers};
use crate::ui::widgets::{EMBER, SAFE};
use crate::world::cell_middle;

/// A strip that is wider than this on the screen is drawn by its outline.
const WIDE_POINTS: f64 = 16.0;

/// The edge of a straight strip with round ends.
fn outline([from, to]: [DVec2; 2], width: f64) -> Vec<DVec2> {
    let side = (to - from).normalize_or(DVec2::X).perp() * width / 2.0;
    let half_circle = |centre: DVec2, side: DVec2| {
        (0..=8).map(move |n| centre + DVec2::from_angle(PI * f64::from(n) / 8.0).rotate(side))
    };
    half_circle(from, side).chain(half_circle(to, -side)).chain([from + side]).collect()
}

/// A small map has no room for their names.
pub fn draw_objectives(map: &Map, frame: &Frame, goal: Option<&Goal>, has_names: bool) {
    let name = |at, words: &str, color: Color32| has_names.then(|| map.label(at, words, color));
    let draw = |strip: Strip, words, color| {
        for ends in strip.segments() {
            let is_wide = strip.width / map.metres_per_point > WIDE_POINTS;
            let places = if is_wide { outline(ends, strip.width) } else { ends.into() };
            let points = Vec::from_iter(places.into_iter().map(|place| map.point(place)));
            // A dashed line that ran far off the screen would have no end of dashes.
            if points.iter().all(|point| map.area.expand(10_000.0).contains(*point)) {
                map.painter.line(points.clone(), (4.0, Color32::from_black_alpha(160)));
                map.painter.extend(Shape::dashed_line(&points, Stroke::new(2.0, color), 5.0, 3.0));
            }
        }
        strip.segments().next().map(|[from, to]| name(map.point(from.lerp(to, 0.3)), words, color))
    };
    goal.and_then(|goal| draw(goal.road.as_ref()?.strip(), "Keep open", SAFE));
    goal.and_then(|goal| draw(goal.burn.as_ref()?.strip(), "Burn here", EMBER));
    for (place, words) in words_of(frame).filter_map(|(_, words)| words.place) {
        let at = map.point_of(cell_middle(place));
        markers::ring(&map.painter, at, 6.0, SAFE);
        name(at, words, SAFE);
    }
}
