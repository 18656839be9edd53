//! The cards about rewinding and echoes. During a rewind, one shows its speed and offers to leave
//! an echo. In play, another shows how long each echo has left.

mod lanes;

use bevy::prelude::*;
use bevy_egui::egui::Align2;

pub(super) use self::lanes::lanes;
use super::context::{Egui, UiPass, UiSystems};

use super::widgets::*;
use crate::play::{ButtonNames, Mode, Panel, Playing, shows_debrief};
use crate::view::ViewState;

pub(super) fn plugin(app: &mut App) {
    let lanes = show_lanes.run_if(in_state(Panel::Closed).and_then(not(shows_debrief)));
    let systems = (show_rewind, lanes).distributive_run_if(in_state(Mode::Playing));
    app.add_systems(UiPass, systems.in_set(UiSystems::Game));
}

fn show_rewind(egui: Res<Egui>, names: ButtonNames, view: Res<ViewState>, playing: Res<Playing>) {
    let Some(rewind) = playing.rewind else { return };
    let recording = &playing.live.recording;
    let time = time_to_rain(&view.frame).unwrap_or(clock(rewind.tick));
    let is_at_echo = recording.track.echoes().iter().any(|echo| echo.first == rewind.tick);
    Card::hud("rewind", Align2::CENTER_BOTTOM, [0.0, 76.0]).wide(330.0).show(&egui, |ui| {
        match rewind.speed {
            0 if is_at_echo => text(ui, format!("An echo begins here.  {time}"), 17.0, WATER),
            0 => text(ui, format!("That is far enough.  {time}"), 17.0, WATER),
            speed => text(ui, format!("Rewinding {speed}x.  {time}"), 17.0, WATER),
        }
        lanes(ui, recording.track.echoes(), recording.length(), rewind.tick as f64);
        if rewind.has_room_for_echo {
            let ticks = playing.live.echo_ticks(rewind.tick);
            let which = if rewind.tick + ticks < recording.length() { "the next" } else { "these" };
            let offer =
                format!("{{echo}}  Stop here, and leave an echo of {which} {}", clock(ticks));
            text(ui, names.fill(&offer), 14.0, TEXT);
        } else if view.frame.echoes.allowed > 0 {
            note(ui, "There is no room for another echo at this moment.");
        }
        if rewind.speed == 0 && is_at_echo {
            note(ui, "Going further back undoes it.");
        }
    });
}

fn show_lanes(egui: Res<Egui>, view: Res<ViewState>, playing: Res<Playing>) {
    if !view.frame.echoes.is_any_taken() || playing.rewind.is_some() {
        return;
    }
    let mut echoes: Vec<_> = view.frame.echo_actors().map(|(_, echo)| echo).collect();
    echoes.sort_by_key(|echo| echo.lane);
    Card::hud("echoes", Align2::LEFT_BOTTOM, [8.0, 68.0]).wide(170.0).show(&egui, |ui| {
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
