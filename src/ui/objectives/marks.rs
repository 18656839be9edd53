//! Draws a mission's objectives on a map: the places that they name, and their strips of ground.

use bevy_egui::egui::{Color32, Shape, Stroke};

use super::table::words_of;
use crate::frame::Frame;
use crate::sim::{Goal, Strip};
use crate::ui::map::{Map, markers};
use crate::ui::widgets::{EMBER, SAFE};
use crate::world::cell_middle;

/// A small map has no room for their names.
pub fn draw_objectives(map: &Map, frame: &Frame, goal: Option<&Goal>, has_names: bool) {
    let name = |at, words: &str, color: Color32| has_names.then(|| map.label(at, words, color));
    let draw = |strip: Strip, words, color| {
        for ends in strip.segments().map(|ends| ends.map(|end| map.point(end))) {
            map.painter.line_segment(ends, (4.0, Color32::from_black_alpha(160)));
            map.painter.extend(Shape::dashed_line(&ends, Stroke::new(2.0, color), 5.0, 3.0));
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
