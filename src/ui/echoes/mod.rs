//! The card that shows how long each echo has left, and the echoes' lanes under a timeline.

mod lanes;

use bevy::prelude::*;
use bevy_egui::egui::Align2;

pub(super) use self::lanes::lanes;
use super::context::{Egui, UiPass, UiSystems};

use super::widgets::*;
use crate::play::{Mode, Panel, Playing, shows_debrief};
use crate::view::ViewState;

pub(super) fn plugin(app: &mut App) {
    let lanes = show_lanes.run_if(in_state(Panel::Closed).and_then(not(shows_debrief)));
    let systems = lanes.run_if(in_state(Mode::Playing));
    app.add_systems(UiPass, systems.in_set(UiSystems::Game));
}

fn show_lanes(egui: Res<Egui>, view: Res<ViewState>, playing: Res<Playing>) {
    if !view.frame.echoes.is_any_taken() || playing.rewind.is_some() {
        return;
    }
    let mut echoes: Vec<_> = view.frame.echo_actors().map(|(_, echo)| echo).collect();
    echoes.sort_by_key(|echo| echo.lane);
    Card::hud("echoes", Align2::LEFT_BOTTOM, [8.0, 64.0]).wide(170.0).show(&egui, |ui| {
        let spans = playing.live.recording.track.echoes();
        for echo in echoes {
            let Some(span) = spans.iter().rfind(|span| span.lane == echo.lane) else { continue };
            let left = span.last.saturating_sub(view.frame.tick);
            let name = format!("Echo {}   {}", span.lane + 1, clock(left));
            let share = left as f32 / (span.last - span.first).max(1) as f32;
            bar(ui, &name, share, echo_color(span.lane).gamma_multiply(0.8));
        }
    });
}
