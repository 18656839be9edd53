//! The card of the lesson that is due, and the mark on the place that it means.

use bevy::prelude::*;
use bevy_egui::egui;

use super::card::GuideCard;
use crate::play::{ButtonNames, Lessons, Panel, Playing, place_of_lesson};
use crate::ui::context::Egui;
use crate::ui::markers::{GOLD, arrow, label, ring};
use crate::view::{Graphics, ViewState};
use crate::world::ground_position;

/// A mark keeps within this share of the screen, clear of the cards round its edge.
const MARK_SHARE: Vec2 = vec2(0.55, 0.42);

pub(super) fn show(
    (card, names, playing): (GuideCard, ButtonNames, Res<Playing>),
    mut lessons: If<ResMut<Lessons>>,
) {
    let all = &playing.live.simulation().scenario().lesson;
    let Some(number) = lessons.due().filter(|_| playing.ending().is_none()) else { return };
    let title = format!("Step {} of {}", number + 1, all.len());
    match card.show(
        title,
        names.fill(&all[number].say),
        "Enter: skip this step     Backspace: skip them all",
    ) {
        [_, true] => lessons.skip(all.len()),
        [true, _] => lessons.skip(number),
        _ => {}
    }
}

/// A ring over the place, or an arrow toward it when it is out of sight.
pub(super) fn point(
    (egui, view, graphics, panel): (Res<Egui>, Res<ViewState>, Res<Graphics>, Res<State<Panel>>),
    (playing, lessons): (Res<Playing>, If<Res<Lessons>>),
) {
    let all = &playing.live.simulation().scenario().lesson;
    let place = lessons.due().and_then(|number| place_of_lesson(&all[number]));
    let Some(cell) = place.filter(|_| *panel == Panel::Closed && playing.ending().is_none()) else {
        return;
    };
    let way = view.eye.rotation().inverse()
        * view.eye.to(view.store.ground(ground_position(cell)) + Vec3::Y);
    let (screen, painter) = (egui.content_rect(), egui.layer_painter(egui::LayerId::background()));
    let half = vec2(screen.width(), screen.height()) / 2.0;
    let focus = half.y / ops::tan(graphics.field_of_view_degrees.to_radians() / 2.0);
    let seen = match way.z < -0.01 {
        true => vec2(way.x, -way.y) * focus / -way.z,
        false => vec2(half.x.copysign(way.x), 0.0),
    };
    let shown = seen / (seen / (half * MARK_SHARE)).abs().max_element().max(1.0);
    let at = screen.center() + egui::vec2(shown.x, shown.y);
    match shown == seen {
        true => ring(&painter, at, 9.0, GOLD),
        false => arrow(&painter, at, seen.normalize_or_zero() * 13.0, GOLD),
    }
    label(&painter, at + egui::Vec2::Y * 24.0, format!("{:.0} m", way.length()), GOLD);
}
