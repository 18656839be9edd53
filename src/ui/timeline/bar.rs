//! The bar of a timeline: a session's length, with a mark for each event and a handle to drag.

use bevy_egui::egui::{self, Color32, Response, Sense, Ui};

use crate::session::{MarkKind, Track};
use crate::ui::map::markers::cross;
use crate::ui::widgets::*;

/// The pointer reads a mark that is this near.
const READING_POINTS: f32 = 5.0;

pub(super) struct Event {
    pub tick: u64,
    pub name: &'static str,
    pub color: Color32,
    pub is_loss: bool,
}

/// What a session's frames show to have happened.
pub(super) fn events_of(track: &Track) -> Vec<Event> {
    let marks = track.marks().iter().step_by(1 + track.marks().len() / 1000);
    let events = marks.map(|mark| {
        let (name, color) = match mark.kind {
            MarkKind::Outbreak => ("A fire starts", EMBER),
            MarkKind::Torch => ("The torch is lit", Color32::GOLD),
            MarkKind::Burst => ("A barrel bursts", Color32::YELLOW),
            MarkKind::HouseLost => ("A house is lost", DANGER),
            MarkKind::VillagerLost => ("A villager dies", DANGER),
            MarkKind::Travel => ("Travel", WATER),
            MarkKind::Switch => ("A plugin is switched", FAINT),
            MarkKind::Won => ("Won", SAFE),
            MarkKind::Lost => ("Lost", DANGER),
        };
        Event { tick: mark.tick, name, color, is_loss: color == DANGER }
    });
    events.collect()
}

/// Returns the tick that the pointer has dragged the handle to, if it has.
pub(super) fn bar(
    ui: &mut Ui,
    sense: Sense,
    [now, length]: [f64; 2],
    events: &[Event],
) -> (Response, Option<f64>) {
    let (area, mut response) =
        ui.allocate_exact_size(egui::vec2(ui.available_width(), 18.0), sense);
    let length = length.max(1.0);
    let x = |tick: f64| area.left() + area.width() * (tick / length) as f32;
    let tick_at = |pointer: egui::Pos2| {
        f64::from((pointer.x - area.left()) / area.width()).clamp(0.0, 1.0) * length
    };
    let (painter, track) = (ui.painter(), area.shrink2(egui::vec2(0.0, 5.0)));
    if response.has_focus() {
        painter.rect_stroke(area, 3, (1.0, TEXT), egui::StrokeKind::Outside);
    }
    painter.rect_filled(track, 3, Color32::from_gray(60));
    painter.rect_filled(track.with_max_x(x(now)), 3, FAINT);
    for event in events {
        painter.vline(x(event.tick as f64), area.y_range(), (2.0, event.color));
        if event.is_loss {
            cross(painter, egui::pos2(x(event.tick as f64), area.top()));
        }
    }
    painter.circle_filled(egui::pos2(x(now), area.center().y), 7.0, TEXT);
    if let Some(pointer) = response.hover_pos() {
        let event =
            events.iter().rfind(|it| (x(it.tick as f64) - pointer.x).abs() < READING_POINTS);
        let words =
            format!("{} {}", clock(tick_at(pointer) as u64), event.map_or("", |it| it.name));
        response = response.on_hover_text_at_pointer(words);
    }
    let dragged_to = response.interact_pointer_pos().map(tick_at);
    (response, dragged_to)
}
