//! Marks on the ground the strip that a mission asks to have burnt, wherever it has not caught yet.

use bevy::prelude::*;
use bevy_egui::egui::Color32;

use crate::play::Playing;
use crate::ui::map::Lens;
use crate::ui::widgets::GOLD;
use crate::world::map::cell_at;

/// There is a dot this often along the strip, out to that distance from the eye.
const METRES_APART: f64 = 2.0;
const DRAWN_METRES: f32 = 60.0;

pub(super) fn show(lens: Lens, playing: Res<Playing>) {
    let (goal, frame) = (playing.scenario().objectives.goal.as_ref(), &lens.view.frame);
    let plan = goal.and_then(|goal| goal.burn.as_ref()).filter(|_| frame.has_unfinished_task());
    let painter = lens.painter();
    for [from, to] in plan.into_iter().flat_map(|plan| plan.strip().segments().collect::<Vec<_>>())
    {
        let dots = (from.distance(to) / METRES_APART).ceil().max(1.0);
        let cells = (0..=dots as u32).map(|dot| cell_at(from.lerp(to, f64::from(dot) / dots)));
        for cell in cells.filter(|cell| !frame.burn.at(*cell).has_caught()) {
            let way = lens.to_ground(cell);
            if let Some(at) = lens.project(way).filter(|_| way.length() < DRAWN_METRES) {
                let radius = (40.0 / way.length()).clamp(1.5, 6.0);
                painter.circle(at, radius, GOLD, (1.0, Color32::BLACK));
            }
        }
    }
}
