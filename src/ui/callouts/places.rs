//! Marks places over the 3D picture: the fires that have been called out, a gap in the line, and
//! the place that a lesson means.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Rect};

use super::radio::headline;
use super::trail::is_trail_wanted;
use crate::fire::Cell;
use crate::frame::Frame;
use crate::play::{FireWatch, Lessons, Playing, place_of_lesson};
use crate::ui::map::Lens;
use crate::ui::map::markers::{arrow, ring, tag};
use crate::ui::widgets::{DANGER, GOLD};
use crate::world::map::metres_apart;

/// A mark keeps within this share of the screen, clear of the cards round its edge.
const MARK_SHARE: egui::Vec2 = egui::vec2(0.55, 0.42);
/// Only the nearest fires are marked.
const MAX_FIRES: usize = 3;
/// Two places that are this near share one mark.
const APART_METRES: f64 = 8.0;

pub struct MarkedPlace {
    pub cell: Cell,
    pub name: &'static str,
    pub color: Color32,
}

#[derive(SystemParam)]
pub struct MarkedPlaces<'w> {
    pub playing: Option<Res<'w, Playing>>,
    pub watch: Option<Res<'w, FireWatch>>,
    lessons: Option<Res<'w, Lessons>>,
}

impl MarkedPlaces<'_> {
    /// The place that the lesson on the screen points at.
    pub fn of_lesson(&self) -> Option<Cell> {
        let number = self.lessons.as_ref()?.due()?;
        place_of_lesson(&self.playing.as_ref()?.scenario().lesson[number])
    }

    pub fn all(&self, frame: &Frame) -> Vec<MarkedPlace> {
        let mut places: Vec<MarkedPlace> = Vec::new();
        let add = |places: &mut Vec<MarkedPlace>, cell, name, color| {
            if places.iter().all(|other| metres_apart(other.cell, cell) > APART_METRES) {
                places.push(MarkedPlace { cell, name, color });
            }
        };
        let alerts = self.watch.iter().flat_map(|watch| watch.alerts.iter().rev());
        let marks = alerts.filter_map(|alert| Some((alert.mark(frame)?, headline(alert.kind))));
        let mut marks = Vec::from_iter(marks);
        marks.sort_by_key(|(cell, _)| {
            metres_apart(*cell, Cell::containing(frame.player.feet)) as u64
        });
        marks.into_iter().for_each(|(cell, name)| add(&mut places, cell, name, Color32::WHITE));
        places.truncate(MAX_FIRES);
        let gap = self.watch.as_ref().and_then(|watch| watch.way()?.gap);
        let gap = gap.filter(|_| is_trail_wanted(frame));
        gap.into_iter().for_each(|gap| add(&mut places, gap, "Gap", DANGER));
        self.of_lesson()
            .filter(|_| gap.is_none())
            .into_iter()
            .for_each(|cell| add(&mut places, cell, "", GOLD));
        places
    }
}

/// Draws a ring over each place, or an arrow toward it when it is out of sight.
pub(super) fn point(lens: Lens, places: MarkedPlaces) {
    let (screen, painter) = (lens.egui.content_rect(), lens.painter());
    let room = screen.size() / 2.0 * MARK_SHARE;
    let mut taken: Vec<Rect> = Vec::new();
    for MarkedPlace { cell, name, color } in places.all(&lens.view.frame) {
        let way = lens.to_ground(cell) + Vec3::Y;
        let seen_from = lens.view.eye.rotation().inverse() * way;
        // What is straight behind is pointed at from the foot of the screen.
        let behind =
            egui::vec2(seen_from.x, seen_from.z.max(0.0) + 0.01).normalized() * screen.width();
        let seen = lens.project(way).map_or(behind, |at| at - screen.center());
        let shown = seen / (seen / room).abs().max_elem().max(1.0);
        let at = screen.center() + shown;
        match shown == seen {
            true => ring(&painter, at, 9.0, color),
            false => arrow(&painter, at, vec2(seen.x, seen.y).normalize_or_zero() * 13.0, color),
        }
        // Names go toward the middle of the screen, clear of the cards and of each other.
        let inward = egui::Vec2::Y * if shown.y < -room.y / 2.0 { 1.0 } else { -1.0 };
        let mut rows = (1..).map(|row: u8| at + inward * (6.0 + 19.0 * f32::from(row)));
        let is_free = |at: &egui::Pos2| {
            taken.iter().all(|it| !it.expand2(egui::vec2(65.0, 8.0)).contains(*at))
        };
        let words = format!("{name} {:.0} m away", way.length());
        taken.push(tag(
            &painter,
            rows.find(is_free).unwrap_or(at),
            words.trim_start(),
            Color32::WHITE,
        ));
    }
}
