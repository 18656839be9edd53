//! Draws a bar for each echo along a time axis, under the replay's timeline and on the rewind card.

use bevy_egui::egui::{self, Align2, Color32, FontId, Rect, Ui};

use crate::session::EchoSpan;
use crate::ui::widgets::echo_color;

const LANE_POINTS: f32 = 10.0;

/// `length` is the tick at the right edge. It takes no room where there are no echoes.
pub fn lanes(ui: &mut Ui, spans: &[EchoSpan], length: u64, now: f64) {
    let Some(count) = spans.iter().map(|span| span.lane + 1).max() else { return };
    let (_, area) =
        ui.allocate_space(egui::vec2(ui.available_width(), LANE_POINTS * f32::from(count)));
    let x = |tick: f64| area.left() + area.width() * (tick / length.max(1) as f64).min(1.0) as f32;
    for span in spans.iter().rev().take(1000) {
        let top = area.top() + LANE_POINTS * f32::from(span.lane);
        let across = x(span.first as f64)..=x(span.last as f64) + 1.0;
        let bar = Rect::from_x_y_ranges(across, top..=top + LANE_POINTS - 1.0);
        ui.painter().rect_filled(bar, 2, echo_color(span.lane));
        let (name, font) = (format!("Echo {}", span.lane + 1), FontId::proportional(9.0));
        let at = bar.left_center() + egui::Vec2::X * 3.0;
        ui.painter_at(bar).text(at, Align2::LEFT_CENTER, name, font, Color32::BLACK);
    }
    for stroke in [(4.0, Color32::BLACK), (2.0, Color32::WHITE)] {
        ui.painter().vline(x(now), area.y_range(), stroke);
    }
}
