//! While the player holds the shovel, draws the fire's way to the houses as arrowheads on the
//! ground, and says whether the line is closed.

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Shape};

use crate::frame::{Frame, Tool};
use crate::play::FireWatch;
use crate::ui::map::Lens;
use crate::ui::map::markers::tag;
use crate::ui::widgets::{DANGER, SAFE};

/// There is an arrowhead in every so many cells of the way, out to this distance from the eye.
const CELLS_APART: usize = 2;
const DRAWN_METRES: f32 = 45.0;
const ARROW_METRES: f32 = 0.45;
/// How far the words are from the foot of the screen: over the tools' hint, and under the gap's marker.
const WORDS_POINTS: f32 = 78.0;

pub fn is_trail_wanted(frame: &Frame) -> bool {
    frame.player.tool == Tool::Shovel
}

pub(super) fn show(lens: Lens, watch: If<Res<FireWatch>>) {
    if !is_trail_wanted(&lens.view.frame) {
        return;
    }
    let painter = lens.painter();
    let over_tools = lens.egui.content_rect().center_bottom() - egui::Vec2::Y * WORDS_POINTS;
    let Some(way) = watch.way() else {
        if watch.is_line_closed() {
            tag(&painter, over_tools, "The line is closed", SAFE);
        }
        return;
    };
    for cells in way.cells.windows(CELLS_APART + 1).step_by(CELLS_APART) {
        let [from, to] = [cells[0], cells[CELLS_APART]].map(|cell| lens.to_ground(cell));
        let (along, fade) =
            ((to - from).normalize_or_zero() * ARROW_METRES, 1.0 - from.length() / DRAWN_METRES);
        let corners = [along.cross(Vec3::Y), along, -along.cross(Vec3::Y)];
        let corners: Option<Vec<_>> =
            corners.into_iter().map(|corner| lens.project(from + corner)).collect();
        let Some(corners) = corners.filter(|_| fade > 0.0) else { continue };
        let width = (24.0 / from.length()).clamp(1.5, 5.0);
        for (width, color) in [(width + 2.0, Color32::BLACK), (width, DANGER)] {
            painter.add(Shape::line(
                corners.clone(),
                (width, color.gamma_multiply((3.0 * fade).min(1.0))),
            ));
        }
    }
    if way.gap.is_some() {
        tag(&painter, over_tools, "Fire can still get through by the red trail", Color32::WHITE);
    }
}
