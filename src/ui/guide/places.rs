//! Marks places over the 3D picture: the one that a lesson means, and a fire that has just started.

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32};

use crate::fire::Cell;
use crate::frame::{Frame, TICKS_PER_SECOND, ticks};
use crate::play::{Lessons, Playing, place_of_lesson};
use crate::sim::Outbreak;
use crate::ui::context::Egui;
use crate::ui::map::markers::{arrow, ring, tag};
use crate::ui::widgets::GOLD;
use crate::view::{Graphics, ViewState};
use crate::world::ground_position;

/// A mark keeps within this share of the screen, clear of the cards round its edge.
const MARK_SHARE: Vec2 = vec2(0.55, 0.42);
/// A new fire is marked for this long.
const NEWS_TICKS: u64 = 10 * TICKS_PER_SECOND;

/// Where a spot fire of the scenario burns, while it is new. Its seed may have moved it along x.
fn new_fire(fire: &Outbreak, frame: &Frame) -> Option<Cell> {
    let (start, scatter) = (ticks(fire.at.0), fire.scatter.0 as i64);
    let is_news = start > 0 && (start..start + NEWS_TICKS).contains(&frame.tick) && fire.is_spot();
    let cell = fire.cells().next().filter(|_| is_news)?;
    let mut row = (-scatter - 2..=scatter + 2).map(|shift| cell.offset(shift, 0));
    row.find(|cell| frame.burn.at(*cell).is_burning())
}

/// The places to mark now, each with the words before its distance, and its colour.
pub(in crate::ui) fn marked_places(
    playing: &Playing,
    lessons: Option<&Lessons>,
    frame: &Frame,
) -> Vec<(Cell, &'static str, Color32)> {
    let scenario = playing.scenario();
    let fires = scenario.wildfire.fire.iter().filter_map(|fire| new_fire(fire, frame));
    // Only the nearest fire is marked, since two in one direction would cover each other.
    let metres = |cell: &Cell| (ground_position(*cell) - frame.player.feet).xz().length() as u64;
    let mut places =
        Vec::from_iter(fires.min_by_key(metres).map(|cell| (cell, "New fire, ", Color32::WHITE)));
    let is_apart = |cell: &Cell| {
        places.iter().all(|(fire, ..)| (fire.x - cell.x).abs() + (fire.z - cell.z).abs() > 8)
    };
    let lesson =
        lessons.and_then(Lessons::due).and_then(|number| place_of_lesson(&scenario.lesson[number]));
    places.extend(lesson.filter(is_apart).map(|cell| (cell, "", GOLD)));
    places
}

/// Draws a ring over each place, or an arrow toward it when it is out of sight.
pub(super) fn point(
    egui: Res<Egui>,
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    playing: Res<Playing>,
    lessons: Option<Res<Lessons>>,
) {
    let (screen, painter) = (egui.content_rect(), egui.layer_painter(egui::LayerId::background()));
    let half = vec2(screen.width(), screen.height()) / 2.0;
    let focal_length = half.y / ops::tan(graphics.field_of_view_degrees.to_radians() / 2.0);
    for (cell, words, color) in marked_places(&playing, lessons.as_deref(), &view.frame) {
        let way = view.eye.to(view.store.ground(ground_position(cell)) + Vec3::Y);
        let way = view.eye.rotation().inverse() * way;
        let seen = match way.z < -0.01 {
            true => vec2(way.x, -way.y) * focal_length / -way.z,
            false => vec2(half.x.copysign(way.x), 0.0),
        };
        let shown = seen / (seen / (half * MARK_SHARE)).abs().max_element().max(1.0);
        let at = screen.center() + egui::vec2(shown.x, shown.y);
        match shown == seen {
            true => ring(&painter, at, 9.0, color),
            false => arrow(&painter, at, seen.normalize_or_zero() * 13.0, color),
        }
        let side = if words.is_empty() { 24.0 } else { -24.0 };
        tag(&painter, at + egui::Vec2::Y * side, format!("{words}{:.0} m", way.length()), color);
    }
}
